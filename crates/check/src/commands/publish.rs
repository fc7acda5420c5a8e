//! Packing and signing. What `check` would fail is neither packed nor signed.

use std::path::{Path, PathBuf};

use manifest_core::files::{Access, View};
use manifest_core::{Report, Severity, Survey};
use manifest_crosspack::{Crosspack, Sidecar, SignError, SigningKey};
use manifest_typy::{Packed, Packer};

use crate::checker::Checker;
use crate::filter::Ignoring;
use crate::status::Status;

impl Checker<'_> {
    /// Checks the typy package in `folder`, and gives its archive if it passes. `output` is where
    /// the caller will write that.
    pub fn pack(&self, folder: &Path, output: &Path) -> (Option<Vec<u8>>, Report) {
        let Packed { archive, report, .. } = self.packed(folder, output);
        (archive, report)
    }

    /// Like [`Checker::pack`], with what the archive holds. What git ignores is left out.
    pub fn packed(&self, folder: &Path, output: &Path) -> Packed {
        let files = View::of_package(self.files, folder);
        let survey = Survey::new(&*files);
        let ignoring = Ignoring::new(&survey, self.settings.tracked_files, None).with_local_lists();
        let mut filter = ignoring.filter(folder, &[]);
        // A package that is ignored as a whole, as in a build folder, is no part of that repository.
        if filter.is_ignored(&folder.join("manifest.json"), false) {
            filter.forget_folders_above();
        }
        let is_ignored = |path: &Path| !filter.reaches(path, false);
        let mut packer = Packer::new(&self.settings.levels);
        packer.is_ignored = &is_ignored;
        let mut packed = packer.pack(&*files, folder, output);
        if self.status(&packed.report) != Status::Passed {
            packed.archive = None;
        }
        packed
    }

    /// Checks the Crosspack manifests at or below `paths`, and gives their signatures if all pass.
    pub fn sign(&self, paths: &[PathBuf], key: &SigningKey) -> Result<Vec<Sidecar>, SignError> {
        let mut access = Access::default();
        access.trees = paths.to_vec();
        let least =
            if self.settings.warnings_as_errors { Severity::Warning } else { Severity::Error };
        let mut crosspack = Crosspack::default();
        crosspack.oldest_client = self.settings.all_options().oldest_client;
        crosspack.sign(&*View::new(self.files, &access), paths, key, &|report| {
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
