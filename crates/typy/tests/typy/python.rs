use manifest_core::testing;
use manifest_typy::Typy;

use crate::{check, codes, codes_of, package, with_path};

const ENTRY: &str = "Path(__file__).parent / 'templates' / 'main.typ'";

fn verdict(python: &str) -> Vec<String> {
    codes_of(&[("template.py", python)])
}

#[test]
fn every_spelling_of_a_path_is_followed() {
    for path in [
        "Path(__file__).absolute().parents[0].joinpath('templates', '{}')",
        "Path(__file__).with_name('templates') / ('./x/../' + '{}')",
        "Path(os.path.dirname(os.path.abspath(__file__)), 'templates', '{}')",
        "Path(os.path.join(HERE, 'templates/{}'))",
        "Path(HERE) / f'templates/{}'",
        "(Path(__file__) / '..' / 'templates').resolve() / '{}'",
    ] {
        let with = |name| {
            let start = "import os.path\nHERE = os.path.dirname(__file__)\n";
            verdict(&format!("{start}{}", with_path(&path.replace("{}", name))))
        };
        assert_eq!(with("main.typ"), [""; 0], "{path}");
        assert_eq!(with("gone.typ"), ["error typy/missing-entry"], "{path}");
    }
}

#[test]
fn every_way_to_the_base_is_followed() {
    for (import, base) in [
        ("import typy", "typy.templates.Template"),
        ("import typy.templates as tt", "tt.Template"),
        ("from typy import templates", "templates.Template"),
        ("from typy.templates import *", "Template"),
        (
            "try:\n    from typy.templates import (Template as T,)\nexcept ImportError:\n    raise",
            "T",
        ),
    ] {
        let found = verdict(&format!("{import}\nclass Aa({base}):\n    __template_name__ = 'a'"));
        assert_eq!(found, ["error typy/missing-attribute"], "{import}");
    }
}

#[test]
fn what_cannot_be_worked_out_is_no_error() {
    let bare =
        "from typy.templates import Template\nclass Demo(Template):\n    __template_name__ = 'a'\n";
    for python in [
        with_path("Path(__file__).parent / f'{1}.typ'"),
        with_path("Path('a') if input() else Path('b')"),
        format!("{bare}    @property\n    def __template_path__(self): ..."),
        format!("{bare}setattr(Demo, '__template_path__', input())"),
        format!("{bare}    def __init__(self):\n        type(self).__template_path__ = find()"),
        bare.replace("class", "@id\nclass"),
        "try: from house_style import Base\nfinally: ...\nclass Demo(Base): ...".to_owned(),
        "from typy import templates\nclass Demo(templates.CVTemplate): ...".to_owned(),
        format!("if input():\n    NAME = 'a'\nelse:\n    NAME = 'b'\n{}", with_path("Path(NAME)")),
        format!("{}if __name__ == '__main__':\n    class Aa(Demo): ...", with_path(ENTRY)),
        format!("{}def make():\n    class Aa(Template): ...", with_path(ENTRY)),
        format!("from typy.templates import CVTemplate\ndel CVTemplate\n{}", with_path(ENTRY)),
    ] {
        assert_eq!(verdict(&python), [""; 0], "{python}");
    }
    assert_eq!(verdict("Demo = input()"), ["warning typy/no-template-class"]);
}

#[test]
fn a_name_in_capitals_may_be_a_class_if_something_could_make_one() {
    for python in [
        "from typy.templates import Template\nCV = type('CV', (Template,), {})",
        "import typy\nCV = type('CV', (typy.templates.Template,), {})",
        "try: import house_style\nfinally: ...\nCV = house_style.make()",
        "def make(): ...\nCV = make()",
    ] {
        assert_eq!(verdict(python), ["warning typy/no-template-class"], "{python}");
    }
    let constant = "from typy.templates import Template\nRATE = float('0.2')";
    assert_eq!(verdict(constant), ["error typy/no-template-class"]);
}

#[test]
fn attributes_may_be_inherited_or_assigned_below_the_class() {
    let base = with_path("None").replace("Demo", "_Base");
    let derived = format!("{base}class Demo(_Base): ...\nDemo.__template_path__ = {ENTRY}");
    assert_eq!(verdict(&derived), ["warning typy/several-template-classes"]);
}

#[test]
fn faults_of_the_loader_are_errors() {
    for (python, code) in [
        (with_path(&format!("{ENTRY},")), "entry-not-a-path"),
        (with_path("Path(__file__).parent / 'C:/main.typ'"), "entry-outside-package"),
        (with_path(r"Path(__file__).parent / 'templates\\main.typ'"), "missing-entry"),
        (with_path("Path(os.path.dirname(__file__), 'templates')"), "undefined-name"),
        (with_path(ENTRY).replace("import Template", "import *"), "built-in-wins"),
        (with_path(ENTRY).replace("typy.templates", "string"), "no-template-class"),
        (with_path(ENTRY) + "    return 1", "python-syntax"),
        (with_path(ENTRY) + "    yield 1", "python-syntax"),
        (with_path(ENTRY) + "    a: int = Field(gt=0, gt=1)", "python-syntax"),
        (with_path(ENTRY) + "    def f(self, a, a): ...", "python-syntax"),
        (with_path(ENTRY) + "    def f(self): await g()", "python-syntax"),
        (with_path("Path(__file__).parent + '/templates/main.typ'"), "entry-not-a-path"),
        (with_path(ENTRY).replace("typy.templates", "typy.template"), "undefined-name"),
        (with_path(ENTRY).replace("(Template)", "") + "log = input()", "no-template-class"),
        (format!("# coding: uft-8\n{}", with_path(ENTRY)), "encoding"),
        (format!("# coding: utf-16\n{}", with_path(ENTRY)), "encoding"),
        (format!("# coding: ascii\n{}# é", with_path(ENTRY)), "encoding"),
        (format!("from __future__ import annotation\n{}", with_path(ENTRY)), "python-syntax"),
        (format!("\u{FEFF}# coding: latin-1\n{}", with_path(ENTRY)), "encoding"),
        (with_path(ENTRY) + "from __future__ import annotations", "python-syntax"),
    ] {
        assert_eq!(verdict(&python), [format!("error typy/{code}")], "{python}");
    }
}

#[test]
fn a_sibling_can_be_imported_once_its_folder_is_on_the_path() {
    let with = |start| {
        codes_of(&[("template.py", &format!("{start}\n{}", with_path(ENTRY))), ("money.py", "")])
    };
    assert_eq!(with("import money"), ["error typy/local-import"]);
    assert_eq!(with("import money\ndef name(logo): return logo.path"), ["error typy/local-import"]);
    assert_eq!(with("import sys as s\ns.path.append('.')\nimport money"), [""; 0]);
    assert_eq!(with("def later():\n    import money"), ["warning typy/local-import"]);
    assert_eq!(with("import sys\nsys.path.insert(0, '.')\nimport money"), [""; 0]);
}

#[test]
fn a_file_named_like_an_installed_module_is_not_what_is_imported() {
    for module in ["code", "shelve", "packaging", "typst"] {
        let python = format!("import {module}\n{}", with_path(ENTRY));
        assert_eq!(codes_of(&[("template.py", &python), (&format!("{module}.py"), "")]), [""; 0]);
    }
}

#[test]
fn the_fix_for_a_relative_path_imports_path() {
    let python =
        with_path("'templates/main.typ'").replace("from pathlib import Path", "'''Doc.'''");
    let files =
        [("a/template.py", &*python), ("a/manifest.json", "{}"), ("a/templates/main.typ", "")];
    insta::assert_snapshot!(testing::fixed(&Typy::default(), &files), @r#"
    '''Doc.'''
    from pathlib import Path
    from typy.templates import Template
    class Demo(Template):
        __template_name__ = 'demo'
        __template_path__ = Path(__file__).parent / "templates" / "main.typ"
    "#);
}

#[test]
fn what_python_compiles_passes() {
    for start in [
        "# coding: ascii",
        "#!/bin/python\n# vim: fileencoding=Shift_JIS",
        "import os\n# coding: too late to count",
        "rows = lambda: (yield from [])\nlater = (await row for row in rows())",
        "async def f():\n    def g(a=await h()): ...\n    return [b async for b in g()]",
        "for a in []:\n    def f(): return\n    break",
    ] {
        assert_eq!(verdict(&format!("{start}\n{}", with_path(ENTRY))), [""; 0], "{start}");
    }
}

#[test]
fn a_declared_code_page_is_read_as_python_reads_it() {
    let report = |coding: &str, line: &[u8], path| {
        let mut files = package(&[("templates/main.typ", "")]);
        let start = format!("# coding: {coding}\n{}", with_path(path));
        files.insert("demo/template.py", [start.as_bytes(), line].concat());
        check(&files)
    };
    for (coding, line) in [
        ("shift_jis", &b"a = '\x95\\'"[..]),
        ("cp932", b"\x95\\ = 1"),
        ("big5", b"a = '\xB3\\'"),
        ("cp1251", b"\xF7 = 1"),
    ] {
        assert_eq!(codes(&report(coding, line, ENTRY)), [""; 0], "{coding}");
    }
    assert_eq!(codes(&report("sjis", b"a = '\x95\\", ENTRY)), ["error typy/python-syntax"]);
    // A fix would store the file as UTF-8, against its comment.
    let relative = report("sjis", b"a = '\x95\\'", "'templates/main.typ'");
    assert_eq!(codes(&relative), ["warning typy/relative-entry"]);
    assert!(relative.diagnostics()[0].fix.is_none());
}
