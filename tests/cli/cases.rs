//! Runs every case of `fixtures/cases`.

use std::collections::BTreeMap;
use std::path::Path;

use xtask::cases::{self, Case, JsonReport};

use crate::support::{BINARY, Sandbox, contents};

/// Runs `test` on each case, laid out afresh, and fails with every fault that it gives.
fn for_each_case(test: impl Fn(&Case, &Path) -> Vec<String>) {
    let mut failures = Vec::new();
    for (format, path) in cases::files().unwrap() {
        let cases = cases::read(&path).unwrap();
        assert!(!cases.is_empty(), "{format} has no cases");
        for case in cases {
            let folder = Sandbox::new(&[]);
            case.lay_out(&folder.path("")).unwrap();
            let faults = test(&case, &folder.path(""));
            failures.extend(faults.iter().map(|fault| format!("{format}/{}: {fault}", case.name)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn check(case: &Case, folder: &Path, extra: &[&str]) -> (JsonReport, Option<i32>) {
    let output =
        case.run(BINARY.as_ref(), folder, &[&["--format", "json"], extra].concat()).unwrap();
    let report = serde_json::from_slice(&output.stdout);
    (report.unwrap_or_else(|_| panic!("{}: {output:?}", case.name)), output.status.code())
}

#[test]
fn each_case_gets_its_verdict_and_each_finding_a_hint() {
    for_each_case(|case, folder| {
        let (report, status) = check(case, folder, &[]);
        let bare = report.diagnostics.iter().filter(|found| found.hint.is_none());
        bare.map(|found| format!("no hint: {found:?}"))
            .chain(case.faults(&report, status))
            .collect()
    });
}

#[test]
fn fixing_adds_no_error_and_a_second_run_changes_nothing() {
    let errors = |(report, _): (JsonReport, _)| {
        let mut counts: BTreeMap<_, usize> = BTreeMap::new();
        for error in report.diagnostics.into_iter().filter(|found| found.severity == "error") {
            *counts.entry((error.path, error.code)).or_default() += 1;
        }
        counts
    };
    for_each_case(|case, folder| {
        let before = errors(check(case, folder, &[]));
        check(case, folder, &["--fix"]);
        let fixed = contents(folder);
        let after = errors(check(case, folder, &["--fix"]));
        let new = after.iter().filter(|(key, count)| before.get(key).is_none_or(|old| old < count));
        let unsettled =
            (contents(folder) != fixed).then(|| "a second run changed a file".to_owned());
        new.map(|(key, _)| format!("a fix added {key:?}")).chain(unsettled).collect()
    });
}
