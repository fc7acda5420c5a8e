//! The one reading of a package's `.ks` files: which of them load, and what each declares and imports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use manifest_core::files::Files;
use manifest_core::{Report, Spanned};

use super::exclusion::Exclusion;
use super::outline::{Definition, Outline, Use};
use crate::file_names::{LIB_FILE, SCHEMA_FOLDER};

/// The `.ks` files of a package that has a `lib.ks`.
pub(crate) struct Schemas {
    pub(crate) lib: Outline,
    /// The other files, sorted by the parts of their paths.
    pub(crate) files: Vec<SchemaFile>,
}

pub(crate) struct SchemaFile {
    /// Relative to `schema/`.
    pub(crate) name: String,
    pub(crate) loading: Loading,
    pub(crate) is_excluded: bool,
    /// What it holds, if `lib.ks` leads to it and it can be read.
    pub(crate) outline: Option<Outline>,
}

/// Whether `lib.ks` leads to a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Loading {
    Used,
    /// No `use` names its namespace.
    Unused,
    /// It lies in the folder `X`, and `use X;` loads `X.ks` instead.
    Hidden,
}

/// Where a namespace gets a name from.
#[derive(Clone, Copy)]
pub(crate) struct Offered<'s> {
    /// The file that defines it, if that is excluded.
    pub(crate) excluded_with: Option<&'s str>,
    pub(crate) has_inner_types: bool,
}

/// For each namespace directly below the root, the names that it defines at any depth.
pub(crate) type Exports<'s> = BTreeMap<&'s str, BTreeMap<&'s str, Offered<'s>>>;

impl SchemaFile {
    /// The `X` of the `use X;` that would load it.
    pub(crate) fn namespace(&self) -> &str {
        match self.name.split_once('/') {
            Some((folder, _)) => folder,
            None => self.name.strip_suffix(".ks").unwrap_or(&self.name),
        }
    }

    pub(crate) fn is_in_folder(&self) -> bool {
        self.name.contains('/')
    }

    /// Whether it is part of the package.
    pub(crate) fn is_loaded(&self) -> bool {
        self.loading == Loading::Used && !self.is_excluded
    }
}

impl Schemas {
    /// Reads the package in `folder`, whose `.ks` files are `names`.
    pub(super) fn read(
        files: &dyn Files,
        folder: &Path,
        mut names: Vec<String>,
        patterns: &[Spanned<String>],
        report: &mut Report,
    ) -> Option<Self> {
        let root = folder.join(SCHEMA_FOLDER);
        let lib = Outline::of(report.read_text(files, &root.join(LIB_FILE))?);
        names.retain(|name| name != LIB_FILE);
        let used = BTreeSet::from_iter(lib.top_uses().map(|span| lib.text(span)));
        let single = BTreeSet::from_iter(names.iter().filter_map(|it| it.strip_suffix(".ks")));
        let exclusion = Exclusion::as_specified(patterns);

        let mut others = Vec::new();
        for name in &names {
            let mut file = SchemaFile {
                name: name.clone(),
                loading: Loading::Used,
                is_excluded: exclusion.excludes(name),
                outline: None,
            };
            let path = root.join(name);
            if !used.contains(file.namespace()) {
                file.loading = Loading::Unused;
            } else if file.is_in_folder() && single.contains(file.namespace()) {
                file.loading = Loading::Hidden;
            } else if file.is_excluded {
                // It may hold anything, and is read only to explain what a dependent misses.
                file.outline = files.peek(&path).map(Outline::of);
            } else {
                file.outline = report.read_text(files, &path).map(Outline::of);
            }
            others.push(file);
        }
        Some(Self { lib, files: others })
    }

    /// The files that `lib.ks` loads, with what they hold.
    pub(crate) fn loaded(&self) -> impl Iterator<Item = (&SchemaFile, &Outline)> {
        let loaded = self.files.iter().filter(|file| file.is_loaded());
        loaded.filter_map(|file| Some((file, file.outline.as_ref()?)))
    }

    /// The names of `lib.ks` and of the files that it loads, sorted by the parts of their paths.
    pub(crate) fn loaded_names(&self) -> Vec<&str> {
        let loaded =
            self.files.iter().filter(|file| file.is_loaded()).map(|file| file.name.as_str());
        let mut names: Vec<_> = loaded.chain([LIB_FILE]).collect();
        names.sort_by_key(|name| Path::new(*name));
        names
    }

    /// Whether every file that `lib.ks` asks for is there, and could be read.
    pub(crate) fn is_whole(&self) -> bool {
        let mut used = self.files.iter().filter(|file| file.loading == Loading::Used);
        let present = BTreeSet::from_iter(used.clone().map(SchemaFile::namespace));
        used.all(|file| file.outline.is_some() || file.is_excluded)
            && self.lib.top_uses().all(|span| present.contains(self.lib.text(span)))
    }

    /// Each `use` that imports, and its file.
    pub(crate) fn imports(&self) -> impl Iterator<Item = (&Outline, &Use)> {
        let of_lib = self.lib.uses.iter().filter(|it| !it.is_top_level).map(|it| (&self.lib, it));
        let others = self.loaded().flat_map(|(_, file)| file.uses.iter().map(move |it| (file, it)));
        of_lib.chain(others)
    }

    /// The namespaces directly below the root, where `lib.ks` names them.
    pub(crate) fn namespaces(&self) -> impl Iterator<Item = Spanned<&str>> {
        let spans = self.lib.children.iter().copied().chain(self.lib.top_uses());
        spans.map(|span| span.with(self.lib.text(span)))
    }

    /// Every namespace that `lib.ks` or a loaded file names as the package's own, at any depth.
    pub(crate) fn declared(&self) -> BTreeSet<&str> {
        let mut names = BTreeSet::from_iter(self.namespaces().map(|name| name.value));
        for outline in self.loaded().map(|(_, outline)| outline).chain([&self.lib]) {
            let nested = outline.definitions.iter().filter(|it| it.is_namespace).map(|it| &it.name);
            let spans = outline.roots.iter().chain(&outline.children).chain(nested);
            names.extend(spans.map(|span| outline.text(*span)));
        }
        names
    }

    /// What other packages can import, and what they could if no file were excluded.
    pub(crate) fn exports<'s>(&'s self) -> Exports<'s> {
        let mut exports = Exports::from_iter(self.namespaces().map(|it| (it.value, [].into())));
        let mut offer = |namespace: &'s str, name: &'s str, offered: Offered<'s>| {
            let known = exports.entry(namespace).or_default().entry(name).or_insert(offered);
            if offered.excluded_with.is_none() {
                *known = offered;
            }
        };
        for Definition { name, within, has_inner_types, .. } in &self.lib.definitions {
            let Some(namespace) = within else { continue };
            let offered = Offered { excluded_with: None, has_inner_types: *has_inner_types };
            offer(self.lib.text(*namespace), self.lib.text(*name), offered);
        }
        for file in &self.files {
            let Some(outline) = &file.outline else { continue };
            let excluded_with = file.is_excluded.then_some(file.name.as_str());
            let types = outline.definitions.iter().map(|it| (it.name, it.has_inner_types));
            for (name, has_inner_types) in
                types.chain(outline.children.iter().map(|it| (*it, false)))
            {
                offer(
                    file.namespace(),
                    outline.text(name),
                    Offered { excluded_with, has_inner_types },
                );
            }
        }
        exports
    }
}
