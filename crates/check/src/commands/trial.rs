//! Checking a package before it is written.

use std::path::Path;

use manifest_core::files::{Memory, Overlay};
use manifest_core::{Files, Format, Reading, Report};

use crate::checker::Checker;
use crate::request::Request;

impl Checker<'_> {
    /// Checks the package that is or holds `path`, as it would be with `changes`. It cannot be signed yet.
    pub(super) fn tried(
        &self,
        format: &dyn Format,
        changes: &Memory,
        path: &Path,
        files: &dyn Files,
    ) -> Report {
        let checker = self.with_options(|options| {
            options.only = Some(format.name().to_owned());
            options.allow_unsigned = true;
        });
        let after = Overlay::new(files, changes);
        let request = Request::by_user(vec![path.to_owned()], Reading::Named);
        let mut selection = checker.select(&after, &request);
        selection.found.retain(|target| path.starts_with(&target.path));
        let mut report = Report::default();
        // No fix has been tried, and the files are not there to be fixed.
        report.adopt(checker.findings(&after, &selection).report, |found| {
            found.fix(None).fix_withheld = None;
            true
        });
        report
    }
}
