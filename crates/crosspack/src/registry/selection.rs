//! The targets of a run, sorted by registry and package.

use std::collections::BTreeMap;
use std::path::Path;

use manifest_core::{Files, Target, TargetKind};

use crate::Dialect;
use crate::layout::{Home, Role};

#[derive(Default)]
pub(crate) struct ChosenPackages<'t> {
    pub(crate) loose: Vec<&'t Path>,
    pub(crate) registries: BTreeMap<&'t Path, ChosenRegistry<'t>>,
}

/// What is to be checked of one registry.
pub(crate) struct ChosenRegistry<'t> {
    pub(super) root: &'t Path,
    /// Whether the walk passed through the root, so that whatever it left out was meant to be.
    pub(super) is_whole: bool,
    pub(super) packages: BTreeMap<(Dialect, &'t str), ChosenPackage<'t>>,
    pub(super) strays: Vec<&'t Path>,
}

/// What is to be checked of one package. With neither versions nor a folder, it is its template.
pub(super) struct ChosenPackage<'t> {
    pub(super) home: Home<'t>,
    /// The first of its targets.
    pub(super) path: &'t Path,
    pub(super) versions: Vec<&'t Path>,
    pub(super) has_empty_folder: bool,
}

impl<'t> ChosenPackages<'t> {
    pub(crate) fn new(files: &dyn Files, targets: &'t [Target]) -> Self {
        let mut selection = Self::default();
        targets.iter().for_each(|target| selection.add(files, target));
        selection
    }

    fn add(&mut self, files: &dyn Files, target: &'t Target) {
        let path = target.path();
        let Some(root) = &target.registry else { return self.loose.push(path) };
        match (target.kind, Home::of_target(target), Home::of_folder(path)) {
            (TargetKind::Registry, ..) => self.registry(root).is_whole = true,
            (TargetKind::Package, Some((home, role)), _) => {
                self.package(home, path).versions.extend((role != Role::Template).then_some(path));
            }
            (_, _, Some(home)) if home.is_seen_by_client() && files.has_folder(path) => {
                self.package(home, path).has_empty_folder = true;
            }
            _ => self.registry(root).strays.push(path),
        }
    }

    fn registry(&mut self, root: &'t Path) -> &mut ChosenRegistry<'t> {
        self.registries.entry(root).or_insert_with(|| ChosenRegistry {
            root,
            is_whole: false,
            packages: BTreeMap::new(),
            strays: Vec::new(),
        })
    }

    fn package(&mut self, home: Home<'t>, path: &'t Path) -> &mut ChosenPackage<'t> {
        let new = ChosenPackage { home, path, versions: Vec::new(), has_empty_folder: false };
        self.registry(home.root).packages.entry((home.dialect, home.name)).or_insert(new)
    }
}
