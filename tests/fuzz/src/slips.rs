//! The mender of typing slips. An input is a digit that picks a kind of file, and a file.
//!
//! The law: if every syntax error comes with a fix, those fixes make a file without one.

use std::path::Path;

use manifest_check::{Diagnostic, Memory, Safety};
use manifest_core::fix::{Fix, apply};
use manifest_core::testing;

use crate::host::Host;

pub(crate) fn run(input: &[u8]) {
    let Some((digit, Ok(text))) = input.split_first().map(|(it, rest)| (it, str::from_utf8(rest)))
    else {
        return;
    };
    let host = Host::picked_by(*digit);
    let is_slip = |found: &&Diagnostic| found.rule.code == host.syntax;
    let report = host.check(text);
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
    let after = host.check(&mended);
    let has_no_fix = |found: &&Diagnostic| found.fixes().next().is_none();
    let mut left = after.diagnostics().iter().filter(is_slip).filter(has_no_fix);
    // In JSON, the same code also stands for a manifest that is no object.
    assert!(
        left.all(|found| found.message.contains("must be an object")),
        "{}\nin {mended:?}",
        testing::show(&after)
    );
}

pub(crate) fn seeds(files: &Memory) -> Vec<Vec<u8>> {
    let seed = |(path, content): (&Path, &[u8])| Some([&[Host::byte_for(path)?], content].concat());
    files.iter().filter_map(seed).collect()
}
