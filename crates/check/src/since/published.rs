//! The release rules that hold in every registry: a published version stays, and stays as it is.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use manifest_core::release::{Releases, State};
use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, rules};
use rustc_hash::FxHashSet;

use super::lineage::Lineage;

/// The versions of one package in one registry.
struct PackageHistory<'p> {
    releases: &'p dyn Releases,
    before: Vec<State<'p>>,
    after: Vec<State<'p>>,
    /// Those of `after` that the change brought.
    arrived: Vec<State<'p>>,
    /// The earlier places of the versions that are still there, but can no longer be read.
    damaged: Vec<&'p Path>,
}

/// `judged` are the targets that the user asked about, before the change or after it.
pub(super) fn check(lineage: &Lineage<'_>, judged: &FxHashSet<&Path>) -> Report {
    let mut report = Report::default();
    // Each registry's root, and the one that it had.
    let roots = lineage.pairs().filter_map(|(old, new)| new.registry().zip(old?.registry()));
    let roots = BTreeSet::from_iter(roots);
    for package in packages(lineage, &roots) {
        let removed = package.compare(judged, &mut report);
        removed.iter().for_each(|old| package.report_removed(old, &mut report));
        package.check_newest(&removed, &mut report);
    }
    for &(new, old) in &roots {
        let mut members = lineage.after.iter().filter(|it| it.registry() == Some(new));
        if members.any(|it| judged.contains(it.target.path())) {
            lineage.releases.compare_registry(lineage.difference, [old, new], &mut report);
        }
    }
    check_steps(lineage, judged, &mut report);
    report.attribute(lineage.format);
    report
}

/// Has the format judge each version by the one that it was, or that it follows.
fn check_steps(lineage: &Lineage<'_>, judged: &FxHashSet<&Path>, report: &mut Report) {
    let kept = lineage.pairs().filter_map(|(old, new)| Some((old?, new)));
    for (old, new) in kept.chain(lineage.successions()) {
        if judged.contains(new.target.path())
            && let Some(before) = old.state(lineage.difference.before)
            && let Some(after) = new.state(lineage.difference.after)
            && before.release.name == after.release.name
        {
            lineage.releases.compare_step(&before, &after, report);
        }
    }
}

/// The packages that were in a registry before the change.
fn packages<'p>(
    lineage: &'p Lineage<'_>,
    roots: &BTreeSet<(&'p Path, &'p Path)>,
) -> Vec<PackageHistory<'p>> {
    let (releases, difference) = (lineage.releases, lineage.difference);
    let key = |it: State<'p>| Some((it.release.registry.as_deref()?, it.release.name.as_str()));
    let mut packages = BTreeMap::new();
    for old in lineage.before.iter().filter_map(|it| it.state(difference.before)) {
        let Some(key) = key(old) else { continue };
        let empty = PackageHistory {
            releases,
            before: vec![],
            after: vec![],
            arrived: vec![],
            damaged: vec![],
        };
        packages.entry(key).or_insert(empty).before.push(old);
    }
    for (old, new) in lineage.pairs() {
        let old = old.and_then(|it| it.state(difference.before));
        let Some(now) = new.state(difference.after) else {
            if let Some((old, package)) =
                old.and_then(|it| Some((it, packages.get_mut(&key(it)?)?)))
            {
                package.damaged.push(old.target.path());
            }
            continue;
        };
        // If the change moves `old/` to `new/`, a version in `new/` still counts under `old/`.
        let earlier = roots.iter().filter(|(root, _)| new.registry() == Some(root)).map(|it| it.1);
        let own = new.registry().into_iter().chain(old.and_then(key).map(|(root, _)| root));
        for root in BTreeSet::from_iter(earlier.chain(own)) {
            let Some(package) = packages.get_mut(&(root, &*now.release.name)) else { continue };
            package.after.push(now);
            if old.is_none_or(|it| it.release.version != now.release.version) {
                package.arrived.push(now);
            }
        }
    }
    packages.into_values().collect()
}

impl<'p> PackageHistory<'p> {
    fn order(&self, a: &State<'_>, b: &State<'_>) -> Ordering {
        self.releases.order(&a.release.version, &b.release.version)
    }

    /// Compares each published version with what it is now, and gives those that are gone.
    fn compare(&self, judged: &FxHashSet<&Path>, report: &mut Report) -> Vec<State<'p>> {
        let mut removed = Vec::new();
        for old in self.before.iter().filter(|old| !self.damaged.contains(&old.target.path())) {
            let same = self.after.iter().filter(|new| self.order(old, new).is_eq());
            let now = same.max_by_key(|new| new.target.path == old.target.path);
            if !judged.contains(now.unwrap_or(old).target.path()) {
                continue;
            }
            let mut own = Report::default();
            if let Some(now) = now {
                self.releases.compare(old, now, &mut own);
            }
            // Whether it is published takes a whole check to say, so that is asked last.
            if (now.is_none() || !own.diagnostics().is_empty()) && self.releases.is_published(old) {
                report.merge(own);
                if now.is_none() {
                    removed.push(*old);
                }
            }
        }
        removed
    }

    fn report_removed(&self, old: &State<'_>, report: &mut Report) {
        let (name, version) = (quote(&old.release.name), quote(&old.release.version));
        let message = format!("the published version {version} of {name} was removed");
        let found = report.add(&rules::REMOVED_VERSION, Location::file(&old.target.path), message);
        found.hint("put it back, since a pin or a dependency on it no longer resolves");
        if let Some(higher) = self.arrived.iter().find(|new| self.order(new, old).is_gt()) {
            found.severity(Severity::Note).message +=
                &format!(", and {} arrives", quote(&higher.release.version));
        }
    }

    fn check_newest(&self, removed: &[State<'p>], report: &mut Report) {
        let [now, was] =
            [&self.after[..], removed].map(|all| all.iter().max_by(|a, b| self.order(a, b)));
        let Some((newest, highest)) = now.zip(was) else { return };
        // A version that cannot be read may be the newest.
        if self.damaged.is_empty() && self.order(newest, highest).is_lt() {
            let [now, was] = [newest, highest].map(|it| quote(&it.release.version));
            let name = quote(&newest.release.name);
            let message = format!("the newest version of {name} is now {now}, and was {was}");
            (report.add(&rules::LOWER_VERSION, newest.release.place.clone(), message))
                .hint(format!("put {was} back, or publish a higher version with `manifest bump`"));
        }
    }
}
