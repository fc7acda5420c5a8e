use crate::{codes_of, with_path};

const ERROR: [&str; 1] = ["error typy/missing-file"];
const WARNING: [&str; 1] = ["warning typy/missing-file"];

/// The findings in a folder template.
fn verdict(main: &str, part: &str) -> Vec<String> {
    let python = with_path("Path(__file__).parent / 'templates'");
    codes_of(&[
        ("template.py", &python),
        ("templates/main.typ", main),
        ("templates/parts/a.typ", part),
    ])
}

#[test]
fn each_reading_function_names_a_file() {
    for main in [
        r#"#image(width: 1cm, "gone.png")"#,
        r#"#pdf.attach("gone.xml")"#,
        r#"#bibliography(("parts/a.typ", "gone.bib"))"#,
        r#"See https://example.com #read("gone.txt")"#,
        r#"A 5" disk: #cbor("gone")"#,
        r#"#include "parts/a""#,
        r#"#include "parts\\a.typ""#,
    ] {
        assert_eq!(verdict(main, ""), ERROR, "{main}");
    }
}

#[test]
fn other_text_names_no_file() {
    for main in [
        r#"#my-image("a") #data.csv("a") #image("a" + b) \#image("a")"#,
        r#"/* /* */ #image("a") */"#,
        r#"#let image(name) = name; #image("a")"#,
        r#"#let show-it(read) = none; #read("a")"#,
        r#"#pdf.attach("a.txt", bytes("a"))"#,
        r#"#import "parts/a.typ": *; #csv("a")"#,
    ] {
        assert_eq!(verdict(main, "#let csv(text) = text"), [""; 0], "{main}");
    }
}

#[test]
fn what_may_never_run_is_a_warning() {
    assert_eq!(verdict(r#"#let logo() = image("a")"#, ""), WARNING);
    assert_eq!(verdict(r#"#for n in () { read("a") }"#, ""), WARNING);
    assert_eq!(verdict(r#"#if draft { include "parts/a.typ" }"#, r#"#image("a")"#), WARNING);
}

#[test]
fn only_reached_files_are_judged_and_each_once() {
    assert_eq!(verdict("", r#"#image("a") #("#), [""; 0]);
    let part = r#"#include "/main.typ"; #import "typy.typ""#;
    assert_eq!(verdict(r#"#include "parts/a.typ"; #include "./parts/a.typ""#, part), ERROR);
}

#[test]
fn without_a_known_entry_nothing_is_an_error() {
    let files =
        [("template.py", &*with_path("find()")), ("templates/main.typ", r#"#image("../../a")"#)];
    assert_eq!(codes_of(&files), ["warning typy/reference-outside-package"]);
}
