//! The JSON report. Its types are its own, so that no refactoring can change the contract.

use std::io::{self, Write};

use manifest_core::{Diagnostic, Location, Severity};
use serde::Serialize;

use super::Output;

#[derive(Serialize)]
pub(crate) struct ReportV1<'r> {
    report_version: u32,
    packages: Vec<Package>,
    diagnostics: Vec<Finding<'r>>,
    summary: Summary,
}

#[derive(Serialize)]
struct Package {
    format: &'static str,
    path: String,
}

#[derive(Serialize)]
struct Finding<'r> {
    code: &'static str,
    severity: Severity,
    message: &'r str,
    hint: Option<&'r str>,
    format: Option<&'static str>,
    #[serde(flatten)]
    place: Place,
    fixable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix_withheld: Option<&'static str>,
    labels: Vec<Label<'r>>,
}

#[derive(Serialize)]
struct Label<'r> {
    message: &'r str,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct Place {
    path: String,
    line: Option<usize>,
    column: Option<usize>,
    end_line: Option<usize>,
    end_column: Option<usize>,
}

#[derive(Serialize)]
struct Summary {
    packages: usize,
    errors: usize,
    warnings: usize,
    notes: usize,
    fixable: usize,
    fixed: usize,
    unverified: Vec<Unverified>,
}

#[derive(Serialize)]
struct Unverified {
    what: &'static str,
    count: usize,
    hint: &'static str,
}

impl<'o> Output<'o> {
    pub(crate) fn to_json(&self) -> ReportV1<'o> {
        let report = self.report;
        let package = |package: &manifest_core::Package| Package {
            format: package.format,
            path: self.spelling.spell(&package.path),
        };
        let unverified = report.skipped().map(|(kind, count)| Unverified {
            what: kind.noun,
            count,
            hint: kind.advice,
        });
        ReportV1 {
            report_version: 1,
            packages: report.packages().iter().map(package).collect(),
            diagnostics: report.diagnostics().iter().map(|found| self.finding(found)).collect(),
            summary: Summary {
                packages: report.packages().len(),
                errors: report.count(Severity::Error),
                warnings: report.count(Severity::Warning),
                notes: report.count(Severity::Note),
                fixable: self.fixable(),
                fixed: self.fixed.unwrap_or(0),
                unverified: unverified.collect(),
            },
        }
    }

    fn finding(&self, found: &'o Diagnostic) -> Finding<'o> {
        let labels = found
            .labels
            .iter()
            .map(|label| Label { message: &label.message, place: self.place(&label.location) });
        Finding {
            code: found.rule.code,
            severity: found.severity,
            message: &found.message,
            hint: found.hint.as_deref(),
            format: found.format,
            place: self.place(&found.location),
            fixable: found.fix.is_some(),
            fix_withheld: found.fix_withheld,
            labels: labels.collect(),
        }
    }

    fn place(&self, location: &Location) -> Place {
        let mut path = self.spelling.spell(location.path());
        path.extend(location.member().into_iter().flat_map(|member| ["!", member]));
        let (start, end) = location.positions().unzip();
        Place {
            path,
            line: start.map(|start| start.line),
            column: start.map(|start| start.column),
            end_line: end.map(|end| end.line),
            end_column: end.map(|end| end.column),
        }
    }
}

/// Writes any value as JSON that is safe to show in a terminal or a CI log.
pub(crate) fn write(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let text = serde_json::to_string_pretty(value)?;
    let mut done = 0;
    // These can only be inside strings, where an escape means the same.
    for (at, found) in text.match_indices(|c| matches!(c, '#' | '\u{7F}'..='\u{9F}')) {
        if let Some(character) = found.chars().find(|c| *c != '#' || text[at..].starts_with("##["))
        {
            write!(out, "{}\\u{:04x}", &text[done..at], u32::from(character))?;
            done = at + found.len();
        }
    }
    writeln!(out, "{}", &text[done..])
}
