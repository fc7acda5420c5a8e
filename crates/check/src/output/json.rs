//! The JSON report. Its types are its own, so that no refactoring can change the contract.

use std::borrow::Cow;

use manifest_core::fix::Offer;
use manifest_core::{Diagnostic, Excuse, Fix, Location, Means, Safety, Severity};
use serde::Serialize;

use super::Output;
use super::stream::Lazy;
pub use super::stream::write;

#[derive(Serialize)]
struct ReportV1<Findings> {
    report_version: u32,
    packages: Vec<PackageV1>,
    diagnostics: Findings,
    summary: Summary,
}

#[derive(Serialize)]
struct PackageV1 {
    format: &'static str,
    path: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    read: Option<ContentsV1>,
}

#[derive(Serialize)]
struct ContentsV1 {
    what: &'static str,
    count: usize,
    files: usize,
}

#[derive(Serialize)]
struct FindingV1<'r> {
    code: &'static str,
    severity: Severity,
    message: &'r str,
    hint: Option<&'r str>,
    format: Option<&'static str>,
    #[serde(flatten)]
    place: PlaceV1,
    fixable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix_withheld: Option<&'static str>,
    fixes: Vec<OfferedFix<'r>>,
    labels: Vec<LabelV1<'r>>,
}

#[derive(Serialize)]
struct OfferedFix<'r> {
    title: &'r str,
    safe: bool,
    edits: Vec<Edit<'r>>,
}

/// One without lines replaces, or creates, the whole file.
#[derive(Serialize)]
struct Edit<'r> {
    #[serde(flatten)]
    place: PlaceV1,
    text: Cow<'r, str>,
}

#[derive(Serialize)]
struct LabelV1<'r> {
    message: &'r str,
    #[serde(flatten)]
    place: PlaceV1,
}

#[derive(Serialize)]
struct PlaceV1 {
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
    safe_fixes: usize,
    unsafe_fixes: usize,
    fixed: usize,
    existing: usize,
    settings_changed: bool,
    unverified: Vec<Unverified>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    excuses: Vec<ExcuseV1>,
}

#[derive(Serialize)]
struct ExcuseV1 {
    means: &'static str,
    subject: String,
    #[serde(flatten)]
    place: PlaceV1,
}

#[derive(Serialize)]
struct Unverified {
    what: &'static str,
    count: usize,
    hint: &'static str,
}

impl<'o> Output<'o> {
    /// The JSON report, for [`write()`] or to embed in another value.
    pub fn to_json(&self) -> impl Serialize {
        let report = self.report;
        let package = |package: &manifest_core::Package| PackageV1 {
            format: package.format,
            path: self.spelling.spell(&package.path),
            read: (package.contents).map(|it| ContentsV1 {
                what: it.noun,
                count: it.items,
                files: it.files,
            }),
        };
        let unverified = report.skipped().map(|(kind, count)| Unverified {
            what: kind.noun,
            count,
            hint: kind.advice,
        });
        ReportV1 {
            report_version: 1,
            packages: report.packages().iter().map(package).collect(),
            diagnostics: Lazy(|| report.diagnostics().iter().map(|found| self.finding(found))),
            summary: Summary {
                packages: report.packages().len(),
                errors: report.count(Severity::Error),
                warnings: report.count(Severity::Warning),
                notes: report.count(Severity::Note),
                fixable: report.diagnostics().iter().filter(|it| self.is_fixable(it)).count(),
                safe_fixes: self.fixes(Safety::Safe),
                unsafe_fixes: self.fixes(Safety::Unsafe),
                fixed: self.fixed.unwrap_or(0),
                existing: report.existing(),
                settings_changed: self.edits_settings,
                unverified: unverified.collect(),
                excuses: report.excuses().iter().map(|it| self.excuse(it)).collect(),
            },
        }
    }

    fn excuse(&self, excuse: &Excuse) -> ExcuseV1 {
        let means = match excuse.means {
            Means::Comment => "comment",
            Means::Allow => "allow",
            Means::Lower => "lower",
            Means::Exclude => "exclude",
            _ => "setting",
        };
        ExcuseV1 { means, subject: excuse.subject.clone(), place: self.place(&excuse.place) }
    }

    fn finding(&self, found: &'o Diagnostic) -> FindingV1<'o> {
        let labels = found
            .labels
            .iter()
            .map(|label| LabelV1 { message: &label.message, place: self.place(&label.location) });
        FindingV1 {
            code: found.rule.code,
            severity: found.severity,
            message: &found.message,
            hint: found.hint.as_deref(),
            format: found.format,
            place: self.place(&found.location),
            fixable: self.is_fixable(found),
            fixes: found.fixes().map(|offer| self.offered(found, offer)).collect(),
            fix_withheld: found.fix_withheld,
            labels: labels.collect(),
        }
    }

    fn offered(&self, found: &'o Diagnostic, offer: Offer<'o>) -> OfferedFix<'o> {
        let edits = match (offer.fix, found.edits_of(offer.fix)) {
            (_, Some((source, edits))) => (edits.iter())
                .map(|edit| Edit {
                    place: self.place(&source.at(edit.span)),
                    text: Cow::from(&edit.text),
                })
                .collect(),
            (Fix::Write { path, content }, _) => {
                vec![Edit {
                    place: self.place(&Location::file(path)),
                    text: String::from_utf8_lossy(content),
                }]
            }
            // A change of encoding leaves the text as it is.
            _ => Vec::new(),
        };
        OfferedFix { title: offer.title, safe: offer.safety == Safety::Safe, edits }
    }

    fn place(&self, location: &Location) -> PlaceV1 {
        let mut path = self.spelling.spell(location.path());
        path.extend(location.member().into_iter().flat_map(|member| ["!", member]));
        let (start, end) = location.positions().unzip();
        PlaceV1 {
            path,
            line: start.map(|start| start.line),
            column: start.map(|start| start.column),
            end_line: end.map(|end| end.line),
            end_column: end.map(|end| end.column),
        }
    }
}
