//! The trait through which everything is read.

use std::io::{self, Read, Seek};
use std::ops::Deref;
use std::path::{Path, PathBuf};

use super::ParseTable;
use crate::paths::name_of;
use crate::{Source, words};

/// The most bytes read from a text file, or from a text member of an archive.
pub const TEXT_LIMIT: u64 = 64 << 20;

/// What stands at a path. A link that may be followed has the kind of its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A plain file.
    File,
    /// A folder.
    Folder,
    /// Something that is never read: a pipe, a device, or a link that leaves the checked tree or
    /// leads nowhere. Trying to read it gives the reason.
    Refused,
}

/// One entry of a folder.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The folder's path and the entry's name.
    pub path: PathBuf,
    /// What it is.
    pub kind: Kind,
    /// Whether it is a symbolic link. A recursive search must not enter those, or it may loop.
    pub is_link: bool,
}

impl Entry {
    /// An entry, for an implementation of [`Files`].
    pub fn new(path: PathBuf, kind: Kind, is_link: bool) -> Self {
        Self { path, kind, is_link }
    }

    /// The entry's own name.
    pub fn name(&self) -> &str {
        name_of(&self.path)
    }

    /// Whether it is a folder.
    pub fn is_folder(&self) -> bool {
        self.kind == Kind::Folder
    }

    /// Two listings of one folder as one, sorted by name. For a name in both, `first` counts.
    #[doc(hidden)]
    pub fn merge(mut first: Vec<Self>, second: Vec<Self>) -> Vec<Self> {
        first.extend(second);
        first.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        first.dedup_by(|a, b| a.path == b.path);
        first
    }
}

/// Why a file or folder was not read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// Nothing is there.
    #[error("it does not exist")]
    NotFound,
    /// A folder stands where a file should.
    #[error("it is a folder")]
    IsFolder,
    /// The path passes through a link that leaves the checked tree.
    #[error("a symbolic link leads out of the checked tree")]
    LeavesTree,
    /// The path passes through a link to nothing, or a loop of links.
    #[error("a symbolic link leads nowhere, or in a loop")]
    BrokenLink,
    /// It is a pipe, socket or device.
    #[error("it is a pipe, socket or device")]
    Special,
    /// It is larger than the caller allowed.
    #[error("it is larger than the limit of {}", words::size(*limit))]
    TooLarge {
        /// The limit in bytes.
        limit: u64,
    },
    /// The system refused.
    #[error("{0}")]
    Io(io::Error),
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Self::NotFound,
            // No file there has `*` or `?` in its name.
            io::ErrorKind::InvalidFilename if cfg!(windows) => Self::NotFound,
            _ => Self::Io(error),
        }
    }
}

/// An open file.
pub trait Stream: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stream for T {}

/// Which symbolic links may be followed, beside those that stay in their own folder.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Access {
    /// Links may lead to these paths, or anywhere below them.
    pub trees: Vec<PathBuf>,
    /// Paths that the user wrote out. Any part of one may be a link: with `/home/me/latest`, both
    /// `/home` and `latest` are followed.
    pub routes: Vec<PathBuf>,
    /// Folders that are [in reach](Files::is_in_reach) beside the trees, though no link may lead there.
    pub surroundings: Vec<PathBuf>,
}

/// Files as they look with more [`Access`]. It dereferences to them.
pub struct View<'f> {
    pub(super) base: &'f dyn Files,
    pub(super) wider: Option<Box<dyn Files + 'f>>,
}

impl<'f> View<'f> {
    /// `files`, with the links that `access` names followed too.
    pub fn new(files: &'f dyn Files, access: &Access) -> Self {
        Self { base: files, wider: files.with_access(access) }
    }

    /// `files` as they are.
    pub(super) fn same(files: &'f dyn Files) -> Self {
        Self { base: files, wider: None }
    }

    /// `files`, with links into the package at `folder` followed too.
    pub fn of_package(files: &'f dyn Files, folder: &Path) -> Self {
        Self::new(files, &Access { trees: vec![folder.to_owned()], ..Access::default() })
    }
}

impl<'f> Deref for View<'f> {
    type Target = dyn Files + 'f;

    fn deref(&self) -> &Self::Target {
        self.wider.as_deref().unwrap_or(self.base)
    }
}

/// A tree of files. Every check reads through this, and nothing writes through it.
///
/// Paths are [normalized](super::normalize), and absolute where they are on disk, so that their parts
/// name the folders above a package.
pub trait Files: Sync {
    /// What stands at `path`, if anything.
    fn kind(&self, path: &Path) -> Option<Kind>;

    /// The entries of a folder, sorted by name.
    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError>;

    /// Opens a plain file, and gives its size.
    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError>;

    /// The one name of `path`, with every link resolved, wherever that leads.
    fn canonical(&self, path: &Path) -> Option<PathBuf>;

    /// Whether `path` itself is a symbolic link.
    fn is_link(&self, _path: &Path) -> bool {
        false
    }

    /// Whether a file that another one names, as an import does, may be read. It need not exist.
    fn is_in_reach(&self, _path: &Path) -> bool {
        true
    }

    /// Whether these files can tell what is at `path`. A copy of one folder cannot tell what lies
    /// beside that folder, so nothing there may be called missing.
    fn covers(&self, _path: &Path) -> bool {
        true
    }

    /// The same files, with the links that `access` names followed too; `None` if these files refuse
    /// no link. [`View`] is the way to call this.
    fn with_access(&self, _access: &Access) -> Option<Box<dyn Files + '_>> {
        None
    }

    /// From now on, follows the links in `folder` that stay in it. No check calls this any more.
    #[doc(hidden)]
    fn allow_links_within(&self, _folder: &Path) {}

    /// Where a check of these files may keep what it has parsed, for a later check.
    #[doc(hidden)]
    fn parse_table(&self) -> Option<&ParseTable> {
        None
    }

    /// Whether the file that `source` was read from holds the same bytes now. It may say no in
    /// error, as it does for a file that is not UTF-8, but never yes.
    #[doc(hidden)]
    fn still_holds(&self, source: &Source) -> bool {
        self.open(source.path()).is_ok_and(|file| by_default::holds(file, source))
    }

    /// Reads a whole file of at most `limit` bytes.
    fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
        by_default::read(self.open(path)?, limit)
    }

    /// Reads a text file to see whose it is. One that cannot be read is nobody's. Of one that is
    /// too large it reads the start, so that its format can claim it and report the size.
    fn peek(&self, path: &Path) -> Option<Source> {
        by_default::peek(self.open(path).ok()?, path)
    }

    /// Whether something other than a folder stands at `path`.
    fn has_file(&self, path: &Path) -> bool {
        self.kind(path).is_some_and(|kind| kind != Kind::Folder)
    }

    /// Whether a folder stands at `path`.
    fn has_folder(&self, path: &Path) -> bool {
        self.kind(path) == Some(Kind::Folder)
    }

    /// Everything below `folder` but folders, in order of path. Linked folders are not entered,
    /// nor are those that `enter` refuses.
    fn descendants(
        &self,
        folder: &Path,
        enter: &dyn Fn(&Entry) -> bool,
    ) -> Result<Vec<Entry>, (PathBuf, ReadError)> {
        by_default::descendants(&|folder| self.list(folder), folder, enter)
    }
}

/// The bodies of the longer provided methods of [`Files`], which a layer has too.
pub(super) mod by_default {
    use std::io::Read;
    use std::path::{Path, PathBuf};

    use super::{Entry, ReadError, Stream, TEXT_LIMIT};
    use crate::encoding::UTF8_BOM;
    use crate::{Encoding, Source};

    /// An open file and its size.
    type Opened<'f> = (Box<dyn Stream + 'f>, u64);

    pub(crate) fn read((stream, size): Opened<'_>, limit: u64) -> Result<Vec<u8>, ReadError> {
        if size > limit {
            return Err(ReadError::TooLarge { limit });
        }
        // One spare byte lets the read see the end of the file without growing the buffer.
        let mut bytes = Vec::with_capacity(size as usize + 1);
        stream.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > limit {
            return Err(ReadError::TooLarge { limit });
        }
        Ok(bytes)
    }

    pub(crate) fn peek((stream, size): Opened<'_>, path: &Path) -> Option<Source> {
        let limit = if size > TEXT_LIMIT { 1 << 20 } else { size };
        let mut bytes = Vec::with_capacity(limit as usize);
        stream.take(limit).read_to_end(&mut bytes).ok()?;
        Some(Source::decode(path, bytes))
    }

    pub(crate) fn holds((mut stream, size): Opened<'_>, source: &Source) -> bool {
        /// Small enough to stay in the processor's cache between the read and the comparison.
        const PIECE: usize = 64 << 10;
        let mark: &[u8] = match source.encoding() {
            Encoding::Utf8 => &[],
            Encoding::Utf8WithBom => UTF8_BOM,
            _ => return false,
        };
        let text = source.text().as_bytes();
        let length = mark.len() + text.len();
        if size != length as u64 {
            return false;
        }
        let mut buffer = vec![0; length.min(PIECE)];
        mark.chunks(PIECE).chain(text.chunks(PIECE)).all(|expected| {
            let found = &mut buffer[..expected.len()];
            stream.read_exact(found).is_ok() && found == expected
        })
    }

    pub(crate) fn descendants(
        list: &dyn Fn(&Path) -> Result<Vec<Entry>, ReadError>,
        folder: &Path,
        enter: &dyn Fn(&Entry) -> bool,
    ) -> Result<Vec<Entry>, (PathBuf, ReadError)> {
        let list = |folder: &Path| list(folder).map_err(|why| (folder.to_owned(), why));
        let mut found = Vec::new();
        let mut waiting = list(folder)?;
        waiting.reverse();
        while let Some(entry) = waiting.pop() {
            if !entry.is_folder() {
                found.push(entry);
            } else if !entry.is_link && enter(&entry) {
                waiting.extend(list(&entry.path)?.into_iter().rev());
            }
        }
        Ok(found)
    }
}

/// The nearest folder above `path` that passes `is_package`, within the same repository.
pub fn enclosing<'p>(
    files: &dyn Files,
    path: &'p Path,
    is_package: impl Fn(&Path) -> bool,
) -> Option<&'p Path> {
    for folder in path.ancestors().skip(1) {
        if is_package(folder) {
            return Some(folder);
        }
        if files.kind(&folder.join(".git")).is_some() {
            break;
        }
    }
    None
}
