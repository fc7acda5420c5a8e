//! The way in: a package, some data, and a Python that has typy.

use std::path::{Path, PathBuf};
use std::time::Duration;

use manifest_core::files::Files;
use manifest_core::words::{count, printable, quote_path};
use manifest_core::{Levels, Refusal, Report, Severity, Source, rules};
use serde_json::Value;

use super::FAILED;
use super::findings::{self, MemberOrigin};
use super::outcome::{RenderFailure, RenderOutcome};
use super::process::{self, DriverEnding, Job};
use crate::contents::Contents;
use crate::file_names::{FORMAT, PYTHON_FILE};
use crate::package::{self, CheckPurpose};
use crate::{Packed, archive, limits};

/// Has an installed typy render packages. **This runs a package's Python**, with the caller's rights.
///
/// ```no_run
/// use manifest_typy::manifest_core::files::Disk;
///
/// let renderer = manifest_typy::PdfRenderer::new("python3");
/// let rendered = renderer.render_archive(&Disk::default(), "demo.typy".as_ref()).unwrap();
/// assert!(rendered.pdf.is_some() || rendered.report.has_errors());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PdfRenderer {
    /// A Python that can import typy.
    pub python: PathBuf,
    /// The path and the content of a JSON file with the fields' values. Without it, typy makes some up.
    pub data: Option<(PathBuf, Vec<u8>)>,
    /// When a render is given up.
    pub time_limit: Duration,
    /// The level of each rule.
    pub levels: Levels,
}

/// The outcome of a render.
#[derive(Debug)]
#[non_exhaustive]
pub struct Rendered {
    /// The document, unless the render failed.
    pub pdf: Option<Vec<u8>>,
    /// The version of the typy that made it.
    pub typy_version: Option<String>,
    /// The findings of a check, and the reason for a failure.
    pub report: Report,
}

impl PdfRenderer {
    /// What to tell someone who has no typy.
    pub const HOW_TO_INSTALL: &str =
        "install it with `pip install typy`, or name a Python that has it with `--python`";

    /// A renderer that uses `python`, typy's sample data, and up to a minute.
    pub fn new(python: impl Into<PathBuf>) -> Self {
        let time_limit = Duration::from_secs(60);
        Self { python: python.into(), data: None, time_limit, levels: Levels::default() }
    }

    /// Whether typy makes the data up. It also does so for a file with no value in it.
    pub fn uses_sample_data(&self) -> bool {
        self.own_data().is_none()
    }

    fn own_data(&self) -> Option<&(PathBuf, Vec<u8>)> {
        let is_empty = |bytes: &[u8]| match serde_json::from_slice(bytes) {
            Ok(Value::Object(entries)) => entries.is_empty(),
            Ok(Value::Array(items)) => items.is_empty(),
            other => matches!(other, Ok(Value::Null)),
        };
        self.data.as_ref().filter(|(_, bytes)| !is_empty(bytes))
    }

    /// Renders what was `packed` from `folder`, and reports a failure in the folder's own files.
    /// It is refused if this machine cannot render at all.
    pub fn render_packed(
        &self,
        files: &dyn Files,
        folder: &Path,
        mut packed: Packed,
    ) -> Result<Rendered, Refusal> {
        let report = std::mem::take(&mut packed.report);
        match &packed.archive {
            Some(archive) => self.render(
                archive,
                &MemberOrigin::Folder { files, path: folder, packed: &packed },
                report,
            ),
            None => Ok(self.finish(report, None)),
        }
    }

    /// Renders the archive at `path`. typy alone decides whether that works, so if it does, the
    /// errors of a check are warnings. It is refused if this machine cannot render at all.
    pub fn render_archive(&self, files: &dyn Files, path: &Path) -> Result<Rendered, Refusal> {
        let mut report = Report::default();
        report.add_package(FORMAT, path);
        let Some(contents) = Contents::of_archive(files, path, &mut report) else {
            return Ok(self.finish(report, None));
        };
        package::check(&contents, None, CheckPurpose::Checking, &mut report);
        // An archive that is damaged, unsafe or past a limit is never unpacked.
        let of_container = [archive::rules(), vec![&rules::LIMIT]].concat();
        let mut errors = report.diagnostics().iter().filter(|found| found.is_error());
        let is_unsafe = errors.any(|found| of_container.contains(&found.rule));
        if is_unsafe || contents.wrapper().is_some() || !contents.has_file(PYTHON_FILE) {
            return Ok(self.finish(report, None));
        }
        let bytes = files.read(path, limits::INFLATED);
        let bytes = bytes
            .map_err(|why| Refusal::new(format!("cannot read {}: {why}", quote_path(path))))?;
        self.render(&bytes, &MemberOrigin::Archive(&contents), report)
    }

    fn render(
        &self,
        archive: &[u8],
        origin: &MemberOrigin<'_, '_>,
        mut report: Report,
    ) -> Result<Rendered, Refusal> {
        let data = self.own_data().map(|(_, bytes)| bytes.as_slice());
        let job = Job { python: &self.python, archive, data, time_limit: self.time_limit };
        let ending = process::run(&job);
        let ending =
            ending.map_err(|why| Refusal::new(format!("cannot use a temporary folder: {why}")))?;
        // What only a run could tell has now been tried.
        report.forget_skipped();
        let python = quote_path(&self.python);
        let outcome = match ending {
            DriverEnding::Reported(RenderOutcome::Rendered { typy }, Some(pdf)) => {
                let mut milder = Report::default();
                milder.adopt(report, |found| {
                    found.severity = found.severity.max(Severity::Warning);
                    true
                });
                return Ok(self.finish(milder, Some((pdf, typy))));
            }
            DriverEnding::Reported(outcome, _) => outcome,
            DriverEnding::Crashed(status) => {
                failure(format!("Python ended during the render, with {status}"))
            }
            DriverEnding::NotStarted(why) => {
                let reason = format!("cannot run the Python {python}: {}", printable(&why));
                return Err(
                    Refusal::new(reason).hint(format!("typy is needed; {}", Self::HOW_TO_INSTALL))
                );
            }
        };
        if let RenderOutcome::NoTypy { message } = outcome {
            let reason = format!("{python} cannot import typy: {}", printable(&message));
            return Err(Refusal::new(reason).hint(Self::HOW_TO_INSTALL));
        }
        self.explain(outcome, origin, &mut report);
        Ok(self.finish(report, None))
    }

    fn explain(&self, outcome: RenderOutcome, origin: &MemberOrigin<'_, '_>, report: &mut Report) {
        let data = self.own_data().map(|(path, bytes)| Source::decode(path, bytes.clone()));
        match (outcome, &data) {
            (RenderOutcome::Failed(failure), _) => {
                findings::report_failure(&FAILED, &failure, origin, report)
            }
            (RenderOutcome::Offline(failure), _) => {
                findings::report_failure(&rules::UNREADABLE, &failure, origin, report);
            }
            (RenderOutcome::TooSlow { place }, _) => {
                let limit = count(
                    usize::try_from(self.time_limit.as_secs()).unwrap_or(usize::MAX),
                    "second",
                );
                report
                    .add(
                        &FAILED,
                        origin.locate(place.as_ref()),
                        format!("the render did not end within {limit}"),
                    )
                    .hint("look for a loop that never ends, or raise `--time-limit`");
            }
            (RenderOutcome::UnfitData { misfits }, Some(data)) => {
                findings::report_misfits(&misfits, data, origin, report)
            }
            (RenderOutcome::UnfitData { misfits }, None) => {
                findings::report_unfit_sample(&misfits, origin, report)
            }
            (RenderOutcome::UnreadData { message, line }, Some(data)) => {
                findings::report_unread_data(&message, line, data, report);
            }
            _ => self.explain(
                failure("typy ended without a PDF, and without a reason".to_owned()),
                origin,
                report,
            ),
        }
    }

    fn finish(&self, mut report: Report, result: Option<(Vec<u8>, String)>) -> Rendered {
        report.attribute(FORMAT);
        report.settle(&self.levels, None);
        let (pdf, typy_version) = result.unzip();
        Rendered { pdf, typy_version, report }
    }
}

fn failure(message: String) -> RenderOutcome {
    let hint = "look in `template.py` for code that ends the process".to_owned();
    RenderOutcome::Failed(RenderFailure { message, hint: Some(hint), place: None })
}
