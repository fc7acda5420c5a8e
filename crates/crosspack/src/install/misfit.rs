//! Values that are valid by themselves, but do not fit the rest of their manifest.
//!
//! A template's value misfits in each release that takes it over, and is still only one mistake.

use manifest_core::words::quote;
use manifest_core::{Fix, Location, Report, Rule, Severity, Source};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::clients::OldestClient;

/// One value that does not fit.
pub(crate) struct Misfit {
    rule: &'static Rule,
    place: Location,
    message: String,
    hint: String,
    pub(super) severity: Severity,
    /// What it does not fit, and a few words on that.
    other: Option<(Location, String)>,
    /// The string that would fit in its place.
    pub(super) fitting: Option<String>,
    /// Whether it is only a warning because newer clients may get by.
    pub(super) fails_older_clients: bool,
}

impl Misfit {
    pub(super) fn new(
        rule: &'static Rule,
        place: Location,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Self {
        let (message, hint) = (message.into(), hint.into());
        Self {
            rule,
            place,
            message,
            hint,
            severity: rule.severity,
            other: None,
            fitting: None,
            fails_older_clients: false,
        }
    }

    /// Makes it an error if `client` fails on it.
    pub(crate) fn hold_to(&mut self, client: OldestClient<'_>) {
        if self.fails_older_clients {
            self.severity = Severity::Error;
            self.message += &format!("; {}", client.fails());
        }
    }

    pub(super) fn against(self, other: Location, label: impl Into<String>) -> Self {
        Self { other: Some((other, label.into())), ..self }
    }

    pub(crate) fn report(self, report: &mut Report) {
        let found = report.add(self.rule, self.place.clone(), self.message);
        found.severity(self.severity).hint(self.hint);
        if let Some((other, label)) = self.other {
            found.label(other, label);
        }
        if let (Some(fitting), Some(file), Some(span)) =
            (self.fitting, self.place.source(), self.place.span())
        {
            found.unsafe_fix(
                format!("Write {}", quote(&fitting)),
                Fix::replace_string(file, span, &fitting),
            );
        }
    }
}

/// Reports the `misfits` of all the `releases` of a package, and each value of its `template` once.
pub(crate) fn report_once(
    misfits: Vec<Misfit>,
    template: &Source,
    releases: usize,
    report: &mut Report,
) {
    let (inherited, own): (Vec<_>, Vec<_>) =
        misfits.into_iter().partition(|misfit| misfit.place.path() == template.path());
    for misfit in own {
        misfit.report(report);
    }
    let value = |misfit: &Misfit| (misfit.place.span(), misfit.rule.code);
    let mut agreeing: FxHashMap<_, usize> = FxHashMap::default();
    for misfit in &inherited {
        *agreeing.entry((value(misfit), misfit.fitting.clone())).or_default() += 1;
    }
    let mut reported = FxHashSet::default();
    for mut misfit in inherited {
        if reported.insert(value(&misfit)) {
            // A name that fits one release could break another that works now.
            if agreeing[&(value(&misfit), misfit.fitting.clone())] != releases {
                misfit.fitting = None;
            }
            misfit.report(report);
        }
    }
}
