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
        let position = |offset: usize| {
            let offset = source.text().floor_char_boundary(offset);
            let (line, column) = match self {
                Self::Utf8 => {
                    let line = source.line_index(offset);
                    (line, offset - source.line(line).unwrap_or_default().start())
                }
                Self::Utf16 => {
                    let from_one = source.position_in_utf16(offset);
                    (from_one.line - 1, from_one.column - 1)
                }
            };
            let mark = if has_bom && line == 0 { self.width(BOM) } else { 0 };
            let [line, column] = [line, column].map(|it| u32::try_from(it).unwrap_or(u32::MAX));
            Position { line, character: column.saturating_add(mark) }
        };
        Range { start: position(span.start()), end: position(span.end()) }
    }
}
