//! The packages of a run and the path dependencies between them. Each is read once, however many
//! roots lead to it.

pub(crate) mod edges;
mod imports;
mod node;
pub(crate) mod shape;

use std::collections::HashMap;
use std::path::PathBuf;

use manifest_core::files::View;
use manifest_core::{Files, Report, Rule};

use self::edges::Folder;
pub(crate) use self::node::{Graph, PackageNode};
use crate::file_names::FORMAT;
use crate::package;

pub(crate) fn rules() -> Vec<&'static Rule> {
    [edges::RULES, imports::RULES, shape::RULES].concat()
}

/// A package that has no targets yet, and the folder of each dependency that has one.
type Visited = (PackageNode, Vec<Option<Folder>>);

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
        let identify = |root: &PathBuf| Folder {
            identity: files.canonical(root).unwrap_or_else(|| root.clone()),
            path: root.clone(),
        };
        let mut wave: Vec<_> = roots.iter().map(identify).collect();
        let (mut visited, mut root_count): (Vec<Visited>, _) = (Vec::new(), None);
        while !wave.is_empty() {
            wave.retain(|Folder { identity, .. }| {
                !known.contains_key(identity) && known.insert(identity.clone(), None).is_none()
            });
            let results = report.in_parallel(
                &wave,
                |folder| &folder.path,
                |folder, report| visit(files, folder, publish, report),
            );
            let mut next = Vec::new();
            for (Folder { identity, .. }, result) in wave.into_iter().zip(results) {
                let Some((node, folders)) = result.flatten() else { continue };
                next.extend(folders.iter().flatten().cloned());
                known.insert(identity, Some(visited.len()));
                visited.push((node, folders));
            }
            root_count.get_or_insert(visited.len());
            wave = next;
        }
        let link = |(node, folders): Visited| {
            let targets =
                folders.iter().map(|folder| *known.get(&folder.as_ref()?.identity)?).collect();
            PackageNode { targets, ..node }
        };
        let graph = Self {
            nodes: visited.into_iter().map(link).collect(),
            root_count: root_count.unwrap_or(0),
        };
        edges::check(&graph, report);
        shape::check(&graph, report);
        imports::check(&graph, report);
        graph
    }
}

fn visit(
    files: &dyn Files,
    Folder { identity, path }: &Folder,
    publish: bool,
    report: &mut Report,
) -> Option<Visited> {
    report.add_package(FORMAT, path);
    // A dependency may lie outside the checked trees, and have links of its own.
    let files = &*View::of_package(files, path);
    let (package, schemas) = package::load(files, path, publish, report)?;
    let locate = |dependency| match publish {
        true => None,
        false => edges::locate(files, dependency, &package, identity, report),
    };
    let folders = package.manifest.dependencies.iter().map(locate).collect();
    Some((PackageNode { package, schemas, targets: Vec::new() }, folders))
}
