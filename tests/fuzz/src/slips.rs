//! The mender of typing slips. An input is a digit that picks a language, and a file.
//!
//! The law: if every syntax error comes with a fix, those fixes make a file without one.

use std::path::Path;

use manifest_check::{Diagnostic, Memory, Report, Safety};
use manifest_core::fix::{Fix, apply};
use manifest_core::testing;

/// A file of each language, and what its syntax errors are called.
const HOSTS: [(&str, &str); 3] = [
    ("demo/package.yml", "espanso/syntax"),
    ("demo/schema.toml", "kintsu/syntax"),
    ("demo/manifest.json", "PKG_E003"),
];

pub(crate) fn run(input: &[u8]) {
    let Some((digit, Ok(text))) = input.split_first().map(|(it, rest)| (it, str::from_utf8(rest)))
    else {
        return;
    };
    let (path, code) = HOSTS[usize::from(*digit) % HOSTS.len()];
    let is_slip = |found: &&Diagnostic| found.rule.code == code;
    let report = check(path, text);
    let mut edits = Vec::new();
    for found in report.diagnostics().iter().filter(is_slip) {
        match found.chosen_fix(Safety::Unsafe).map(|offer| offer.fix) {
            Some(Fix::Edits(own)) => edits.extend(own.iter().cloned()),
            _ => return,
        }
    }
    let Some(source) =
        report.diagnostics().iter().find(is_slip).and_then(|it| it.location.source())
    else {
        return;
    };
    let mended = apply(source.text(), &edits).unwrap_or_else(|| panic!("the fixes overlap"));
    let after = check(path, &mended);
    let has_no_fix = |found: &&Diagnostic| found.fixes().next().is_none();
    let mut left = after.diagnostics().iter().filter(is_slip).filter(has_no_fix);
    // In JSON, the same code also stands for a manifest that is no object.
    assert!(
        left.all(|found| found.message.contains("must be an object")),
        "{}\nin {mended:?}",
        testing::show(&after)
    );
}

fn check(path: &str, text: &str) -> Report {
    let files = Memory::from_iter([(path, text)]);
    let checker = manifest_check::Checker::new(&files, manifest_check::Settings::new(""));
    let report = checker.check(&checker.find(&[path], manifest_check::Reading::Named));
    testing::show(&report);
    report
}

pub(crate) fn seeds(files: &Memory) -> Vec<Vec<u8>> {
    let seed = |(path, content): (&Path, &[u8])| {
        let is_host = |(host, _): &(&str, &str)| Path::new(host).extension() == path.extension();
        let digit = HOSTS.iter().position(is_host)?;
        Some([digit.to_string().as_bytes(), content].concat())
    };
    files.iter().filter_map(seed).collect()
}
