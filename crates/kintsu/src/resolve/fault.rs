//! A failure to get something, before it has a place in a manifest.

use manifest_core::{Location, Report, Rule};

/// Why a package could not be had. It is reported at the dependency that asked for it.
pub(super) struct ResolveFault {
    pub(super) rule: &'static Rule,
    pub(super) message: String,
    pub(super) hint: String,
}

impl ResolveFault {
    pub(super) fn new(
        rule: &'static Rule,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Self {
        Self { rule, message: message.into(), hint: hint.into() }
    }

    pub(super) fn report(self, place: Location, report: &mut Report) {
        report.add(self.rule, place, self.message).hint(self.hint);
    }
}
