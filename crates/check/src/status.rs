use manifest_core::{Report, Severity, rules};

/// How a run ended. The numbers are the command's exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// No errors.
    Passed = 0,
    /// Errors, or warnings that count as errors.
    Faults = 1,
    /// Something could not be checked, through no fault of a package.
    CouldNotRun = 2,
}

impl Status {
    /// The status that a settled `report` calls for.
    pub fn of(report: &Report, warnings_as_errors: bool) -> Self {
        let mut errors = report.diagnostics().iter().filter(|found| found.is_error());
        if errors.any(|error| error.rule.code == rules::UNREADABLE.code) {
            Self::CouldNotRun
        } else if report.has_errors() || warnings_as_errors && report.count(Severity::Warning) > 0 {
            Self::Faults
        } else {
            Self::Passed
        }
    }
}
