//! Chooses the versions, with PubGrub.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Bound;

use manifest_core::{Report, order};
use pubgrub::{
    Dependencies, DependencyProvider, PackageResolutionStatistics, PubGrubError, Ranges,
};
use semver::Version;

use super::conflict::{self, Conflict};
use super::set_aside::SetAside;
use super::universe::{ROOT, Supply, Universe, UniverseMember};

/// Gives the member that is chosen for each name, the root included.
pub(super) fn solve(
    universe: &mut Universe<'_>,
    report: &mut Report,
) -> Option<BTreeMap<String, usize>> {
    universe.list_certain_needs(report)?;
    conflict::check_each_alone(universe, report)?;

    let root = (universe.members[ROOT].name().to_owned(), universe.members[ROOT].version.clone());
    let (mut as_caret, mut set_aside) = (HashSet::new(), SetAside::default());
    loop {
        let known = universe.members.len();
        let provider = Provider {
            ranks: ranks(universe),
            as_caret: &as_caret,
            state: RefCell::new((universe, &mut set_aside, report)),
        };
        let result = match pubgrub::resolve(&provider, root.0.clone(), root.1.clone()) {
            Ok(chosen) => Ok(chosen),
            Err(PubGrubError::NoSolution(proof)) => Err(proof),
            Err(_) => return None,
        };
        match result {
            // What was downloaded on the way tells more about which package to decide first.
            Ok(_) if universe.members.len() > known => {}
            Ok(chosen) => {
                let member = |(name, version): (String, Version)| {
                    universe.member(&name, &version).map(|it| (name, it))
                };
                let chosen = chosen.into_iter().map(member).collect::<Option<_>>()?;
                if !universe.mark_unwanted(&chosen) {
                    set_aside.warn(&chosen, universe, report);
                    return Some(chosen);
                }
            }
            Err(proof) => {
                let conflict = Conflict::new(&proof, universe);
                let Some(name) = conflict.easier_as_caret(&as_caret) else {
                    if !set_aside.explain(&proof, report) {
                        conflict.report(report);
                    }
                    return None;
                };
                as_caret.insert(name.to_owned());
            }
        }
    }
}

/// Puts dependents before their dependencies, so that a dependent is lowered only as a last resort.
fn ranks(universe: &Universe<'_>) -> HashMap<String, usize> {
    let mut by_name: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, member) in universe.members.iter().enumerate() {
        by_name.entry(member.name()).or_default().push(index);
    }
    let targets = |member: &UniverseMember| {
        member
            .needs
            .iter()
            .rev()
            .filter_map(|need| by_name.get(need.name()))
            .flatten()
            .copied()
            .collect()
    };
    let edges: Vec<_> = universe.members.iter().map(targets).collect();
    let order = order::dependents_first(&edges, [ROOT], |_| {}).into_iter().enumerate();
    order.map(|(rank, member)| (universe.members[member].name().to_owned(), rank)).collect()
}

struct Provider<'p, 'u> {
    state: RefCell<(&'p mut Universe<'u>, &'p mut SetAside, &'p mut Report)>,
    ranks: HashMap<String, usize>,
    /// The names for which three bare numbers are read with a `^`.
    as_caret: &'p HashSet<String>,
}

/// A failure that is in the report already.
#[derive(Debug, thiserror::Error)]
#[error("a package could not be fetched")]
struct Reported;

impl DependencyProvider for Provider<'_, '_> {
    type P = String;
    type V = Version;
    type VS = Ranges<Version>;
    type M = String;
    type Priority = (bool, bool, Reverse<usize>, Reverse<String>);
    type Err = Reported;

    /// What is fixed is decided first, and then what the lockfile holds.
    fn prioritize(
        &self,
        name: &String,
        _: &Self::VS,
        _: &PackageResolutionStatistics,
    ) -> Self::Priority {
        let universe = &self.state.borrow().0;
        let is_pinned = matches!(universe.offers.get(name), Some(Supply::Pinned(_)));
        let rank = self.ranks.get(name).copied().unwrap_or(usize::MAX);
        (is_pinned, universe.locked_version(name).is_some(), Reverse(rank), Reverse(name.clone()))
    }

    fn choose_version(&self, name: &String, range: &Self::VS) -> Result<Option<Version>, Reported> {
        let universe = &self.state.borrow().0;
        let fitting =
            universe.versions(name).into_iter().filter(|version| range.contains(*version));
        Ok(fitting
            .max_by_key(|version| (universe.locked_version(name) == Some(version), *version))
            .cloned())
    }

    fn get_dependencies(
        &self,
        name: &String,
        version: &Version,
    ) -> Result<Dependencies<String, Self::VS, String>, Reported> {
        let (universe, set_aside, report) = &mut *self.state.borrow_mut();
        if set_aside.contains(name, version) {
            return Ok(Dependencies::Unavailable(String::new()));
        }
        let mut faults = Report::default();
        let member = universe.load(name, version, &mut faults);
        let member = member.filter(|member| universe.list_needs(*member, &mut faults).is_some());
        if SetAside::covers(&faults) {
            set_aside.insert(name, version, faults);
            return Ok(Dependencies::Unavailable(String::new()));
        }
        report.merge(faults);
        let member = member.ok_or(Reported)?;
        let constraints = universe.members[member].needs.iter().map(|need| {
            // SemVer's rule for pre-releases makes a requirement no interval, so versions are listed.
            let versions = universe.admitted(need, self.as_caret.contains(need.name())).into_iter();
            let range =
                versions.map(|it| (Bound::Included(it.clone()), Bound::Included(it.clone())));
            (need.name().to_owned(), range.collect())
        });
        Ok(Dependencies::Available(constraints.collect()))
    }
}
