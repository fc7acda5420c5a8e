//! The packages of a run and the path dependencies between them. Each is read once, however many
//! roots lead to it.

pub(crate) mod edges;
pub(crate) mod order;
pub(crate) mod shape;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use manifest_core::files::View;
use manifest_core::{Files, Report, Rule};

use crate::file_names::FORMAT;
use crate::package::{self, Loaded};
use crate::{Dependency, Origin};

pub(crate) fn rules() -> Vec<&'static Rule> {
    [edges::RULES, shape::RULES].concat()
}

pub(crate) struct Graph {
    /// The roots come first.
    pub(crate) nodes: Vec<Node>,
    root_count: usize,
}

pub(crate) struct Node {
    pub(crate) package: Loaded,
    /// For each dependency of the manifest, the node at its path.
    pub(crate) targets: Vec<Option<usize>>,
}

impl Node {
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

/// A package, and the canonical folder of each dependency that has one.
type Visited = (Loaded, Vec<Option<PathBuf>>);

impl Graph {
    /// Checks `roots` and all that their paths lead to. To `publish`, no path is followed.
    pub(crate) fn check(
        files: &dyn Files,
        roots: &[PathBuf],
        publish: bool,
        report: &mut Report,
    ) -> Self {
        // The node of each canonical folder, or `None` while it has none.
        let mut known: HashMap<PathBuf, Option<usize>> = HashMap::new();
        let identify =
            |root: &PathBuf| (files.canonical(root).unwrap_or_else(|| root.clone()), root.clone());
        let mut wave: Vec<_> = roots.iter().map(identify).collect();
        let (mut visited, mut root_count): (Vec<Visited>, _) = (Vec::new(), None);
        while !wave.is_empty() {
            wave.retain(|(identity, _)| {
                !known.contains_key(identity) && known.insert(identity.clone(), None).is_none()
            });
            let results = report.in_parallel(
                &wave,
                |(_, path)| path,
                |(identity, path), report| visit(files, path, identity, publish, report),
            );
            let mut next = Vec::new();
            for ((identity, _), result) in wave.into_iter().zip(results) {
                let Some((package, folders)) = result.flatten() else { continue };
                next.extend(
                    folders.iter().flatten().map(|folder| (folder.clone(), folder.clone())),
                );
                known.insert(identity, Some(visited.len()));
                visited.push((package, folders));
            }
            root_count.get_or_insert(visited.len());
            wave = next;
        }
        let link = |(package, folders): Visited| {
            let targets = folders.iter().map(|folder| *known.get(folder.as_ref()?)?).collect();
            Node { package, targets }
        };
        let graph = Self {
            nodes: visited.into_iter().map(link).collect(),
            root_count: root_count.unwrap_or(0),
        };
        edges::check(&graph, report);
        shape::check(&graph, report);
        graph
    }

    pub(crate) fn roots(&self) -> std::ops::Range<usize> {
        0..self.root_count
    }
}

fn visit(
    files: &dyn Files,
    path: &Path,
    identity: &Path,
    publish: bool,
    report: &mut Report,
) -> Option<Visited> {
    report.add_package(FORMAT, path);
    // A dependency may lie outside the checked trees, and have links of its own.
    let files = &*View::of_package(files, identity);
    let package = package::load(files, path, publish, report)?;
    let locate = |dependency| match publish {
        true => None,
        false => edges::locate(files, dependency, &package, identity, report),
    };
    let folders = package.manifest.dependencies.iter().map(locate).collect();
    Some((package, folders))
}
