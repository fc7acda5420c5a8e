//! The targets of a run, sorted by registry and package.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, parent_of};

use crate::Dialect;
use crate::detect::is_package_folder;
use crate::layout::{self, Home, Role};

#[derive(Default)]
pub(crate) struct Selection<'t> {
    pub(crate) loose: Vec<&'t Path>,
    pub(crate) registries: BTreeMap<&'t Path, ChosenRegistry<'t>>,
}

/// What is to be checked of one registry.
pub(crate) struct ChosenRegistry<'t> {
    pub(super) root: &'t Path,
    /// Whether the walk passed through the root, so that whatever it left out was meant to be.
    pub(super) is_whole: bool,
    pub(super) packages: BTreeMap<(Dialect, &'t str), ChosenPackage<'t>>,
    pub(super) stray_sidecars: Vec<&'t Path>,
}

/// What is to be checked of one package. With neither versions nor a folder, it is its template.
pub(super) struct ChosenPackage<'t> {
    pub(super) home: Home<'t>,
    /// The first of its targets.
    pub(super) path: &'t Path,
    pub(super) versions: Vec<&'t Path>,
    pub(super) has_empty_folder: bool,
}

impl<'t> Selection<'t> {
    pub(crate) fn new(files: &dyn Files, targets: &'t [PathBuf]) -> Self {
        let mut selection = Self::default();
        targets.iter().for_each(|target| selection.add(files, target));
        selection
    }

    fn add(&mut self, files: &dyn Files, target: &'t Path) {
        if let Some((home, role)) = Home::of_file(target) {
            let package = self.package(home, target);
            package.versions.extend((role != Role::Template).then_some(target));
        } else if let Some(home) =
            Home::of_folder(target).filter(|_| is_package_folder(files, target))
        {
            self.package(home, target).has_empty_folder = true;
        } else if files.has_folder(target) {
            self.registry(target).is_whole = true;
        } else if let Some(root) =
            layout::signed_by(target).and(layout::holder_root(parent_of(target)))
        {
            self.registry(root).stray_sidecars.push(target);
        } else {
            self.loose.push(target);
        }
    }

    fn registry(&mut self, root: &'t Path) -> &mut ChosenRegistry<'t> {
        self.registries.entry(root).or_insert_with(|| ChosenRegistry {
            root,
            is_whole: false,
            packages: BTreeMap::new(),
            stray_sidecars: Vec::new(),
        })
    }

    fn package(&mut self, home: Home<'t>, path: &'t Path) -> &mut ChosenPackage<'t> {
        let new = ChosenPackage { home, path, versions: Vec::new(), has_empty_folder: false };
        self.registry(home.root).packages.entry((home.dialect, home.name)).or_insert(new)
    }
}
