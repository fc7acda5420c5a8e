//! Reads the packages that the checked releases could need, and no others.

use std::path::Path;

use manifest_core::files::{Files, name_of};
use manifest_core::parallel;
use rustc_hash::{FxHashMap, FxHashSet};

use super::intent;
use crate::layout::{self, Home};
use crate::registry::{self, RegistryPackage, RegistryRelease};
use crate::{Dependency, Dialect};

pub(super) struct Catalog<'c> {
    reader: Reader<'c>,
    shelves: Vec<Shelf>,
    by_name: FxHashMap<String, usize>,
}

struct Shelf {
    package: RegistryPackage,
    /// Whether every release has been read.
    is_complete: bool,
    /// The releases that are not checked, and that no requirement has led to so far.
    unreached: Vec<usize>,
}

/// A release, by its shelf and its place there.
type CatalogPlace = (usize, usize);

#[derive(Clone, Copy)]
struct Reader<'r> {
    files: &'r dyn Files,
    root: &'r Path,
    dialect: Dialect,
}

impl<'c> Catalog<'c> {
    pub(super) fn new(
        files: &'c dyn Files,
        root: &'c Path,
        dialect: Dialect,
        checked: Vec<RegistryPackage>,
    ) -> Self {
        let names = checked.iter().map(|package| package.name.clone());
        let by_name = names.zip(0..).collect();
        let shelves = checked.into_iter().map(Shelf::new).collect();
        Self { reader: Reader { files, root, dialect }, shelves, by_name }
    }

    /// Follows dependencies outward, one step for all releases at a time.
    pub(super) fn complete(mut self) -> Vec<RegistryPackage> {
        let shelves = self.shelves.iter().enumerate();
        let mut wave: Vec<CatalogPlace> = shelves
            .flat_map(|(at, shelf)| (0..shelf.package.releases.len()).map(move |index| (at, index)))
            .collect();
        while !wave.is_empty() {
            let names: FxHashSet<_> = self.needs(&wave).map(|need| need.name.as_str()).collect();
            let shelves = self.read(names.into_iter().map(str::to_owned).collect());
            if shelves.iter().any(|at| self.shelves[*at].package.releases.is_empty()) {
                // No package has that name, and any manifest may provide it.
                self.read_all();
                break;
            }
            wave = self.advance(&wave);
        }
        self.shelves.into_iter().map(|shelf| shelf.package).collect()
    }

    fn needs(&self, wave: &[CatalogPlace]) -> impl Iterator<Item = &Dependency> {
        let releases = wave.iter().map(|&(at, index)| &self.shelves[at].package.releases[index]);
        let needs =
            releases.flat_map(|release| &release.manifest).flat_map(|own| &own.dependencies);
        needs.filter(|need| need.requirement.is_some())
    }

    /// Reads what is left of the packages called `names`, and gives their shelves.
    fn read(&mut self, names: Vec<String>) -> Vec<usize> {
        let shelves: Vec<_> = names.into_iter().map(|name| self.shelf_of(name)).collect();
        let lacking: Vec<_> = shelves.iter().filter(|at| !self.shelves[**at].is_complete).collect();
        let rests =
            parallel::map(&lacking, |&&at| (at, self.reader.rest_of(&self.shelves[at].package)));
        for (at, rest) in rests {
            let shelf = &mut self.shelves[at];
            let known = shelf.package.releases.len();
            shelf.unreached.extend(known..known + rest.len());
            shelf.package.releases.extend(rest);
            shelf.is_complete = true;
        }
        shelves
    }

    fn read_all(&mut self) {
        let Reader { files, root, dialect } = self.reader;
        let folders = layout::package_folders(files, root, dialect);
        let mut names: FxHashSet<_> = self.by_name.keys().cloned().collect();
        names.extend(folders.iter().map(|folder| name_of(folder).to_owned()));
        self.read(names.into_iter().collect());
        for Shelf { package, .. } in &mut self.shelves {
            let home = Home { root, dialect, name: &package.name };
            for release in &mut package.releases {
                release.intended_names = intent::names(files, home, release);
            }
        }
    }

    fn shelf_of(&mut self, name: String) -> usize {
        *self.by_name.entry(name).or_insert_with_key(|name| {
            let (dialect, name) = (self.reader.dialect, name.clone());
            let package = RegistryPackage {
                dialect,
                name,
                template: None,
                releases: Vec::new(),
                is_checked: false,
                newest_path: None,
            };
            self.shelves.push(Shelf::new(package));
            self.shelves.len() - 1
        })
    }

    /// The releases that those of `wave` lead to for the first time.
    fn advance(&mut self, wave: &[CatalogPlace]) -> Vec<CatalogPlace> {
        let mut next = FxHashSet::default();
        for need in self.needs(wave) {
            let (Some(&at), Some(range)) = (self.by_name.get(&need.name.value), &need.requirement)
            else {
                continue;
            };
            let Shelf { package, unreached, .. } = &self.shelves[at];
            let may_fit = |index: &&usize| {
                let release = &package.releases[**index];
                let fits = |version| range.matches(version) || range.matches_rebuild(version);
                release.is_doubtful() || release.version.as_ref().is_some_and(fits)
            };
            next.extend(unreached.iter().filter(may_fit).map(|index| (at, *index)));
        }
        for at in next.iter().map(|(at, _)| *at).collect::<FxHashSet<_>>() {
            self.shelves[at].unreached.retain(|index| !next.contains(&(at, *index)));
        }
        next.into_iter().collect()
    }
}

impl Shelf {
    fn new(package: RegistryPackage) -> Self {
        Self { package, is_complete: false, unreached: Vec::new() }
    }
}

impl Reader<'_> {
    /// The releases of `package` that this run does not check.
    fn rest_of(self, package: &RegistryPackage) -> Vec<RegistryRelease> {
        if !layout::is_folder_name(&package.name) {
            return Vec::new();
        }
        let Self { files, root, dialect } = self;
        let home = Home { root, dialect, name: &package.name };
        let entries = files.list(&home.folder()).unwrap_or_default();
        let known: FxHashSet<_> =
            package.releases.iter().map(|release| name_of(&release.path)).collect();
        let paths: Vec<_> =
            layout::manifests(&entries).filter(|path| !known.contains(name_of(path))).collect();
        if paths.is_empty() {
            // A template without releases has its own error, which dependents need not repeat.
            let is_hollow =
                known.is_empty() && package.template.is_some() && !files.has_folder(&home.folder());
            return Vec::from_iter(
                is_hollow.then(|| RegistryRelease::new(&home.folder(), dialect, None, true)),
            );
        }
        let unchecked =
            (!package.is_checked).then(|| registry::peek_template(files, home)).flatten();
        let template = package.template.as_ref().or(unchecked.as_ref());
        let read = |path| {
            let manifest = registry::peek(files, path, home.version_role(), template);
            RegistryRelease::new(path, dialect, manifest, false)
        };
        parallel::map(&paths, |path| read(path))
    }
}
