//! A file that is handed over alone is recognised, and judged by itself.

use std::path::Path;

use manifest_check::editor::{Inspection, detect, lone_kinds};
use manifest_check::{Memory, Options, formats};
use manifest_core::Source;
use manifest_core::tree::Syntax;

fn kind_of(name: &str, text: &str) -> Option<&'static str> {
    detect(&Source::new(name, text)).map(|kind| kind.name)
}

fn codes(name: &str, text: &str) -> Vec<&'static str> {
    let kind = detect(&Source::new(name, text)).unwrap();
    let name = if name.is_empty() { kind.file_name } else { name };
    let files = Memory::from_iter([(name, text)]);
    let report = Inspection::of_lone_file(&files, name.as_ref(), kind).findings();
    assert_eq!(report.packages().len(), 1);
    report.diagnostics().iter().map(|found| found.rule.code).collect()
}

#[test]
fn each_file_of_a_new_package_is_known_by_its_text_and_passes_alone() {
    for format in formats(&Options::default()) {
        let files = format.scaffold("demo").into_iter();
        for file in files.filter(|file| Syntax::of(Path::new(&file.path)).is_some()) {
            let kind = kind_of("", &file.text).unwrap();
            assert!(kind.starts_with(format.name()), "{} is taken for {kind}", file.path);
            let codes = codes("", &file.text);
            assert!(codes.iter().all(|code| code.ends_with("/placeholder")), "{codes:?}");
        }
    }
}

#[test]
fn a_slip_does_not_hide_the_kind() {
    for text in [
        "- trigger: ':a'\n  replace: b",
        "matchs:\n  - trigger: ':a'\n    replace: b",
        "matches:\n\t- trigger: \":a\n\t  replace: b",
        "matches:\n\u{A0}\u{A0}- trigger: “:a”\n\u{A0}\u{A0}\u{A0}\u{A0}replace: b",
        "matches:",
        "matches:\n  - Trigger: ':a'\n    Replace: b",
    ] {
        assert_eq!(kind_of("", text), Some("espanso-matches"), "{text}");
    }
}

#[test]
fn the_name_counts_where_the_text_does_not_tell() {
    assert_eq!(kind_of("default.yml", "# nothing yet"), Some("espanso-config"));
    assert_eq!(kind_of("default.yml", "matches: []"), Some("espanso-matches"));
    assert_eq!(kind_of("", "Dear diary"), None);
    assert_eq!(kind_of("README.md", "# Demo\n\nNote: it greets."), None);
}

#[test]
fn keys_that_fit_two_formats_alike_give_no_kind() {
    let shared = "name = 'a'\nversion = '1.0.0'\n";
    assert_eq!(kind_of("", shared), None);
    assert_eq!(kind_of("manifest.toml", shared), Some("foton"));
    assert_eq!(kind_of("", &format!("{shared}repository = 'b'")), Some("foton"));
    assert_eq!(kind_of("", &format!("[package]\n{shared}")), Some("kintsu"));
}

#[test]
fn a_pasted_config_may_have_a_filter_or_none() {
    assert_eq!(codes("", "backend: Clipboard"), [""; 0]);
    assert_eq!(codes("", "filter_title: Mail\nbackend: Clipboard"), [""; 0]);
}

#[test]
fn nothing_is_asked_of_the_neighbours() {
    let kintsu = "version = 'v1'\n[package]\nname = 'shop'\nversion = '1.0.0'\n\
                  [dependencies]\nmoney = { path = '../money' }";
    assert_eq!(codes("", kintsu), [""; 0]);
    let espanso =
        "imports: [_other.yml]\nmatches:\n  - trigger: ':a'\n    replace: '{{elsewhere}}'";
    assert_eq!(codes("package.yml", espanso), [""; 0]);
}

#[test]
fn a_crosspack_release_may_leave_its_kind_to_the_template() {
    let text = format!(
        "name = 'a'\nversion = '1.0.0'\n[[artifacts]]\ntarget = 'x86_64-unknown-linux-gnu'\n\
         url = 'https://example.com/a.linux'\nsha256 = '{}'",
        "5b".repeat(32)
    );
    assert_eq!(kind_of("", &text), Some("crosspack-release"));
    assert_eq!(codes("", &text), [""; 0]);

    let whole = format!("{text}\nbinaries = [{{ name = 'a', path = 'a' }}]");
    assert!(codes("", &whole).contains(&"crosspack/unknown-kind"));
    assert!(codes("crosspack.toml", &text).contains(&"crosspack/unknown-kind"));
}

#[test]
fn a_near_miss_of_an_unread_variable_is_taken_for_a_typo() {
    let codes = |text: &str| {
        let vars = "[{name: date, type: echo, params: {echo: x}}]";
        codes("", &format!("matches:\n  - {{trigger: ':a', replace: '{text}', vars: {vars}}}"))
    };
    assert_eq!(codes("{{dat}}"), ["espanso/undefined-variable"]);
    assert_eq!(codes("{{date2}} {{date}}"), [""; 0]);
    assert_eq!(codes("{{weather}}"), [""; 0]);
}

#[test]
fn no_two_kinds_share_a_name() {
    let names = std::collections::BTreeSet::from_iter(lone_kinds().iter().map(|kind| kind.name));
    assert_eq!(names.len(), lone_kinds().len());
}
