//! Moving foton manifests from the specification's dialect and layout to those that foton reads.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use manifest_core::files::{name_of, parent_of};
use manifest_core::{Reading, Report, TargetKind};
use manifest_foton::{Dialect, Foton, MANIFEST_FILE, MARKER, Migration, PACKAGES};

use crate::checker::Checker;
use crate::find;
use crate::selection::Selection;

/// What migrating would do, for the caller to carry out: first the rewrites, then the moves.
#[derive(Debug)]
#[non_exhaustive]
pub struct Migrations {
    /// The manifests that were found.
    pub selection: Selection,
    /// Those that change.
    pub rewrites: Vec<Rewrite>,
    /// The package folders that move.
    pub moves: Vec<Move>,
    /// The errors of the manifests that are left as they are.
    pub errors: Report,
}

/// The new text of one manifest.
#[derive(Debug)]
#[non_exhaustive]
pub struct Rewrite {
    /// The manifest.
    pub path: PathBuf,
    /// Its new text, and what that loses.
    pub migration: Migration,
}

/// The move of one package's folder to `packages/<name>`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Move {
    /// Where it is.
    pub from: PathBuf,
    /// Where it belongs.
    pub to: PathBuf,
    /// The empty file to create, if the move makes a new registry.
    pub marker: Option<PathBuf>,
}

impl Checker<'_> {
    /// Works out how to migrate the foton manifests at or below `paths`.
    pub fn migrate(&self, paths: &[impl AsRef<Path>]) -> Migrations {
        let mut foton = Foton::default();
        // A name of the specification's dialect may not be valid as a folder under `packages`.
        foton.enter_invalid_folders = true;
        let selection = find::select(
            self.files,
            &[&foton],
            &self.settings,
            &self.request(paths, Reading::Named),
        );
        let files = self.files_of(&selection);
        let manifests = selection.targets().iter().filter(|it| it.kind == TargetKind::Package);
        let (mut rewrites, mut errors) = (Vec::new(), Report::default());
        // For each `<name>` folder that may have to move: its new name, unless a version was refused.
        let mut names: BTreeMap<&Path, Option<String>> = BTreeMap::new();
        for path in manifests.map(|target| target.path()).collect::<BTreeSet<_>>() {
            let migration = errors.read_text(&*files, path).and_then(|file| {
                manifest_foton::migrate(&file).map_err(|report| errors.merge(report)).ok()
            });
            if let Some(folder) = package_folder(path, &selection) {
                let name = migration.as_ref().filter(|it| stands_in_its_folders(path, it));
                let name = name.map(|migration| migration.name.clone());
                let planned = names.entry(folder).or_insert_with(|| name.clone());
                *planned = planned.take().and(name);
            }
            let migration = migration.filter(|it| it.before.dialect == Dialect::Spec);
            rewrites
                .extend(migration.map(|migration| Rewrite { path: path.to_owned(), migration }));
        }
        let moves =
            names.into_iter().filter_map(|(folder, name)| move_of(folder, &name?)).collect();
        errors.retain(|found| found.is_error());
        Migrations { selection, rewrites, moves, errors }
    }
}

/// The `<name>` folder, if `manifest` is at `<name>/<version>/` directly below a named folder, or in
/// a `packages` folder at or below one.
fn package_folder<'p>(manifest: &'p Path, selection: &Selection) -> Option<&'p Path> {
    let folder = manifest.ancestors().nth(2)?;
    let holder = folder.parent()?;
    let covers = |named: &Path| match name_of(holder) {
        PACKAGES => holder.starts_with(named),
        _ => holder == named && name_of(folder) != PACKAGES,
    };
    selection.named().iter().any(|named| covers(&named.path)).then_some(folder)
}

fn move_of(folder: &Path, name: &str) -> Option<Move> {
    let holder = parent_of(folder);
    let (to, marker) = match name_of(holder) {
        PACKAGES => (holder.join(name), None),
        _ => (holder.join(PACKAGES).join(name), Some(holder.join(MARKER))),
    };
    (to != folder).then(|| Move { from: folder.to_owned(), to, marker })
}

fn stands_in_its_folders(path: &Path, migration: &Migration) -> bool {
    let (before, version_folder) = (&migration.before, parent_of(path));
    name_of(path) == MANIFEST_FILE
        && before
            .version
            .as_ref()
            .is_some_and(|version| version.as_str() == name_of(version_folder))
        && before.name.as_ref().is_some_and(|name| name.value == name_of(parent_of(version_folder)))
}
