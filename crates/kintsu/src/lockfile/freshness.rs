//! Compares a lockfile with the manifests that it was made from.

use std::collections::{HashMap, HashSet};

use manifest_core::words::quote;
use manifest_core::{Diagnostic, Report, Span, declare_rules};

use super::model::{Locked, Lockfile};
use crate::graph::{Graph, Node};
use crate::loaded::Loaded;
use crate::{Dependency, Fit, names};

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
    report: &mut Report,
) {
    let entries =
        lockfile.packages.iter().flat_map(|it| names::spellings(&it.name).map(|name| (name, it)));
    let mut comparison = Comparison { lockfile, entries: entries.collect(), report };
    comparison.compare_root(&graph.nodes[root].package);

    // Only packages with an entry are followed, so the work is bounded by the lockfile's size.
    let (mut needed, mut seen, mut waiting) = (Vec::new(), HashSet::from([root]), vec![root]);
    while let Some(index) = waiting.pop() {
        let Node { package, targets } = &graph.nodes[index];
        for (dependency, target) in package.manifest.dependencies.iter().zip(targets) {
            let local = target.map(|target| &graph.nodes[target].package);
            let Some(entry) = comparison.compare(dependency, package, local) else { continue };
            needed.push((entry, local.is_some()));
            waiting.extend(target.filter(|target| seen.insert(*target)));
        }
    }
    comparison.report_unreachable(needed);
}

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

    /// `needed` also says whether a package's own manifest has told what it depends on.
    fn report_unreachable(&mut self, mut needed: Vec<(&'c Locked, bool)>) {
        let mut reached = HashSet::new();
        while let Some((locked, is_local)) = needed.pop() {
            if reached.insert(locked.name.span) && !is_local {
                needed.extend(
                    locked
                        .dependencies
                        .iter()
                        .filter_map(|it| Some((*self.entries.get(it)?, false))),
                );
            }
        }
        for locked in self.lockfile.packages.iter().filter(|it| !reached.contains(&it.name.span)) {
            self.add(
                locked.name.span,
                format!("nothing needs {} {} any more", quote(&*locked.name), *locked.version),
            );
        }
    }
}
