//! Between byte offsets and the editor's lines and columns.

use gen_lsp_types::{Position, Range};
use manifest_core::{Source, Span};

/// What the editor counts a column in.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Unit {
    Utf8,
    #[default]
    Utf16,
}

pub(crate) const BOM: &str = "\u{FEFF}";

impl Unit {
    fn width(self, text: &str) -> u32 {
        let width = if self == Self::Utf8 { text.len() } else { text.encode_utf16().count() };
        u32::try_from(width).unwrap_or(u32::MAX)
    }

    /// The offset in `text` of `position`, or of the nearest place before it that exists.
    pub(crate) fn offset(self, text: &str, position: Position) -> usize {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
        let starts = ends.filter(|end| !bytes[*end..].starts_with(b"\r\n")).map(|end| end + 1);
        let Some(start) = [0].into_iter().chain(starts).nth(position.line as usize) else {
            return text.len();
        };
        let line = text[start..].split(['\n', '\r']).next().unwrap_or_default();
        let mut column = 0;
        let is_past = |character: char| {
            column += self.width(character.encode_utf8(&mut [0; 4]));
            column > position.character
        };
        start + line.find(is_past).unwrap_or(line.len())
    }

    /// Where `span` of `source` is. `has_bom` says that the editor's text starts with a byte-order
    /// mark, which no source has.
    pub(crate) fn range(self, source: &Source, span: Span, has_bom: bool) -> Range {
        let position = |offset: usize, line: usize| {
            let start = source.line(line).unwrap_or_default().start();
            let before = source.slice(Span::new(start, offset));
            let mark = if has_bom && line == 0 { self.width(BOM) } else { 0 };
            Position {
                line: u32::try_from(line).unwrap_or(u32::MAX),
                character: mark + self.width(before),
            }
        };
        let [start, end] =
            [span.start(), span.end()].map(|it| source.text().floor_char_boundary(it));
        let first = source.line_index(start);
        // Searching the lines of a long file is slow, and most spans end on their first.
        let is_short = source.line(first).is_some_and(|line| end <= line.end());
        let last = if is_short { first } else { source.line_index(end) };
        Range { start: position(start, first), end: position(end, last) }
    }
}
