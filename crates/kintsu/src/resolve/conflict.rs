//! Explains why no choice of versions works.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use manifest_core::words::{list, quote};
use manifest_core::{Report, declare_rules};
use pubgrub::{DerivationTree, External, Ranges};
use semver::Version;

use super::universe::{Listing, MemberHome, Need, Universe, UniverseMember};
use crate::Fit;
use crate::graph::shape::CONFLICT;

declare_rules! {
    NO_MATCH = Rule::error("kintsu/no-matching-version", "No version of a package meets a requirement.")
        .why("The registry lacks the package or that version, or it is yanked.")
        .conditional();
}

/// The most requirements that one finding shows.
const SHOWN: usize = 32;

pub(super) type Proof = DerivationTree<String, Ranges<Version>, String>;

/// A requirement, and who made it.
type Demand<'d> = (&'d UniverseMember, &'d Need);

/// Reports every need of the members so far that nothing meets. Gives `None` if there is one.
pub(super) fn check_each_alone(universe: &Universe<'_>, report: &mut Report) -> Option<()> {
    let demands = universe
        .members
        .iter()
        .flat_map(|member| member.needs.iter().map(move |need| (member, need)));
    let hopeless = demands.filter(|(_, need)| {
        universe.listing_for(need).is_some() && universe.admitted(need, true).is_empty()
    });
    let count = hopeless.map(|demand| report_demands(&[demand], universe, report)).count();
    (count == 0).then_some(())
}

pub(super) struct Conflict<'c> {
    universe: &'c Universe<'c>,
    /// The demands on each name that the proof is about; the likeliest culprit first.
    suspects: Vec<(&'c str, Vec<Demand<'c>>)>,
}

impl<'c> Conflict<'c> {
    pub(super) fn new(proof: &Proof, universe: &'c Universe<'c>) -> Self {
        let needed = premises(proof).into_iter().filter_map(|premise| match premise {
            External::FromDependencyOf(_, _, name, _) => Some(name.as_str()),
            _ => None,
        });
        let involved: BTreeSet<_> = needed.collect();
        let mut demands: BTreeMap<&str, Vec<Demand<'_>>> = BTreeMap::new();
        for member in &universe.members {
            for need in member.needs.iter().filter(|need| involved.contains(need.name())) {
                demands.entry(need.name()).or_default().push((member, need));
            }
        }
        let mut suspects = Vec::from_iter(demands);
        suspects.sort_by_cached_key(|(name, demands)| guilt(name, demands, universe));
        Self { universe, suspects }
    }

    /// A name outside `done` for which reading bare numbers with a `^` admits more versions.
    pub(super) fn easier_as_caret(&self, done: &HashSet<String>) -> Option<&'c str> {
        let widens = |(_, need): &Demand<'_>| {
            self.universe.admitted(need, true) != self.universe.admitted(need, false)
        };
        let mut suspects = self.suspects.iter();
        suspects
            .find(|(name, demands)| !done.contains(*name) && demands.iter().any(widens))
            .map(|(name, _)| *name)
    }

    pub(super) fn report(&self, report: &mut Report) {
        if let Some((_, demands)) = self.suspects.first() {
            report_demands(demands, self.universe, report);
        }
    }
}

/// The facts on which `proof` rests.
pub(super) fn premises(proof: &Proof) -> Vec<&External<String, Ranges<Version>, String>> {
    let (mut premises, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![proof]);
    while let Some(step) = waiting.pop() {
        match step {
            DerivationTree::External(premise) => premises.push(premise),
            DerivationTree::Derived(derived)
                if derived.shared_id.is_none_or(|id| seen.insert(id)) =>
            {
                waiting.extend([&*derived.cause1, &*derived.cause2]);
            }
            _ => {}
        }
    }
    premises
}

/// Least for a name of which no version suits every dependent, whichever versions those have; then
/// for one whose dependents clash only in some of their versions.
fn guilt(name: &str, demands: &[Demand<'_>], universe: &Universe<'_>) -> (bool, bool) {
    let admitted: Vec<_> =
        demands.iter().map(|(owner, need)| (owner.name(), universe.admitted(need, true))).collect();
    let owners: HashSet<_> = admitted.iter().map(|(owner, _)| owner).collect();
    let content =
        |version| admitted.iter().filter(move |(_, versions)| versions.contains(&version));
    let versions = universe.versions(name);
    let suits_each = versions
        .iter()
        .any(|it| content(*it).map(|(owner, _)| owner).collect::<HashSet<_>>() == owners);
    let suits_all =
        owners.len() == 1 || versions.iter().any(|it| content(*it).count() == admitted.len());
    (suits_each, suits_all)
}

fn report_demands(demands: &[Demand<'_>], universe: &Universe<'_>, report: &mut Report) {
    let [(owner, need), others @ ..] = demands else { return };
    let name = quote(need.name());
    let mut clauses: Vec<_> =
        demands.iter().take(SHOWN).map(|demand| clause(demand, universe)).collect();
    clauses.extend((demands.len() > SHOWN).then(|| format!("and {} more", demands.len() - SHOWN)));
    let clauses = clauses.join("; ");
    let is_hopeless = demands.iter().all(|(_, need)| universe.admitted(need, true).is_empty());
    let (rule, message, hint) = match universe.listing_for(need) {
        Some(Listing { registry, releases, .. }) if releases.is_empty() => {
            let message =
                format!("the registry {} has no package {name}: {clauses}", quote(&registry.base));
            (&NO_MATCH, message, "check the name, and the key `registry`".to_owned())
        }
        Some(Listing { releases, .. }) if is_hopeless => {
            let fits = |version: &&Version| {
                need.dependency
                    .requirement
                    .as_ref()
                    .is_some_and(|it| it.fit(version) != Fit::Failed)
            };
            let hint = match releases.keys().rfind(fits) {
                Some(yanked) => {
                    format!("{yanked} would fit, but it is yanked; require another version")
                }
                None => format!(
                    "the registry has {}",
                    list(releases.keys().rev().map(Version::to_string), "and")
                ),
            };
            (&NO_MATCH, format!("no version of {name} fits: {clauses}"), hint)
        }
        _ => {
            let hint = match has_rivals(need, universe) {
                true => {
                    format!("list {name} in your own manifest, with the registry to take it from")
                }
                false => "change one of them, so that one version meets them all".to_owned(),
            };
            (&CONFLICT, format!("no version of {name} meets every requirement: {clauses}"), hint)
        }
    };
    let found = report.add(rule, owner.place_of(&need.dependency), message).hint(hint);
    for (owner, need) in others.iter().take(SHOWN) {
        found.label(
            owner.place_of(&need.dependency),
            format!("required by {} {}", quote(owner.name()), owner.version),
        );
    }
}

fn clause((owner, need): &Demand<'_>, universe: &Universe<'_>) -> String {
    let mut parts = Vec::from_iter(
        need.dependency.requirement.iter().map(|it| format!("requires {}", quote(it.to_string()))),
    );
    parts.extend(need.pinned.map(|member| &universe.members[member]).map(
        |member| match member.home {
            MemberHome::Git(_) => format!("takes {} from git", member.version),
            _ => format!("takes {} from a path", member.version),
        },
    ));
    let listing = if has_rivals(need, universe) { universe.listing_for(need) } else { None };
    let from = listing.map(|it| format!(" from {}", quote(&it.registry.base))).unwrap_or_default();
    format!("{} {} {}{from}", quote(owner.name()), owner.version, parts.join(" and "))
}

/// Whether several registries that were asked have a package of this name.
fn has_rivals(need: &Need, universe: &Universe<'_>) -> bool {
    universe.listings(need.name()).iter().filter(|it| !it.releases.is_empty()).count() > 1
}
