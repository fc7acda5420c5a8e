//! Packing and signing. What `check` would fail is neither packed nor signed.

use std::path::{Path, PathBuf};

use manifest_core::files::{Access, View};
use manifest_core::{Report, Severity};
use manifest_crosspack::{Sidecar, SignError, SigningKey};

use crate::checker::Checker;
use crate::status::Status;

impl Checker<'_> {
    /// Checks the typy package in `folder`, and gives its archive if it passes. `output` is where
    /// the caller will write that.
    pub fn pack(&self, folder: &Path, output: &Path) -> (Option<Vec<u8>>, Report) {
        let (files, levels) = (View::of_package(self.files, folder), &self.settings.levels);
        let mut report = Report::default();
        let archive = manifest_typy::pack_under(&*files, folder, output, levels, &mut report);
        report.settle(levels, None);
        if self.status(&report) == Status::Passed { (archive, report) } else { (None, report) }
    }

    /// Checks the Crosspack manifests at or below `paths`, and gives their signatures if all pass.
    pub fn sign(&self, paths: &[PathBuf], key: &SigningKey) -> Result<Vec<Sidecar>, SignError> {
        let mut access = Access::default();
        access.trees = paths.to_vec();
        let least =
            if self.settings.warnings_as_errors { Severity::Warning } else { Severity::Error };
        manifest_crosspack::sign_under(&*View::new(self.files, &access), paths, key, &|report| {
            report.settle(&self.settings.levels, None);
            report.retain(|found| found.severity <= least);
            report.diagnostics().is_empty()
        })
    }

    /// Checks the Kintsu package in `folder`, and resolves it with `resolver` under these levels.
    #[cfg(feature = "fetch")]
    pub fn resolve(
        self,
        mut resolver: manifest_kintsu::resolve::Resolver,
        folder: &Path,
    ) -> manifest_kintsu::resolve::Outcome {
        resolver.levels = self.settings.levels;
        resolver.resolve(&*View::of_package(self.files, folder), folder)
    }
}
