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
    let python = with_path("Path(__file__).parent / 'src' / 'a.typ'");
    let files = [("template.py", &*python), ("src/a.typ", "#import \"b.typ\""), ("src/b.typ", "")];
    let report = pack(&package(&files)).report;
    let error = report.diagnostics().iter().find(|found| found.is_error()).unwrap();
    assert_eq!(error.message, "once packed, `b.typ` is not in the package");
}
