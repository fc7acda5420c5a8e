//! Names, keys and files that a render needs.

use crate::{check, codes, package, with_path};

const DATA: &str = "#import \"typy_data.typ\": typy_data\n";

/// The findings in a folder template whose class has `body`, and that has `part` as `a.typ`.
fn verdict_with(body: &str, main: &str, part: &str) -> String {
    let python = with_path("Path(__file__).parent / 'templates'") + "    title: str\n    " + body;
    let mut files = package(&[
        ("template.py", &format!("from pydantic import computed_field\n{python}")),
        ("templates/main.typ", main),
        ("templates/a.typ", part),
    ]);
    files.insert("demo/templates/photo.png", *b"\xFF\xD8\xFF");
    files.insert("demo/templates/photo.JPG", *b"\xFF\xD8\xFF");
    codes(&check(&files)).join(", ").replace("typy/", "")
}

fn assert_verdicts(start: &str, rows: &[(&str, &str, &str)]) {
    for (main, part, expected) in rows {
        assert_eq!(verdict_with("", &format!("{start}{main}"), part), *expected, "{main}");
    }
}

#[test]
fn a_key_of_the_data_must_be_a_field() {
    assert_verdicts(
        DATA,
        &[
            ("#typy_data.gone.len()", "", "error unknown-field"),
            (r#"#typy_data.at("gone")"#, "", "error unknown-field"),
            (r#"#import "/typy_data.typ": typy_data as d; #d.gone"#, "", "error unknown-field"),
            (
                r#"#include "a.typ""#,
                r#"#import "typy_data.typ": *; #typy_data.gone"#,
                "error unknown-field",
            ),
            ("#if false { typy_data.gone }", "", "warning unknown-field"),
            (r#"#typy_data.title.gone #typy_data.keys() #typy_data.at("a", default: 1)"#, "", ""),
            (r#"#typy_data.insert("a", 1) #typy_data.a"#, "", ""),
            ("#{ typy_data.a = 1 } #typy_data.a", "", ""),
            ("#let f(typy_data) = typy_data.a", "", ""),
            (r#"#import "a.typ": *; #typy_data.a"#, "#let typy_data = (a: 1)", ""),
        ],
    );
}

#[test]
fn the_keys_are_those_that_the_model_dumps() {
    for (body, expected) in [
        ("@property\n    def a(self): ...", "error unknown-field"),
        ("@computed_field\n    @property\n    def a(self): ...", ""),
        ("def get_data(self): ...", ""),
        ("model_config = {'extra': 'allow'}", ""),
    ] {
        assert_eq!(verdict_with(body, &format!("{DATA}#typy_data.a"), ""), expected, "{body}");
    }
}

#[test]
fn an_imported_name_must_be_defined() {
    let (import, error) = (r#"#import "a.typ": b"#, "error undefined-typst-name");
    assert_verdicts(
        "",
        &[
            (import, "#let f(b) = b; #{ let b = 1 }", error),
            (import, "#let (b, c) = (1, 2)", ""),
            (import, r#"#import "typy.typ": init_typy as b"#, ""),
            (import, r#"#import "@preview/a:1.0.0": *"#, ""),
            (r#"#import "a.typ": b.c"#, "#import calc as b", ""),
            (r#"#import "typy_data.typ": typy_data as d; #typy_data"#, "", error),
            ("#init_typy((:))", "", error),
            (r#"#import "typy_data.typ" as d; #d.typy_data #text(typy_data: 1)"#, "", ""),
        ],
    );
}

#[test]
fn only_a_cycle_that_always_runs_fails() {
    assert_verdicts(
        r#"#include "a.typ"; #include "a.typ""#,
        &[
            ("", r#"#include "main.typ""#, "error import-cycle"),
            ("", r#"#let f() = include "main.typ""#, ""),
        ],
    );
}

#[test]
fn a_file_must_be_what_its_reader_expects() {
    assert_verdicts(
        "",
        &[
            (r#"#image("photo.png")"#, "", "error unusable-file"),
            (r#"#csv(path("photo.png"))"#, "", "error unusable-file"),
            (r#"#let logo = image("photo.png")"#, "", "warning unusable-file"),
            (r#"#image("photo.JPG") #image("photo.png", format: "jpg")"#, "", ""),
            (r#"#read("photo.png", encoding: none)"#, "", ""),
        ],
    );
}

#[test]
fn named_arguments_and_paths_name_files() {
    assert_verdicts(
        "",
        &[
            (r#"#set raw(theme: "gone")"#, "", "error missing-file"),
            (r#"#raw("code", syntaxes: ("a.typ", "gone"))"#, "", "error missing-file"),
            (r#"#read(path("gone"))"#, "", "error missing-file"),
            (r#"#let logo = path("gone")"#, "", "warning missing-file"),
            (r#"#set bibliography(style: "apa")"#, "", ""),
        ],
    );
}

#[test]
fn a_reference_is_no_email_address_if_its_label_exists() {
    assert_verdicts(
        "",
        &[
            ("a@example.com", "", "warning email-as-reference"),
            (r#"a@example.com #include "a.typ""#, "= A <example.com>", ""),
            (r#"see @fig.one, a\@example.com, #link("mailto:a@example.com")"#, "", ""),
        ],
    );
}
