use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::{Position, Source, Span};

/// Where a finding is: a file or folder, a member of an archive, or a span of text in either.
#[derive(Clone, Debug)]
pub struct Location(Site);

#[derive(Clone, Debug)]
enum Site {
    Path(PathBuf, Option<String>),
    Text(Source, Option<Span>),
}

impl Location {
    /// A file or folder as a whole. It need not exist.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Site::Path(path.into(), None))
    }

    /// A member of an archive as a whole.
    pub fn in_archive(archive: impl Into<PathBuf>, member: &str) -> Self {
        Self(Site::Path(archive.into(), Some(member.to_owned())))
    }

    fn text(source: &Source, span: Option<Span>) -> Self {
        // A parser may point past the end, or into the middle of a character.
        let text = source.text();
        let span = span.map(|span| {
            Span::new(text.floor_char_boundary(span.start()), text.ceil_char_boundary(span.end()))
        });
        Self(Site::Text(source.clone(), span))
    }

    /// The file, folder or archive.
    pub fn path(&self) -> &Path {
        match &self.0 {
            Site::Path(path, _) => path,
            Site::Text(source, _) => source.path(),
        }
    }

    /// The member's name, inside an archive.
    pub fn member(&self) -> Option<&str> {
        match &self.0 {
            Site::Path(_, member) => member.as_deref(),
            Site::Text(source, _) => source.member(),
        }
    }

    /// The file's text, if it was read.
    pub fn source(&self) -> Option<&Source> {
        match &self.0 {
            Site::Path(..) => None,
            Site::Text(source, _) => Some(source),
        }
    }

    /// The span, which lies on character boundaries inside the text.
    pub fn span(&self) -> Option<Span> {
        match self.0 {
            Site::Path(..) => None,
            Site::Text(_, span) => span,
        }
    }

    /// Tells places apart, and orders them.
    pub(crate) fn key(&self) -> (&OsStr, Option<&str>, Option<Span>) {
        (self.path().as_os_str(), self.member(), self.span())
    }

    /// The position of the span's first character, and the one after its last.
    pub fn positions(&self) -> Option<(Position, Position)> {
        let (source, span) = (self.source()?, self.span()?);
        Some((source.position(span.start()), source.position(span.end())))
    }
}

impl Source {
    /// The place of `span` in this file.
    pub fn at(&self, span: Span) -> Location {
        Location::text(self, Some(span))
    }

    /// The file as a whole.
    pub fn whole(&self) -> Location {
        Location::text(self, None)
    }
}
