//! What Typst can see during a render.

use crate::contents::Contents;
use crate::entry::MAIN_FILE;
use crate::names;

/// A file that typy writes at the top of every build folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Generated {
    pub(super) file: &'static str,
    /// The one name that it defines.
    pub(super) name: &'static str,
}

pub(super) const DATA: Generated = Generated { file: "typy_data.typ", name: "typy_data" };
pub(super) const HELPER: Generated = Generated { file: "typy.typ", name: "init_typy" };
pub(super) const GENERATED: [Generated; 2] = [DATA, HELPER];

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
}

impl BuildFolder<'_> {
    /// Looks up `path` as the package's file `from` would. Gives `None` if Typst finds nothing.
    pub(super) fn find(self, from: &str, path: &str, contents: &Contents<'_>) -> Option<BuildFile> {
        let start = match self {
            Self::File(_) => "",
            Self::Folder(folder) => names::folder_of(names::below(folder, from)?),
        };
        if path.contains('\\') {
            return None;
        }
        let inside = names::resolve(start, path)?;
        if let Some(generated) = GENERATED.into_iter().find(|it| it.file == inside) {
            return Some(BuildFile::Generated(generated));
        }
        let name = match self {
            Self::File(entry) => (inside == MAIN_FILE).then(|| entry.to_owned())?,
            Self::Folder(folder) => names::join(folder, &inside),
        };
        contents.has_file(&name).then_some(BuildFile::Own(name))
    }
}
