//! Compares what a case expects with what was reported.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::case::Case;

/// The parts of the JSON report that a verdict needs.
#[derive(Debug, Deserialize)]
pub struct JsonReport {
    packages: Vec<IgnoredAny>,
    /// The findings.
    pub diagnostics: Vec<Finding>,
}

/// One finding of the JSON report.
#[derive(Debug, Deserialize)]
pub struct Finding {
    /// Its rule.
    pub code: String,
    /// `error`, `warning` or `note`.
    pub severity: String,
    /// Its file.
    pub path: String,
    /// What to do about it.
    pub hint: Option<String>,
    message: String,
    line: Option<usize>,
}

impl Case {
    /// How `report` and the exit `status` differ from the verdict; empty if the case passes.
    pub fn faults(&self, report: &JsonReport, status: Option<i32>) -> Vec<String> {
        let mut faults = Vec::new();
        if report.packages.is_empty() && report.diagnostics.is_empty() {
            faults.push("no package was checked".to_owned());
        }
        for (severity, wanted, is_complete) in
            [("error", &self.errors, true), ("warning", &self.warnings, self.is_clean)]
        {
            let found = || report.diagnostics.iter().filter(|found| found.severity == severity);
            let missing = wanted.iter().filter(|want| !found().any(|found| fits(want, found)));
            faults.extend(missing.map(|want| format!("missing {severity}: {want}")));
            let extra =
                found().filter(|found| is_complete && !wanted.iter().any(|want| fits(want, found)));
            faults.extend(extra.map(|found| format!("unexpected {found:?}")));
        }
        if status != Some(i32::from(!self.errors.is_empty())) {
            faults.push(format!("exit status {status:?}"));
        }
        faults
    }
}

/// `expectation` is `PATH[:LINE[-LINE]] [CODE] ["text"]`.
fn fits(expectation: &str, found: &Finding) -> bool {
    let quoted = expectation.strip_suffix('"').and_then(|rest| rest.split_once(" \""));
    let (rest, text) = quoted.unwrap_or((expectation, ""));
    let is_code = |(_, code): &(&str, &str)| {
        code.starts_with("PKG_") || code.contains('/') && !code.contains('.')
    };
    let (place, code) = rest.rsplit_once(' ').filter(is_code).unwrap_or((rest, &found.code));
    let lines = place.rsplit_once(':').and_then(|(path, lines)| {
        let (first, last) = lines.split_once('-').unwrap_or((lines, lines));
        Some((path, first.parse::<usize>().ok()?..=last.parse().ok()?))
    });
    let (path, lines) = lines.unwrap_or((place, 0..=usize::MAX));
    let words = format!("{} {}", found.message, found.hint.as_deref().unwrap_or_default());
    path.strip_suffix('*').map_or(found.path == path, |prefix| found.path.starts_with(prefix))
        && lines.contains(&found.line.unwrap_or(0))
        && code == found.code
        && words.to_lowercase().contains(&text.to_lowercase())
}
