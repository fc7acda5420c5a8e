//! Describing and staging, which work on exactly one package.

use std::path::Path;

use manifest_core::files::relative;
use manifest_core::words::quote;
use manifest_core::{Description, Format, Installed, Refusal, Report, Target, TargetKind};
use manifest_download::NOT_VERIFIED;

use crate::checker::Checker;
use crate::selection::Selection;
use crate::status::Status;

/// The outcome of [`Checker::stage`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Staged {
    /// What the check found.
    pub report: Report,
    /// What was written; `None` if the check failed, or a download was not at hand.
    pub installed: Option<Installed>,
}

impl Checker<'_> {
    /// The one package in `selection`, or the one that was named itself.
    pub fn only_package<'s>(&self, selection: &'s Selection) -> Result<&'s Target, Refusal> {
        let named = selection.named().first().map_or(Path::new(""), |named| &named.path);
        let shown = |path| quote(relative(path, &self.settings.working_directory));
        let packages = selection.targets().iter().filter(|it| it.kind == TargetKind::Package);
        let packages: Vec<_> = packages.collect();
        match (packages.iter().find(|package| package.path == named), &packages[..]) {
            (Some(package), _) | (None, [package]) => Ok(package),
            (None, []) => Err(Refusal::new(format!("{} holds no package", shown(named)))),
            (None, [first, ..]) => {
                Err(Refusal::new(format!("{} holds several packages", shown(named)))
                    .hint(format!("name one, such as {}", shown(&first.path))))
            }
        }
    }

    /// The model of `package` and what follows from it, unless it cannot be read at all.
    pub fn describe(&self, selection: &Selection, package: &Target) -> Option<Description> {
        self.format_of(package)?.describe(&*self.files_of(selection), &package.path)
    }

    /// Checks the one package in `selection` with its downloads and, if it passes, fills the empty
    /// folder `into` on disk with what installing it gives.
    pub fn stage(&self, selection: &Selection, into: &Path) -> Result<Staged, Refusal> {
        let (package, files) = (self.only_package(selection)?, self.files_of(selection));
        // Nothing is downloaded for a manifest that fails anyway.
        let offline = self.with_options(|options| options.downloads = None);
        let mut report = offline.findings(&*files, selection).report;
        if !report.has_errors() {
            report = self.check(selection);
        }
        let is_verified = report.skipped().all(|(kind, _)| kind != NOT_VERIFIED);
        let mut installed = None;
        if is_verified
            && self.status(&report) == Status::Passed
            && let Some(format) = self.format_of(package)
        {
            installed = Some(format.stage(&*files, package, into)?);
        }
        Ok(Staged { report, installed })
    }

    pub(crate) fn format_of(&self, target: &Target) -> Option<&dyn Format> {
        self.formats().into_iter().find(|format| format.name() == target.format)
    }
}
