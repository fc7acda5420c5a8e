//! What Typst can see during a render.

use crate::contents::Contents;
use crate::entry::{EntryPoint, MAIN_FILE};
use crate::names;

/// A file that typy writes at the top of every build folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Generated {
    pub(crate) file: &'static str,
    /// The one name that it defines.
    pub(super) name: &'static str,
}

pub(super) const DATA: Generated = Generated { file: "typy_data.typ", name: "typy_data" };
pub(super) const HELPER: Generated = Generated { file: "typy.typ", name: "init_typy" };
pub(crate) const GENERATED: [Generated; 2] = [DATA, HELPER];

/// What a path leads to.
pub(super) enum BuildFile {
    /// The file of the package that has this name.
    Own(String),
    Generated(Generated),
}

impl BuildFile {
    pub(super) fn own(self) -> Option<String> {
        match self {
            Self::Own(name) => Some(name),
            Self::Generated(_) => None,
        }
    }
}

/// The fresh folder in which typy compiles, named by what it copies there.
#[derive(Clone, Copy)]
pub(super) enum BuildFolder<'e> {
    /// This file alone, as `main.typ`.
    File(&'e str),
    /// All that is in this folder.
    Folder(&'e str),
    /// All that is in `folder`, once packing has made that the entry. It also puts typy's own files
    /// into `home`, where the author's first file lies.
    Widened { folder: &'e str, home: &'e str },
}

impl<'e> BuildFolder<'e> {
    pub(super) fn of(entry: &'e EntryPoint) -> Self {
        match &entry.widened_to {
            Some(folder) => Self::Widened { folder, home: entry.home() },
            None if entry.is_folder => Self::Folder(&entry.name),
            None => Self::File(&entry.name),
        }
    }

    /// The folder that is copied, if one is.
    pub(super) fn folder(self) -> Option<&'e str> {
        match self {
            Self::File(_) => None,
            Self::Folder(folder) | Self::Widened { folder, .. } => Some(folder),
        }
    }

    /// The name in the package of what `path` would be for the file `from`, whether or not it exists.
    pub(super) fn place_of(self, from: &str, path: &str) -> Option<String> {
        let folder = self.folder()?;
        let inside = names::resolve(names::folder_of(names::below(folder, from)?), path)?;
        Some(names::join(folder, &inside))
    }

    /// Looks up `path` as the package's file `from` would. Gives `None` if Typst finds nothing.
    pub(super) fn find(self, from: &str, path: &str, contents: &Contents<'_>) -> Option<BuildFile> {
        if path.contains('\\') {
            return None;
        }
        let (name, homes) = match self {
            Self::File(_) => (names::resolve("", path)?, ["", ""]),
            Self::Folder(folder) => (self.place_of(from, path)?, [folder, folder]),
            Self::Widened { folder, home } => (self.place_of(from, path)?, [folder, home]),
        };
        let is_it =
            |it: &Generated| homes.iter().any(|home| names::below(home, &name) == Some(it.file));
        if let Some(generated) = GENERATED.into_iter().find(is_it) {
            return Some(BuildFile::Generated(generated));
        }
        let name = match self {
            Self::File(entry) if name == MAIN_FILE => entry.to_owned(),
            Self::File(_) => return None,
            _ => name,
        };
        contents.has_file(&name).then_some(BuildFile::Own(name))
    }
}
