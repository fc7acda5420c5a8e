//! Whether a variable is evaluated, which decides how grave its faults are.

use manifest_core::{Diagnostic, Location, Report, Rule, declare_rules};

declare_rules! {
    DORMANT_FAULT = Rule::warning("espanso/dormant-fault", "A variable that no match evaluates would fail if one did.")
        .why("The package works as it is, but the first match to use the variable will fail.")
        .example(
            "package.yml",
            "global_vars:\n  - {name: team, type: echo}",
            "global_vars:\n  - {name: team, type: echo, params: {echo: Support}}",
        );
}

/// Whether any match evaluates a variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Evaluated,
    Dormant,
}

impl Use {
    /// Reports a fault that makes the variable fail when it is evaluated.
    pub(super) fn fail<'r>(
        self,
        rule: &'static Rule,
        place: Location,
        message: String,
        report: &'r mut Report,
    ) -> &'r mut Diagnostic {
        match self {
            Self::Evaluated => report.add(rule, place, message),
            Self::Dormant => report.add(&DORMANT_FAULT, place, message + " (no match uses it yet)"),
        }
    }
}
