use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use manifest_core::files::Memory;
use manifest_typy::Packed;

use crate::{codes, package, with_path};

fn pack(files: &Memory) -> Packed {
    manifest_typy::pack(files, "demo".as_ref(), "demo.typy".as_ref())
}

fn members(files: &Memory) -> BTreeMap<String, Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(pack(files).archive.unwrap())).unwrap();
    let indices = 0..archive.len();
    let read = |index| {
        let (mut file, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        (file.name().unwrap().into_owned(), content)
    };
    indices.map(read).collect()
}

#[test]
fn what_is_not_the_package_is_left_out() {
    let extra = [
        ".env",
        "assets/.DS_Store",
        "__pycache__/a.pyc",
        "env/pyvenv.cfg",
        "env/a.py",
        "old.typy",
        "assets/é.txt",
    ];
    let members = members(&package(&extra.map(|name| (name, ""))));
    assert_eq!(
        Vec::from_iter(members.keys()),
        ["assets/é.txt", "manifest.json", "template.py", "templates/main.typ"]
    );
}

#[test]
fn a_moved_entry_replaces_the_whole_expression_and_no_other_byte() {
    let python = |import: &str, value: &str| {
        let class = "from typy.templates import Template\r\nclass Demo(Template):\r\n    __template_name__ = 'a'";
        let rest = format!(
            "\r\n{import}import pathlib\r\n{class}\r\n    __template_path__: object = (\r\n {value}\r\n)"
        );
        [b"# coding: latin-1 \xE9\x81", rest.as_bytes()].concat()
    };
    let mut files = package(&[("src/page/main.typ", "#include \"b.typ\""), ("src/page/b.typ", "")]);
    files.insert("demo/template.py", python("", "pathlib.Path(__file__).parent\r\n / 'src/page'"));
    let members = members(&files);
    let moved =
        python("from pathlib import Path\r\n", r#"Path(__file__).parent / "templates" / "page""#);
    assert_eq!(members["template.py"], moved);
    assert!(
        members.contains_key("templates/page/b.typ") && !members.contains_key("src/page/b.typ")
    );
}

#[test]
fn a_move_overwrites_nothing() {
    let packed = pack(&package(&[
        ("template.py", &with_path("Path(__file__).parent / 'main.typ'")),
        ("main.typ", ""),
    ]));
    assert_eq!(
        (codes(&packed.report), packed.archive),
        (vec!["error typy/cannot-pack".into()], None)
    );
}

#[test]
fn the_archive_itself_is_checked() {
    let python = with_path("Path(__file__).parent / 'templates'");
    let files = [
        ("template.py", &*python),
        ("templates/main.typ", "#read(\".note\")"),
        ("templates/.note", ""),
    ];
    let packed = pack(&package(&files));
    assert_eq!(
        (codes(&packed.report), packed.archive),
        (vec!["error typy/missing-file".into()], None)
    );
}

#[test]
fn an_error_that_only_packing_causes_says_so() {
    let report = pack_moved("TEXT = (D / 'a.txt').read_text()").report;
    let error = report.diagnostics().iter().find(|found| found.is_error()).unwrap();
    assert_eq!(error.message, "once packed, this reads `page/a.txt`, which is not in the package");
}

#[test]
fn an_entry_that_other_code_builds_on_stays_a_file() {
    let python = with_path("Path(__file__).parent / 'templates/main.typ'")
        + "A = Demo.__template_path__.parent";
    let files = [
        ("template.py", &*python),
        ("templates/main.typ", "#include \"b.typ\""),
        ("templates/b.typ", ""),
    ];
    assert_eq!(codes(&pack(&package(&files)).report), ["error typy/file-not-copied"]);
}

#[test]
fn a_move_keeps_the_bytes_of_a_double_byte_code_page() {
    let python = |path| {
        [b"# coding: sjis\na = '\x95\\\xC3\xA9'\n", with_path(path).as_bytes(), b"# \x95\\"]
            .concat()
    };
    let mut files = package(&[("a.typ", "")]);
    files.insert("demo/template.py", python("Path(__file__).parent / 'a.typ'"));
    assert_eq!(
        members(&files)["template.py"],
        python(r#"Path(__file__).parent / "templates" / "a.typ""#)
    );
}

/// Packs a folder template at `D`, with `rest` after its path.
fn pack_moved(rest: &str) -> Packed {
    let python =
        with_path("D").replace("class", "D = Path(__file__).parent / 'page'\nclass") + rest;
    pack(&package(&[("template.py", &python), ("page/main.typ", ""), ("page/a.txt", "")]))
}

#[test]
fn another_path_to_what_moves_is_a_warning() {
    for rest in [
        "TEXT = print(D / 'a.txt')",
        "    logo: Path = D / 'a.txt'",
        "    _text = D / 'a.txt'\n    def f(self): return self._text.read_text()",
        "    def f(self, name): return open(D / name)",
        "    def f(self): return open(LATER)\nLATER = str(D / 'a.txt')",
        "def f():\n    here = Path(__file__).parent\n    a = here / 'page/a.txt'\n    return open(a)",
    ] {
        let packed = pack_moved(rest);
        assert_eq!(codes(&packed.report)[1..], ["warning typy/moved-path"], "{rest}");
        assert!(packed.archive.is_some());
    }
}

#[test]
fn a_file_that_loading_reads_must_be_in_the_archive() {
    let hidden =
        with_path("Path(__file__).parent / 'templates'") + "open(Path(__file__).parent / '.a')";
    let packed = pack(&package(&[("template.py", &hidden), (".a", "")]));
    assert_eq!(codes(&packed.report), ["error typy/missing-python-file"]);
    assert!(pack_moved("TEXT = (D / 'a.txt').read_text()").archive.is_none());
}

#[test]
fn a_path_that_survives_the_move_is_silent() {
    for rest in [
        "",
        "    _unused = D",
        "    text: str = (__template_path__ / 'a.txt').read_text()",
        "    def f(self): return open(self.__template_path__ / 'a.txt')",
        "    def f(self, D): return open(D / 'a.txt')",
        "TEXT = print(D.parent / 'pages.txt'), D.name",
        "if __name__ == '__main__':\n    print(D)",
    ] {
        assert_eq!(
            codes(&pack_moved(rest).report),
            ["warning typy/misplaced-entry-folder"],
            "{rest}"
        );
    }
}

#[test]
fn the_root_as_the_entry_moves_whole() {
    let python = with_path("Path(__file__).parent");
    let whole =
        package(&[("template.py", &python), ("main.typ", ""), ("a.svg", ""), ("LICENSE", "")]);
    let files = whole.iter().filter(|(path, _)| !path.starts_with("demo/templates")).collect();
    assert_eq!(
        Vec::from_iter(members(&files).keys()),
        ["LICENSE", "manifest.json", "template.py", "templates/a.svg", "templates/main.typ"]
    );
}
