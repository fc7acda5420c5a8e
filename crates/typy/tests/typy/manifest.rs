use manifest_core::testing;
use manifest_typy::Typy;

use crate::{codes, package};

fn manifest(version: &str, specifier: &str, rest: &str) -> String {
    format!(
        r#"{{"manifest_version": 1, "name": "demo", "version": "{version}", "description": "A demo.",
            "author": "Example Author", "typy_compatibility": "{specifier}"{rest}}}"#
    )
}

fn verdict(specifier: &str, installed: &str) -> Vec<String> {
    let mut typy = Typy::default();
    typy.typy_version = Some(installed.parse().unwrap());
    let files = package(&[("manifest.json", &manifest("1.0.0", specifier, ""))]);
    codes(&manifest_core::check(&typy, &files, "".as_ref()))
}

#[test]
fn specifiers_admit_what_packaging_admits() {
    let admitted = [
        (",>= v0.3 ,, < 2,", "1.4"),
        ("==01.04.*", "1.4rc1"),
        ("<1.4rc2", "1.4rc1"),
        ("===1.4", "1.4"),
        ("==1.4", "1.4.0+mine"),
        ("~=1.2", "1.10"),
        ("<123456789012345678901234567890", "1.4"),
    ];
    for (specifier, installed) in admitted {
        assert_eq!(verdict(specifier, installed), [""; 0], "{specifier}");
    }
    let excluded = [
        ("<1.4", "1.4rc1"),
        (">1.4", "1.4.post1"),
        (">1.4", "1.4+mine"),
        ("===v1.4", "1.4"),
        ("===anything", "1.4"),
        ("==2.1.*", "2"),
        ("~=1.2.0", "1.3"),
    ];
    for (specifier, installed) in excluded {
        assert_eq!(verdict(specifier, installed), ["error PKG_E013"], "{specifier}");
    }
    for specifier in ["1.4", "~=1", ">=1 <2", "> =1", "==1.4rc1.*", ">=1+mine", "==1.x", ">="] {
        assert_eq!(verdict(specifier, "1.4"), ["error PKG_E012"], "{specifier}");
    }
}

#[test]
fn what_python_reads_is_no_error() {
    let rest = r#", "x-big": 1e999, "\ud800": "\udfff", "keywords": ["\ud800\u0061"]"#;
    let parsed =
        manifest_typy::parse(&manifest("1.0.123456789012345678901234567890", ">=0.7", rest));
    assert_eq!(codes(&parsed.report), [""; 0]);
    assert_eq!(*parsed.value.unwrap().keywords[0], "\u{FFFD}a");
}

#[test]
fn syntax_errors_name_their_cause() {
    let texts = [
        "",
        "{\"a\": [1,\n]}",
        "{// note\n}",
        "{'a': 1}",
        "{\"name\": 1 \"author\": 2}",
        "{\"a\": \"\t\"}",
        "{\"a\": 01}",
        "{\"a\": -Infinity}",
        "{\"a\"",
    ];
    let syntax_errors = |text| {
        let mut report = manifest_typy::parse(text).report;
        report.retain(|found| found.rule.code == "PKG_E003");
        testing::show(&report)
    };
    insta::assert_snapshot!(texts.map(syntax_errors).concat(), @r#"
    manifest.json:1:1: error[PKG_E003]: invalid JSON: the file is empty
      hint: write an object; `manifest init typy DIR` gives an example
    manifest.json:1:9: error[PKG_E003]: a comma follows the last item
      hint: remove the comma: `{"a": [1`
    manifest.json:1:2: error[PKG_E003]: JSON has no comments
      hint: remove the comment: `{`
    manifest.json:1:2: error[PKG_E003]: JSON has no single quotes
      hint: write double quotes: `{"a": 1}`
    manifest.json:1:10: error[PKG_E003]: the comma after this value is missing
      hint: add a comma: `{"name": 1, "author": 2}`
    manifest.json:1:8: error[PKG_E003]: a string cannot hold a raw tab or control character
      hint: write the character as an escape: `{"a": "\t"}`
    manifest.json:1:7: error[PKG_E003]: the text `01` has no quotes
      hint: put the text in quotes: `{"a": "01"}`
    manifest.json:1:7: error[PKG_E003]: the text `-Infinity` has no quotes
      hint: put the text in quotes: `{"a": "-Infinity"}`
    manifest.json:1:5: error[PKG_E003]: invalid JSON: the file ends too early
      hint: close every string, array and object
    "#);
}

#[test]
fn safe_fixes_change_only_the_faulty_text() {
    let good = manifest("1.2.3", ">=0.7, !=0.8.*", r#", "license": "MIT""#);
    let bad =
        manifest("v1.2.3", ">=0.7.*, !=0.8.*", r#", "license": "mit""#).replace(": 1,", ": 1.0,");
    let bad = format!("\u{FEFF}{bad}");
    assert_eq!(testing::fixed(&Typy::default(), &[("a/manifest.json", &bad)]), good);
}

#[test]
fn some_typy_must_be_able_to_install_it() {
    let is_impossible = |range: &str| {
        let report =
            manifest_typy::parse(&format!("{{\"typy_compatibility\": \"{range}\"}}")).report;
        report.diagnostics().iter().any(|it| it.rule.code == "typy/impossible-compatibility")
    };
    for range in [">=0.9,<0.8", "<0.7", "~=0.6.1", "==0.8.*,!=0.8.*", ">1,<=1"] {
        assert!(is_impossible(range), "{range}");
    }
    for range in ["<=0.7", "~=0.6", ">0.8,<0.8.1", "!=0.7.*,<0.9", ">1rc1,<1rc3", "===0.8.4"] {
        assert!(!is_impossible(range), "{range}");
    }
}
