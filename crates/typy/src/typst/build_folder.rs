//! What Typst can see during a render.

use crate::contents::Contents;
use crate::entry::MAIN_FILE;
use crate::names;

/// The files that typy writes at the top of every build folder.
pub(super) const GENERATED: [&str; 2] = ["typy.typ", "typy_data.typ"];

/// The fresh folder in which typy compiles, named by what it copies there.
#[derive(Clone, Copy)]
pub(super) enum BuildFolder<'e> {
    /// This file alone, as `main.typ`.
    File(&'e str),
    /// All that is in this folder.
    Folder(&'e str),
}

impl BuildFolder<'_> {
    /// Looks up `path` as the package's file `from` would. Gives `None` if Typst finds nothing, and
    /// else the file's name in the package, unless typy generates it.
    pub(super) fn find(
        self,
        from: &str,
        path: &str,
        contents: &Contents<'_>,
    ) -> Option<Option<String>> {
        let start = match self {
            Self::File(_) => "",
            Self::Folder(folder) => names::folder_of(names::below(folder, from)?),
        };
        let inside = names::resolve(start, path).filter(|_| !path.contains('\\'))?;
        let name = match self {
            _ if GENERATED.contains(&inside.as_str()) => return Some(None),
            Self::File(entry) => (inside == MAIN_FILE).then(|| entry.to_owned())?,
            Self::Folder(folder) => names::join(folder, &inside),
        };
        contents.has_file(&name).then_some(Some(name))
    }
}
