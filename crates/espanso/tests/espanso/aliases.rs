//! What YAML aliases repeat is limited for a whole package, and is reported once.

use manifest_core::files::Memory;
use manifest_core::{Format, Report};
use manifest_espanso::Espanso;

fn check(parts: &[String]) -> Report {
    let new = Espanso::default().scaffold("demo");
    let mut files: Memory = new.iter().map(|it| (format!("demo/{}", it.path), &*it.text)).collect();
    for (number, text) in parts.iter().enumerate() {
        files.insert(format!("demo/part{number}.yml"), &**text);
    }
    let mut report = manifest_core::check(&Espanso::default(), &files, "".as_ref());
    report.retain(|found| found.rule.code != "espanso/placeholder");
    report
}

/// A file whose aliases add 400,000 values, under a key that Espanso passes over.
fn large_part() -> String {
    let many = |item: &str, count| vec![item; count].join(", ");
    format!("anchors: [&list [{}], {}]\n", many("a", 999), many("*list", 400))
}

#[test]
fn files_that_are_each_within_the_limit_may_pass_it_together() {
    assert_eq!(check(&vec![large_part(); 2]).diagnostics().len(), 0);

    let report = check(&vec![large_part(); 4]);
    let [found] = report.diagnostics() else { panic!("{report:?}") };
    assert_eq!(found.location.path(), "demo/part2.yml");
    assert_eq!(
        found.message,
        "the aliases in the files of `demo` together expand past the limit of 1000000 values or 64 MiB of text \
         (here and in 1 more place)"
    );
}

#[test]
fn a_fault_in_repeated_text_is_one_finding() {
    let text = "matches:\n- {trigger: ':a', replace: &text '{{lost}}'}\n- {trigger: ':b', replace: *text}\n";
    let report = check(&[text.to_owned()]);
    let messages = Vec::from_iter(report.diagnostics().iter().map(|found| &found.message));
    assert_eq!(messages, ["there is no variable `lost`"]);
}

#[test]
fn thousands_of_repeats_are_dropped_and_no_other_finding() {
    let choices = Vec::from_iter((0..100).map(|number| number.to_string())).join(", ");
    let mut text = format!(
        "anchors: [&vars [{{name: v, type: random, params: {{choices: [a, {choices}]}}}}]]\nmatches:\n"
    );
    for number in 0..100 {
        text += &format!("- {{trigger: ':t{number}x', replace: '{{{{v}}}}', vars: *vars}}\n");
    }
    let report = check(&[text]);
    let codes = Vec::from_iter(report.diagnostics().iter().map(|found| found.rule.code));
    assert_eq!(codes, ["espanso/skipped-value"; 100]);
}
