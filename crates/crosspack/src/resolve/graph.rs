//! The releases of one layout, numbered, with what each name and requirement can mean.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::exposure::Exposure;
use crate::registry::{RegistryPackage, RegistryRelease};
use crate::{Dependency, Dialect, Manifest, Requirement, Version};

pub(super) type NodeId = usize;
pub(super) type NameId = usize;
pub(super) type WantId = usize;

pub(super) struct Graph<'g> {
    pub(super) dialect: Dialect,
    pub(super) nodes: Vec<ReleaseNode<'g>>,
    pub(super) names: Vec<PackageName<'g>>,
    pub(super) wants: Vec<Want<'g>>,
    /// What more than one package exposes, each with its target. Most registries have none.
    pub(super) shared: Vec<(&'g str, Exposure<'g>)>,
    name_ids: FxHashMap<&'g str, NameId>,
}

/// A release.
pub(super) struct ReleaseNode<'g> {
    pub(super) release: &'g RegistryRelease,
    /// Its package.
    pub(super) name: NameId,
    pub(super) needs: Vec<Need<'g>>,
    pub(super) marks: Vec<Mark>,
    /// The places in [`Graph::shared`] of what it exposes.
    pub(super) shared: Vec<usize>,
    /// Sorted; `None` if an error leaves them in doubt.
    pub(super) targets: Option<Vec<&'g str>>,
}

/// An entry of a release's `dependencies`.
#[derive(Clone, Copy)]
pub(super) struct Need<'g> {
    pub(super) entry: &'g Dependency,
    pub(super) want: WantId,
}

/// One side of one conflict. Releases on opposite sides exclude each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Mark {
    pub(super) conflict: usize,
    pub(super) is_declarer: bool,
}

/// A package, or else a capability.
pub(super) struct PackageName<'g> {
    pub(super) text: &'g str,
    /// In the order in which the client tries them.
    pub(super) candidates: Vec<NodeId>,
    pub(super) is_package: bool,
    /// Whether two solutions could choose differently for it. Most names never can.
    pub(super) is_contested: bool,
    /// Whether some requirement on it fits no release.
    pub(super) has_unmet_want: bool,
}

/// A name and a requirement, which many releases may share.
pub(super) struct Want<'g> {
    pub(super) name: NameId,
    pub(super) range: &'g Requirement,
    pub(super) fit: Fit,
    /// The place of the first candidate that fits.
    pub(super) best: Option<usize>,
}

/// How a requirement is read. A looser way applies only where the stricter ones match nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Exact,
    Rebuild,
    /// Any release whose version is in doubt, so that its error is not repeated.
    Doubtful,
}

impl<'g> Graph<'g> {
    pub(super) fn new(packages: &'g [RegistryPackage], dialect: Dialect) -> Self {
        let (nodes, names, wants) = (Vec::new(), Vec::new(), Vec::new());
        let mut graph = Self {
            dialect,
            nodes,
            names,
            wants,
            shared: Vec::new(),
            name_ids: FxHashMap::default(),
        };
        packages.iter().for_each(|package| graph.add_package(package));
        graph.add_candidates();
        graph.add_needs();
        graph.add_conflicts();
        graph.find_contested();
        graph.find_shared();
        graph
    }

    pub(super) fn accepts(&self, want: WantId, node: NodeId) -> bool {
        let Want { range, fit, .. } = self.wants[want];
        fit.accepts(range, self.nodes[node].release)
    }

    /// The release that the client takes for `want`, if nothing else has a say.
    pub(super) fn best(&self, want: WantId) -> Option<NodeId> {
        let Want { name, best, .. } = self.wants[want];
        Some(self.names[name].candidates[best?])
    }

    /// A release as messages name it.
    pub(super) fn label(&self, node: NodeId) -> String {
        let ReleaseNode { name, release, .. } = self.nodes[node];
        let version = release.version.as_ref().map_or("", Version::as_str);
        format!("{} {version}", self.names[name].text).trim_end().to_owned()
    }

    fn name_id(&mut self, text: &'g str) -> NameId {
        *self.name_ids.entry(text).or_insert_with(|| {
            self.names.push(PackageName {
                text,
                candidates: Vec::new(),
                is_package: false,
                is_contested: true,
                has_unmet_want: false,
            });
            self.names.len() - 1
        })
    }

    fn add_package(&mut self, package: &'g RegistryPackage) {
        let name = self.name_id(&package.name);
        self.names[name].is_package = !package.releases.is_empty();
        for release in &package.releases {
            let targets = release.manifest.as_ref().and_then(Manifest::targets);
            self.nodes.push(ReleaseNode {
                release,
                name,
                needs: Vec::new(),
                marks: Vec::new(),
                shared: Vec::new(),
                targets,
            });
        }
    }

    fn add_candidates(&mut self) {
        for id in 0..self.nodes.len() {
            self.names[self.nodes[id].name].candidates.push(id);
            let release = self.nodes[id].release;
            let provided = release.manifest.iter().flat_map(|own| &own.provides);
            for capability in provided.map(|name| &name.value).chain(&release.intended_names) {
                let name = self.name_id(capability);
                let name = &mut self.names[name];
                if !name.is_package && name.candidates.last() != Some(&id) {
                    name.candidates.push(id);
                }
            }
        }
        let texts: Vec<_> = self.names.iter().map(|name| name.text).collect();
        for name in &mut self.names {
            name.candidates.sort_by_key(|id| {
                let ReleaseNode { release, name, .. } = self.nodes[*id];
                (Reverse(release.version.as_ref().map(Version::semver)), texts[name])
            });
        }
    }

    fn add_needs(&mut self) {
        let mut want_ids = FxHashMap::default();
        for id in 0..self.nodes.len() {
            for entry in self.nodes[id].manifest().iter().flat_map(|own| &own.dependencies) {
                let Some(range) = entry.requirement.as_deref() else { continue };
                let name = self.name_id(&entry.name);
                let want = *want_ids
                    .entry((name, range.as_str()))
                    .or_insert_with(|| self.add_want(name, range));
                self.nodes[id].needs.push(Need { entry, want });
            }
        }
    }

    fn add_want(&mut self, name: NameId, range: &'g Requirement) -> WantId {
        let best = |fit: Fit| {
            let mut candidates = self.names[name].candidates.iter();
            Some((fit, candidates.position(|id| fit.accepts(range, self.nodes[*id].release))?))
        };
        let found = best(Fit::Exact)
            .or_else(|| if self.dialect == Dialect::Split { best(Fit::Rebuild) } else { None })
            .or_else(|| best(Fit::Doubtful));
        let (fit, best) = found.unzip();
        self.names[name].has_unmet_want |= best.is_none();
        self.wants.push(Want { name, range, fit: fit.unwrap_or(Fit::Exact), best });
        self.wants.len() - 1
    }

    fn add_conflicts(&mut self) {
        let mut conflicts = FxHashMap::default();
        for id in 0..self.nodes.len() {
            for entry in self.nodes[id].manifest().iter().flat_map(|own| &own.conflicts) {
                let name = self.name_ids.get(entry.name.as_str()).copied();
                let name = name
                    .filter(|name| self.names[*name].is_package && *name != self.nodes[id].name);
                let Some((name, range)) = name.zip(entry.requirement.as_deref()) else { continue };
                let next = conflicts.len();
                let conflict = *conflicts.entry((name, range.as_str())).or_insert(next);
                self.nodes[id].marks.push(Mark { conflict, is_declarer: true });
                // An earlier package has declared the same conflict, and marked its candidates.
                if conflict != next {
                    continue;
                }
                for &other in &self.names[name].candidates {
                    if Fit::Exact.accepts(range, self.nodes[other].release) {
                        self.nodes[other].marks.push(Mark { conflict, is_declarer: false });
                    }
                }
            }
        }
    }

    fn find_shared(&mut self) {
        let exposures =
            |node: &ReleaseNode<'g>| node.manifest().map(Manifest::exposures).unwrap_or_default();
        let (mut first_owners, mut places) = (FxHashMap::default(), FxHashMap::default());
        for node in &self.nodes {
            for (target, exposure) in exposures(node) {
                if *first_owners.entry((target, exposure.key())).or_insert(node.name) != node.name {
                    places.entry((target, exposure.key())).or_insert_with(|| {
                        self.shared.push((target, exposure));
                        self.shared.len() - 1
                    });
                }
            }
        }
        if places.is_empty() {
            return;
        }
        for node in &mut self.nodes {
            let own = exposures(node).into_iter();
            node.shared =
                own.filter_map(|(target, it)| places.get(&(target, it.key())).copied()).collect();
        }
    }

    /// A name is settled if every requirement on it prefers one release, no conflict touches it,
    /// and all that its releases need is settled.
    fn find_contested(&mut self) {
        let mut obstacles = vec![0; self.names.len()];
        let mut preferred = vec![None; self.names.len()];
        for Want { name, best, .. } in &self.wants {
            let first = *preferred[*name].get_or_insert(*best);
            obstacles[*name] += usize::from(best.is_none() || first != *best);
        }
        let mut dependents = vec![Vec::new(); self.names.len()];
        for (id, name) in self.names.iter().enumerate() {
            for node in name.candidates.iter().map(|node| &self.nodes[*node]) {
                obstacles[id] += node.marks.len() + node.needs.len();
                node.needs.iter().for_each(|need| dependents[self.wants[need.want].name].push(id));
            }
        }
        let mut settled: Vec<_> = (0..obstacles.len()).filter(|id| obstacles[*id] == 0).collect();
        while let Some(id) = settled.pop() {
            self.names[id].is_contested = false;
            for &dependent in &dependents[id] {
                obstacles[dependent] -= 1;
                settled.extend((obstacles[dependent] == 0).then_some(dependent));
            }
        }
    }
}

impl<'g> ReleaseNode<'g> {
    pub(super) fn manifest(&self) -> Option<&'g Manifest> {
        self.release.manifest.as_ref()
    }

    pub(super) fn lacks(&self, target: &str) -> bool {
        self.targets.as_ref().is_some_and(|targets| targets.binary_search(&target).is_err())
    }
}

impl Fit {
    fn accepts(self, range: &Requirement, release: &RegistryRelease) -> bool {
        match (self, &release.version) {
            (Self::Exact, Some(version)) => range.matches(version),
            (Self::Rebuild, Some(version)) => range.matches_rebuild(version),
            (Self::Doubtful, _) => {
                release.manifest.as_ref().is_none_or(|own| own.version.is_none())
            }
            _ => false,
        }
    }
}
