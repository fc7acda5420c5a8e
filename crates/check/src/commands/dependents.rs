//! What a new version does to the packages around it.

use std::path::Path;

use manifest_core::files::{Memory, Overlay, View, parent_of};
use manifest_core::{Format, Reading, Report, Severity, Survey};

use crate::baseline::Baseline;
use crate::checker::Checker;
use crate::request::Request;
use crate::versions;

impl Checker<'_> {
    /// The findings, as warnings, that `changes` to `package` bring to other packages of `format`.
    ///
    /// Those are looked for in its repository or else the working directory, and beside it.
    pub(super) fn broken_dependents(
        &self,
        format: &dyn Format,
        package: &Path,
        changes: &Memory,
    ) -> Report {
        let checker = self.with_options(|options| {
            options.only = Some(format.name().to_owned());
            options.downloads = None;
        });
        let here = &*self.settings.working_directory;
        let root = match Survey::new(self.files).repository_of(package) {
            Some(repository) => repository,
            None if package.starts_with(here) => here,
            None => package,
        };
        let mut paths = vec![root.to_owned(), package.to_owned()];
        let beside = versions::on_shelves(format, self.files, &[parent_of(package).to_owned()]);
        paths.extend(beside.into_iter().map(|target| target.path));

        let selection = checker.select(self.files, &Request::by_user(paths, Reading::Strict));
        let before = View::new(self.files, &selection.access);
        let mut baseline = Baseline::default();
        baseline.remember(&checker.findings_apart(&*before, &selection).report);
        let mut after = checker.findings_apart(&Overlay::new(&*before, changes), &selection).report;
        baseline.leave_out_existing(&mut after);

        let mut report = Report::default();
        for found in after.diagnostics() {
            // The package's own findings are reported already.
            let path = found.location.path();
            let is_own = path == package || parent_of(path) == package;
            if !is_own && found.severity <= Severity::Warning {
                let message = format!("after this bump, {}", found.message);
                let warning = report.add(found.rule, found.location.clone(), message);
                warning.severity(Severity::Warning).hint = found.hint.clone();
            }
        }
        report.attribute(format.name());
        report
    }
}
