//! Compares a lockfile with the manifests that it was made from.

use std::collections::{BTreeMap, HashMap, HashSet};

use manifest_core::words::quote;
use manifest_core::{Diagnostic, Files, Report, Span, declare_rules};

use super::model::{Locked, LockedNeed, Lockfile};
use super::sources;
use crate::graph::{Graph, PackageNode};
use crate::loaded::Loaded;
use crate::{Dependency, Fit, Origin, names};

declare_rules! {
    STALE = Rule::warning("kintsu/stale-lockfile", "The lockfile no longer agrees with the manifests.")
        .why("It does not pin what is built. The compiler rewrites it without a word, and leaves \
              out the dependencies that no schema imports.");
}

const REFRESH: &str = "run `manifest kintsu resolve --lock`";

pub(crate) fn check_freshness(
    lockfile: &Lockfile,
    graph: &Graph,
    root: usize,
    files: &dyn Files,
    report: &mut Report,
) {
    let entries =
        lockfile.packages.iter().flat_map(|it| names::spellings(&it.name).map(|name| (name, it)));
    let mut comparison = Comparison { lockfile, entries: entries.collect(), report };
    comparison.compare_root(&graph.nodes[root].package);

    // Only packages with an entry are followed, so the work is bounded by the lockfile's size.
    let (mut needed, mut seen, mut waiting) = (Vec::new(), HashSet::from([root]), vec![root]);
    let mut askers: BTreeMap<&str, (&Locked, Vec<Asker<'_>>)> = BTreeMap::new();
    while let Some(index) = waiting.pop() {
        let PackageNode { package, targets, .. } = &graph.nodes[index];
        for (dependency, target) in package.manifest.dependencies.iter().zip(targets) {
            let local = target.map(|target| &graph.nodes[target].package);
            let Some(entry) = comparison.compare(dependency, package, local) else { continue };
            needed.push((entry, local.is_some()));
            askers.entry(&entry.name).or_insert((entry, Vec::new())).1.push((dependency, package));
            waiting.extend(target.filter(|target| seen.insert(*target)));
        }
    }
    let needed_by_fetched = comparison.follow_entries(needed);
    for (entry, askers) in askers.into_values() {
        let is_shared = needed_by_fetched.contains(entry.name.as_str());
        comparison.compare_source(entry, &askers, &graph.nodes[root].package, is_shared, files);
    }
}

/// A dependency, and the package that has it.
type Asker<'a> = (&'a Dependency, &'a Loaded);

struct Comparison<'c> {
    lockfile: &'c Lockfile,
    /// By namespace, which is how entries name each other.
    entries: HashMap<String, &'c Locked>,
    report: &'c mut Report,
}

impl<'c> Comparison<'c> {
    fn add(&mut self, span: Span, message: String) -> &mut Diagnostic {
        self.report.add(&STALE, self.lockfile.file.at(span), message).hint(REFRESH)
    }

    fn compare_root(&mut self, package: &Loaded) {
        let (locked, own) = (&self.lockfile.root, &package.manifest.package);
        if let Some(name) = own.name.as_ref().filter(|name| name.value != locked.name.value) {
            self.add(
                locked.name.span,
                format!(
                    "the lockfile is for {}, but the package is {}",
                    quote(&*locked.name),
                    quote(&**name)
                ),
            );
        } else {
            self.compare_version(locked, package);
        }
    }

    fn compare_version(&mut self, locked: &Locked, package: &Loaded) {
        let version = package.manifest.package.version.as_ref();
        let Some(version) = version.filter(|version| version.value != locked.version.value) else {
            return;
        };
        let message = format!(
            "{} is locked at {}, but is now at {}",
            quote(&*locked.name),
            *locked.version,
            **version
        );
        self.add(locked.version.span, message).label(package.file.at(version.span), "its version");
    }

    /// Gives the entry for a dependency of `owner`. `local` is the package at its path.
    fn compare(
        &mut self,
        dependency: &Dependency,
        owner: &Loaded,
        local: Option<&Loaded>,
    ) -> Option<&'c Locked> {
        let name = &dependency.name;
        let Some(locked) = self.entries.get(&names::namespace(name)).copied() else {
            if dependency.origin.is_some() && name.value != self.lockfile.root.name.value {
                self.report
                    .add(
                        &STALE,
                        self.lockfile.file.whole(),
                        format!("the lockfile has no entry for {}", quote(&**name)),
                    )
                    .label(owner.file.at(name.span), "it is needed here")
                    .hint(format!("{REFRESH}, or remove the dependency if it is unused"));
            }
            return None;
        };
        if let Some(local) = local {
            self.compare_version(locked, local);
        } else if let Some(requirement) = &dependency.requirement
            && requirement.fit(&locked.version) == Fit::Failed
        {
            let wanted = quote(requirement.to_string());
            let message = format!(
                "{} is locked at {}, which does not meet {wanted}",
                quote(&**name),
                *locked.version
            );
            self.add(locked.version.span, message)
                .label(owner.file.at(requirement.span), "the requirement");
        }
        Some(locked)
    }

    /// Any one asker may supply the source, and so may a fetched package if `is_shared`. Only the
    /// root's own path or commit always wins.
    fn compare_source(
        &mut self,
        locked: &Locked,
        askers: &[Asker<'_>],
        root: &Loaded,
        is_shared: bool,
        files: &dyn Files,
    ) {
        let wins = |(dependency, owner): &&Asker<'_>| {
            std::ptr::eq(*owner, root)
                && matches!(dependency.origin, Some(Origin::Git { .. } | Origin::Path(_)))
        };
        let suppliers = match askers.iter().find(wins) {
            Some(winner) => std::slice::from_ref(winner),
            None if is_shared => return,
            None => askers,
        };
        let folders = Vec::from_iter(askers.iter().map(|(_, owner)| &*owner.folder));
        let departures =
            suppliers.iter().map(|it| sources::departure(&locked.source, *it, &folders, files));
        let departures = departures.collect::<Option<Vec<_>>>().unwrap_or_default();
        if let Some((departure, (dependency, owner))) = departures.first().zip(suppliers.first()) {
            self.add(locked.source.span, format!("{} is locked {departure}", quote(&*locked.name)))
                .label(owner.file.at(dependency.name.span), "it is needed here");
        }
    }

    /// The entry that `need` of the entry `owner` leads to.
    fn entry_for(&mut self, need: &LockedNeed, owner: &Locked) -> Option<&'c Locked> {
        let found = self.entries.get(&*need.namespace).copied();
        let is_root =
            names::spellings(&self.lockfile.root.name).into_iter().any(|it| it == *need.namespace);
        let wanted = match (found, &need.version) {
            (Some(found), Some(version)) if *found.version != *version => {
                format!("{} {version}", quote(&*found.name))
            }
            (None, _) if !is_root => quote(&*need.namespace),
            _ => return found,
        };
        let message = format!("{} depends on {wanted}, which has no entry", quote(&*owner.name));
        self.add(need.namespace.span, message);
        found
    }

    /// Follows the entries of fetched packages, and gives the names that those depend on. `needed`
    /// also says whether a package's own manifest has told what it depends on.
    fn follow_entries(&mut self, mut needed: Vec<(&'c Locked, bool)>) -> HashSet<&'c str> {
        let local: HashSet<_> = needed.iter().filter(|it| it.1).map(|it| it.0.name.span).collect();
        let (mut reached, mut shared) = (HashSet::new(), HashSet::new());
        while let Some((locked, _)) = needed.pop() {
            if reached.insert(locked.name.span) && !local.contains(&locked.name.span) {
                for next in locked.dependencies.iter().filter_map(|it| self.entry_for(it, locked)) {
                    shared.insert(next.name.as_str());
                    needed.push((next, false));
                }
            }
        }
        for locked in self.lockfile.packages.iter().filter(|it| !reached.contains(&it.name.span)) {
            self.add(
                locked.name.span,
                format!("nothing needs {} {} any more", quote(&*locked.name), *locked.version),
            );
        }
        shared
    }
}
