use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::Span;
use crate::encoding::{self, Decoded, Encoding};
use crate::tree::Shape;

/// Bytes between the marks that keep a column look-up short on a very long line.
const STRIDE: usize = 1024;

/// The decoded text of one file or archive member. Clones share the text.
#[derive(Clone)]
pub struct Source(Arc<Inner>);

struct Inner {
    path: PathBuf,
    member: Option<String>,
    decoded: Decoded,
    // Built on first use: most files have no finding.
    index: OnceLock<Index>,
    /// The keys that it was read by. The proof of a fix needs them.
    shape: OnceLock<&'static Shape>,
}

struct Index {
    line_starts: Vec<u32>,
    /// How long the text is up to each multiple of `STRIDE`. Only a very long line needs that.
    marks: OnceLock<Vec<Length>>,
}

#[derive(Clone, Copy, Default)]
struct Length {
    characters: usize,
    /// How many of those take two units in UTF-16.
    pairs: usize,
}

impl Length {
    fn and(self, bytes: &[u8]) -> Self {
        Self {
            characters: self.characters + bytes.iter().filter(|&&it| it & 0xC0 != 0x80).count(),
            pairs: self.pairs + bytes.iter().filter(|&&it| it >= 0xF0).count(),
        }
    }
}

/// A line and a column, both counted from 1; columns count Unicode characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Source {
    /// A source for text that is already in memory.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self::decode(path, text.into().into_bytes())
    }

    /// Decodes a file's bytes, whatever their encoding, and drops a byte-order mark.
    pub fn decode(path: impl Into<PathBuf>, bytes: Vec<u8>) -> Self {
        Self::build(path.into(), None, bytes)
    }

    /// Like [`Source::decode`], for a member of an archive.
    pub fn decode_member(archive: impl Into<PathBuf>, member: &str, bytes: Vec<u8>) -> Self {
        Self::build(archive.into(), Some(member.to_owned()), bytes)
    }

    fn build(path: PathBuf, member: Option<String>, bytes: Vec<u8>) -> Self {
        let decoded = encoding::decode(bytes);
        Self(Arc::new(Inner {
            path,
            member,
            decoded,
            index: OnceLock::new(),
            shape: OnceLock::new(),
        }))
    }

    /// The file, or the archive that holds the member.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The member's name, if this is part of an archive.
    pub fn member(&self) -> Option<&str> {
        self.0.member.as_deref()
    }

    /// What to call the file in a message: the member's name, or the last part of the path.
    pub fn name(&self) -> &str {
        self.member().unwrap_or_else(|| crate::paths::name_of(self.path()))
    }

    /// The text, with its line ends as they were.
    pub fn text(&self) -> &str {
        &self.0.decoded.text
    }

    /// The text of `span`.
    pub fn slice(&self, span: Span) -> &str {
        self.text().get(span.range()).unwrap_or_default()
    }

    /// How the text was stored.
    pub fn encoding(&self) -> Encoding {
        self.0.decoded.encoding
    }

    /// The line end that the file uses.
    pub fn line_end(&self) -> &'static str {
        let bytes = self.text().as_bytes();
        match memchr::memchr2(b'\n', b'\r', bytes).map(|at| &bytes[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        }
    }

    /// Narrows the span of a string to `part` of it, where that is written without escapes.
    pub fn narrow(&self, span: Span, part: &str) -> Span {
        self.slice(span).find(part).map_or(span, |offset| {
            Span::new(span.start() + offset, span.start() + offset + part.len())
        })
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: usize) -> Position {
        self.position_by(offset.min(self.text().len()), |length| length.characters)
    }

    /// Like [`Source::position`], with the column in UTF-16 code units, as editors count it.
    pub fn position_in_utf16(&self, offset: usize) -> Position {
        let offset = self.text().floor_char_boundary(offset);
        self.position_by(offset, |length| length.characters + length.pairs)
    }

    fn position_by(&self, offset: usize, units: impl Fn(Length) -> usize) -> Position {
        let line = self.line_index(offset);
        let line_start = self.index().line_starts[line] as usize;
        let column = match offset - line_start {
            ..STRIDE => units(Length::default().and(&self.text().as_bytes()[line_start..offset])),
            _ => units(self.length_before(offset)) - units(self.length_before(line_start)),
        };
        Position { line: line + 1, column: column + 1 }
    }

    /// The line that holds `offset`, without its line end.
    pub fn line_at(&self, offset: usize) -> Span {
        self.line(self.line_index(offset)).unwrap_or_default()
    }

    /// The index, from 0, of the line that holds `offset`.
    pub fn line_index(&self, offset: usize) -> usize {
        self.index().line_starts.partition_point(|&start| start as usize <= offset) - 1
    }

    /// The line at `index`, from 0, without its line end.
    pub fn line(&self, index: usize) -> Option<Span> {
        let starts = &self.index().line_starts;
        let start = *starts.get(index)? as usize;
        let end = starts.get(index + 1).map_or(self.text().len(), |&next| next as usize - 1);
        let has_return = self.text()[start..end].ends_with('\r');
        Some(Span::new(start, end - usize::from(has_return)))
    }

    pub(crate) fn decoded(&self) -> &Decoded {
        &self.0.decoded
    }

    pub(crate) fn read_as(&self, shape: &'static Shape) {
        self.0.shape.get_or_init(|| shape);
    }

    pub(crate) fn shape(&self) -> Option<&'static Shape> {
        self.0.shape.get().copied()
    }

    fn length_before(&self, offset: usize) -> Length {
        let bytes = self.text().as_bytes();
        let marks = self.index().marks.get_or_init(|| {
            let mut marks = vec![Length::default()];
            marks.extend(bytes.chunks(STRIDE).scan(Length::default(), |total, chunk| {
                *total = total.and(chunk);
                Some(*total)
            }));
            marks
        });
        let mark = offset / STRIDE;
        marks[mark].and(&bytes[mark * STRIDE..offset])
    }

    fn index(&self) -> &Index {
        self.0.index.get_or_init(|| {
            let bytes = self.text().as_bytes();
            let mut line_starts = vec![0];
            // As in YAML and in editors, a carriage return alone ends a line too.
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
            let ends = ends.filter(|&end| !bytes[end..].starts_with(b"\r\n"));
            line_starts.extend(ends.map(|end| end as u32 + 1));
            Index { line_starts, marks: OnceLock::new() }
        })
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("Source");
        shown.field("path", &self.path()).field("member", &self.member()).finish_non_exhaustive()
    }
}
