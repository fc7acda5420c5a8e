//! Changing a few answers of some [`Files`], and passing on all the others.

use std::path::{Path, PathBuf};

use super::reading::by_default;
use super::{Access, Entry, Files, Kind, ParseTable, ReadError, Stream, View};
use crate::Source;

/// Something that lies over other files. Each method gives the answer from `below`, unless a layer
/// overrides it. What may be read at all is always decided below.
pub trait Layer: Sync {
    /// See [`Files::kind`].
    fn kind(&self, below: &dyn Files, path: &Path) -> Option<Kind> {
        below.kind(path)
    }

    /// See [`Files::list`].
    fn list(&self, below: &dyn Files, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        below.list(folder)
    }

    /// See [`Files::open`].
    fn open<'f>(
        &'f self,
        below: &'f dyn Files,
        path: &Path,
    ) -> Result<(Box<dyn Stream + 'f>, u64), ReadError> {
        below.open(path)
    }

    /// See [`Files::peek`]. The default reads through this layer's own `open`.
    fn peek(&self, below: &dyn Files, path: &Path) -> Option<Source> {
        by_default::peek(self.open(below, path).ok()?, path)
    }

    /// See [`Files::canonical`].
    fn canonical(&self, below: &dyn Files, path: &Path) -> Option<PathBuf> {
        below.canonical(path)
    }

    /// See [`Files::is_link`].
    fn is_link(&self, below: &dyn Files, path: &Path) -> bool {
        below.is_link(path)
    }

    /// See [`Files::still_holds`]. The default reads through this layer's own `open`, so a layer
    /// that changes a file cannot get the answer for the file below it by mistake.
    fn still_holds(&self, below: &dyn Files, source: &Source) -> bool {
        self.open(below, source.path()).is_ok_and(|file| by_default::holds(file, source))
    }

    /// See [`Files::parse_table`].
    fn parse_table<'f>(&'f self, below: &'f dyn Files) -> Option<&'f ParseTable> {
        below.parse_table()
    }

    /// Whether it stays in place when more links may be followed. A layer that remembers answers
    /// must not: a link that it saw refused may now be read.
    fn suits_any_access(&self) -> bool {
        true
    }
}

/// The files that a [`Layer`] makes of those below it.
pub struct Layered<'f> {
    layer: &'f dyn Layer,
    below: View<'f>,
}

impl<'f> Layered<'f> {
    /// Lays `layer` over `below`.
    pub fn new(below: &'f dyn Files, layer: &'f dyn Layer) -> Self {
        Self { layer, below: View::same(below) }
    }
}

/// A layer and the files below it, however they are stored.
pub(super) trait Stack: Sync {
    fn layer(&self) -> &dyn Layer;
    fn below(&self) -> &dyn Files;
}

impl Stack for Layered<'_> {
    fn layer(&self) -> &dyn Layer {
        self.layer
    }

    fn below(&self) -> &dyn Files {
        &*self.below
    }
}

// A method that is left out here would get the trait's default, such as "all is in reach".
#[deny(clippy::missing_trait_methods)]
impl<S: Stack> Files for S {
    fn kind(&self, path: &Path) -> Option<Kind> {
        self.layer().kind(self.below(), path)
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        self.layer().list(self.below(), folder)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        self.layer().open(self.below(), path)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.layer().canonical(self.below(), path)
    }

    fn is_link(&self, path: &Path) -> bool {
        self.layer().is_link(self.below(), path)
    }

    fn still_holds(&self, source: &Source) -> bool {
        self.layer().still_holds(self.below(), source)
    }

    fn parse_table(&self) -> Option<&ParseTable> {
        self.layer().parse_table(self.below())
    }

    fn is_in_reach(&self, path: &Path) -> bool {
        self.below().is_in_reach(path)
    }

    fn covers(&self, path: &Path) -> bool {
        self.below().covers(path)
    }

    fn allow_links_within(&self, folder: &Path) {
        self.below().allow_links_within(folder);
    }

    fn with_access(&self, access: &Access) -> Option<Box<dyn Files + '_>> {
        let wider = self.below().with_access(access)?;
        if !self.layer().suits_any_access() {
            return Some(wider);
        }
        let below = View { base: self.below(), wider: Some(wider) };
        Some(Box::new(Layered { layer: self.layer(), below }))
    }

    fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
        by_default::read(self.open(path)?, limit)
    }

    fn peek(&self, path: &Path) -> Option<Source> {
        self.layer().peek(self.below(), path)
    }

    fn has_file(&self, path: &Path) -> bool {
        self.kind(path).is_some_and(|kind| kind != Kind::Folder)
    }

    fn has_folder(&self, path: &Path) -> bool {
        self.kind(path) == Some(Kind::Folder)
    }

    fn descendants(
        &self,
        folder: &Path,
        enter: &dyn Fn(&Entry) -> bool,
    ) -> Result<Vec<Entry>, (PathBuf, ReadError)> {
        by_default::descendants(&|folder| self.list(folder), folder, enter)
    }
}
