//! The releases that cannot be used, for which older ones are tried.

use std::collections::BTreeMap;

use manifest_core::words::quote;
use manifest_core::{Report, Severity};
use pubgrub::External;
use semver::Version;

use super::conflict::{self, Proof};
use super::universe::Universe;
use super::{fetched, settings};

/// What is wrong with each, by name and version.
#[derive(Default)]
pub(super) struct SetAside(BTreeMap<String, BTreeMap<Version, Report>>);

impl SetAside {
    /// Whether `faults` lie in one release, and not in a server or the lockfile.
    pub(super) fn covers(faults: &Report) -> bool {
        let own = [&fetched::UNUSABLE, &settings::UNKNOWN_REGISTRY];
        faults.has_errors() && faults.diagnostics().iter().all(|found| own.contains(&found.rule))
    }

    pub(super) fn insert(&mut self, name: &str, version: &Version, faults: Report) {
        self.0.entry(name.to_owned()).or_default().insert(version.clone(), faults);
    }

    pub(super) fn contains(&self, name: &str, version: &Version) -> bool {
        self.0.get(name).is_some_and(|versions| versions.contains_key(version))
    }

    /// Reports the newest release of each name that `proof` misses. Gives whether there is one.
    pub(super) fn explain(mut self, proof: &Proof, report: &mut Report) -> bool {
        let missed = conflict::premises(proof).into_iter().filter_map(|premise| match premise {
            External::Custom(name, ..) => self.0.remove(name)?.pop_last(),
            _ => None,
        });
        missed.map(|(_, faults)| report.merge(faults)).count() > 0
    }

    /// Warns of each package in `chosen` that would otherwise be newer.
    pub(super) fn warn(
        self,
        chosen: &BTreeMap<String, usize>,
        universe: &Universe<'_>,
        report: &mut Report,
    ) {
        for (name, mut versions) in self.0 {
            let Some(used) = chosen.get(&name).map(|it| &universe.members[*it].version) else {
                continue;
            };
            let Some((newest, faults)) = versions.pop_last().filter(|(it, _)| it > used) else {
                continue;
            };
            report.adopt(faults, |found| {
                let hint = format!("{} {used} is used in place of {newest}", quote(&name));
                found.severity(Severity::Warning).hint(hint);
                true
            });
        }
    }
}
