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
        r#"#pdf.attach("a.txt", bytes("a"))"#,
        r#"#import "parts/a.typ": *; #csv("a")"#,
    ] {
        assert_eq!(verdict(main, "#let csv(text) = text"), [""; 0], "{main}");
    }
}

#[test]
fn what_may_never_run_is_a_warning() {
    for main in [
        r#"#let logo() = image("a")"#,
        r#"#for n in () { read("a") }"#,
        r#"#while false { read("a") }"#,
        r#"#if true [] else if read("a") == "" []"#,
        r#"#if false { for row in csv("a") [] }"#,
        r#"#set page(background: image("a")) if false"#,
        r#"#show "x": set page(background: image("a")) if false"#,
        r#"#show "x": it => image("a")"#,
        r#"#let logo = context image("a")"#,
        r#"#(false and read("a") == "")"#,
        r#"#if true or read("a") == "" []"#,
    ] {
        assert_eq!(verdict(main, ""), WARNING, "{main}");
    }
    assert_eq!(verdict(r#"#if draft { include "parts/a.typ" }"#, r#"#image("a")"#), WARNING);
}

#[test]
fn what_always_runs_is_an_error() {
    for main in [
        r#"#for row in csv("a") []"#,
        r#"#if read("a") == "" []"#,
        r#"#while read("a") == "" []"#,
        r#"#(read("a") == "" and false)"#,
        r#"#set page(background: image("a"))"#,
        r#"#set text(red) if read("a") == """#,
        r#"#show "x": image("a")"#,
        r#"#let f(text: read("a")) = text"#,
    ] {
        assert_eq!(verdict(main, ""), ERROR, "{main}");
    }
}

#[test]
fn a_name_hides_a_function_within_its_scope() {
    for main in [
        r#"#let f(image) = image("a")"#,
        r#"#let f = ((a, read), ..csv) => [#read("a") #csv("a")]"#,
        r#"#let read(n) = if n != "a" { read("a") }"#,
        r#"#for read in (upper,) { read("a") }"#,
        r#"#{ let read = upper; [#read("a")] }"#,
        r#"*#let read = upper;* #read("a")"#,
        r#"#{ import "parts/a.typ": csv; csv("a") }"#,
    ] {
        assert_eq!(verdict(main, "#let csv(text) = text"), [""; 0], "{main}");
    }
}

#[test]
fn a_name_hides_nothing_outside_its_scope() {
    for main in [
        r#"#let card(image: none) = image; #image("a")"#,
        r#"#let card(image: image("a")) = image"#,
        r#"#{ let json = 1 } #json("a")"#,
        r#"#[#let json = 1] #json("a")"#,
        r#"#for csv in () [] #csv("a")"#,
        r#"#for csv in csv("a") []"#,
        r#"#let csv = csv("a")"#,
        r#"#{ import "parts/a.typ": * } #csv("a")"#,
        r#"#import "parts/a.typ": *; #image("a")"#,
    ] {
        assert_eq!(verdict(main, "#let csv(image) = image"), ERROR, "{main}");
    }
}

#[test]
fn only_reached_files_are_judged_and_each_once() {
    assert_eq!(verdict("", r#"#image("a") #("#), [""; 0]);
    let part = r#"#if false { include "/main.typ" }; #import "typy.typ""#;
    assert_eq!(verdict(r#"#include "parts/a.typ"; #include "./parts/a.typ""#, part), ERROR);
}

#[test]
fn without_a_known_entry_nothing_is_an_error() {
    let files =
        [("template.py", &*with_path("input()")), ("templates/main.typ", r#"#image("../../a")"#)];
    assert_eq!(codes_of(&files), ["warning typy/reference-outside-package"]);
}
