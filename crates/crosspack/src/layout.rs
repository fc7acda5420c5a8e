//! Where the files of a registry stand.

use std::path::{Path, PathBuf};

use manifest_core::Target;
use manifest_core::files::{Entry, Files, name_of};

use crate::Dialect;

/// The name of the format.
pub(crate) const FORMAT: &str = "crosspack";

/// The file at a registry's root that holds its public key.
pub const KEY_FILE: &str = "registry.pub";

pub(crate) const INDEX: &str = "index";
pub(crate) const PACKAGES: &str = "packages";
pub(crate) const RELEASES: &str = "releases";

const EXTENSION: &str = ".toml";

/// Which of the three kinds of file a manifest is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Whole,
    Template,
    Release,
}

impl Role {
    pub(crate) fn dialect(self) -> Dialect {
        if self == Self::Whole { Dialect::Index } else { Dialect::Split }
    }
}

/// One package of a registry: `index/<name>/`, or `releases/<name>/` with `packages/<name>.toml`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Home<'h> {
    pub(crate) root: &'h Path,
    pub(crate) dialect: Dialect,
    pub(crate) name: &'h str,
}

impl<'h> Home<'h> {
    /// The package whose folder of versions `folder` is, going by the path alone.
    pub(crate) fn of_folder(folder: &'h Path) -> Option<Self> {
        let section = folder.parent()?;
        let dialect = match name_of(section) {
            INDEX => Dialect::Index,
            RELEASES => Dialect::Split,
            _ => return None,
        };
        Some(Self { root: section.parent()?, dialect, name: name_of(folder) })
    }

    /// The package that `file` is part of, and its role there, going by the path alone.
    pub(crate) fn of_file(file: &'h Path) -> Option<(Self, Role)> {
        let (name, folder) = (stem_of(file)?, file.parent()?);
        match Self::of_folder(folder) {
            Some(home) => Some((home, home.version_role())),
            None if name_of(folder) == PACKAGES => {
                let home = Self { root: folder.parent()?, dialect: Dialect::Split, name };
                Some((home, Role::Template))
            }
            None => None,
        }
    }

    /// The package that `target` is part of, and its role there, if it stands in a registry.
    pub(crate) fn of_target(target: &'h Target) -> Option<(Self, Role)> {
        target.registry.as_ref().and_then(|_| Self::of_file(&target.path))
    }

    /// A client passes over a hidden folder in `index/`, but not over one in `releases/`.
    pub(crate) fn is_seen_by_client(self) -> bool {
        self.dialect == Dialect::Split || !self.name.starts_with('.')
    }

    pub(crate) fn version_role(self) -> Role {
        if self.dialect == Dialect::Index { Role::Whole } else { Role::Release }
    }

    pub(crate) fn folder(self) -> PathBuf {
        versions_section(self.root, self.dialect).join(self.name)
    }

    pub(crate) fn version_file(self, version: &str) -> PathBuf {
        self.folder().join(format!("{version}{EXTENSION}"))
    }

    pub(crate) fn template(self) -> PathBuf {
        self.root.join(PACKAGES).join(format!("{}{EXTENSION}", self.name))
    }
}

/// The root, if `folder` stands where a registry keeps manifests.
pub(crate) fn holder_root(folder: &Path) -> Option<&Path> {
    match Home::of_folder(folder) {
        Some(home) => Some(home.root),
        None if name_of(folder) == PACKAGES => folder.parent(),
        None => None,
    }
}

/// The folder that holds one folder of versions for each package.
pub(crate) fn versions_section(root: &Path, dialect: Dialect) -> PathBuf {
    root.join(if dialect == Dialect::Index { INDEX } else { RELEASES })
}

/// The name of a TOML file, without its extension.
pub(crate) fn stem_of(file: &Path) -> Option<&str> {
    name_of(file).strip_suffix(EXTENSION)
}

pub(crate) fn sidecar_of(file: &Path) -> PathBuf {
    file.with_added_extension("sig")
}

/// The manifest that `sidecar` is for, if it is named like one.
pub(crate) fn signed_by(sidecar: &Path) -> Option<PathBuf> {
    name_of(sidecar).ends_with(".toml.sig").then(|| sidecar.with_extension(""))
}

/// The TOML files among `entries`.
pub(crate) fn manifests(entries: &[Entry]) -> impl Iterator<Item = &Path> {
    let files = entries.iter().filter(|entry| !entry.is_folder());
    files.map(|entry| entry.path.as_path()).filter(|path| stem_of(path).is_some())
}

/// The folder of each package of one layout.
pub(crate) fn package_folders(files: &dyn Files, root: &Path, dialect: Dialect) -> Vec<PathBuf> {
    let entries = files.list(&versions_section(root, dialect)).unwrap_or_default().into_iter();
    let visible = entries.filter(|entry| entry.is_folder() && !entry.name().starts_with('.'));
    visible.map(|entry| entry.path).collect()
}

/// Every manifest, template and release that a client reads.
pub(crate) fn all_manifests(files: &dyn Files, root: &Path) -> Vec<PathBuf> {
    let layouts = [Dialect::Index, Dialect::Split];
    let folders = layouts.into_iter().flat_map(|it| package_folders(files, root, it));
    let entries =
        folders.chain([root.join(PACKAGES)]).flat_map(|it| files.list(&it).unwrap_or_default());
    manifests(&Vec::from_iter(entries)).map(Path::to_owned).collect()
}

/// The layout in which the registry at `root` keeps its packages, if it has begun one.
pub(crate) fn dialect_in_use(files: &dyn Files, root: &Path) -> Option<Dialect> {
    [Dialect::Split, Dialect::Index]
        .into_iter()
        .find(|it| files.has_folder(&versions_section(root, *it)))
}

/// Whether `name` can be one part of a path.
pub(crate) fn is_folder_name(name: &str) -> bool {
    !matches!(name.trim(), "" | "." | "..") && !name.contains(['/', '\\'])
}
