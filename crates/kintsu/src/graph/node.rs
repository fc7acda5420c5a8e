//! The graph itself.

use crate::loaded::Loaded;
use crate::schema::Schemas;
use crate::{Dependency, Origin};

pub(crate) struct Graph {
    /// The roots come first.
    pub(crate) nodes: Vec<PackageNode>,
    pub(super) root_count: usize,
}

pub(crate) struct PackageNode {
    pub(crate) package: Loaded,
    /// Its sources, unless `lib.ks` is missing or of no use.
    pub(crate) schemas: Option<Schemas>,
    /// For each dependency of the manifest, the node at its path.
    pub(crate) targets: Vec<Option<usize>>,
}

impl PackageNode {
    /// The path dependencies that lead to a package.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (&Dependency, usize)> {
        let pairs = self.package.manifest.dependencies.iter().zip(&self.targets);
        pairs.filter_map(|(dependency, target)| Some((dependency, (*target)?)))
    }

    /// How many of its dependencies come from git or a registry.
    pub(crate) fn remote_count(&self) -> usize {
        let pairs = self.package.manifest.dependencies.iter().zip(&self.targets);
        let unfollowed = pairs.filter(|(_, target)| target.is_none());
        unfollowed.filter(|(it, _)| !matches!(it.origin, None | Some(Origin::Path(_)))).count()
    }
}

impl Graph {
    pub(crate) fn roots(&self) -> std::ops::Range<usize> {
        0..self.root_count
    }
}
