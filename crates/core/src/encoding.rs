use std::fmt;

use encoding_rs::{SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::code_pages::{self, PageReading};

pub(crate) const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

/// How a file's text was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Plain UTF-8.
    Utf8,
    /// UTF-8 after a byte-order mark.
    Utf8WithBom,
    /// UTF-16 in either byte order, with or without a mark.
    Utf16,
    /// UTF-32 in either byte order, after a mark.
    Utf32,
    /// Not Unicode. It is read as Windows-1252, the likeliest code page.
    Legacy,
}

impl Encoding {
    /// Whether a reader of UTF-8 that skips a byte-order mark can read it.
    pub fn is_utf8(self) -> bool {
        matches!(self, Self::Utf8 | Self::Utf8WithBom)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf8WithBom => "UTF-8 with a byte-order mark (BOM)",
            Self::Utf16 => "UTF-16",
            Self::Utf32 => "UTF-32",
            Self::Legacy => "Windows-1252",
        })
    }
}

pub(crate) struct Decoded {
    pub(crate) text: String,
    pub(crate) encoding: Encoding,
    /// Whether every byte was understood, so that writing `text` back loses none. For a code page,
    /// which one it is remains a guess.
    pub(crate) faithful: bool,
    /// The offset in `text` of the first character that was not UTF-8.
    pub(crate) first_foreign: Option<usize>,
    /// The text in each code page that it could be in, if there are several.
    pub(crate) readings: Vec<PageReading>,
}

impl Decoded {
    fn new(text: String, encoding: Encoding, faithful: bool) -> Self {
        Self { text, encoding, faithful, first_foreign: None, readings: Vec::new() }
    }
}

pub(crate) fn decode(mut bytes: Vec<u8>) -> Decoded {
    match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] => return utf32(&bytes[4..], u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => return utf32(&bytes[4..], u32::from_be_bytes),
        [0xFF, 0xFE, ..] => return utf16(&bytes[2..], UTF_16LE),
        [0xFE, 0xFF, ..] => return utf16(&bytes[2..], UTF_16BE),
        // Every format's files start with ASCII, which UTF-16 pads with zeros.
        [1..=127, 0, 1..=127, 0, ..] => return utf16(&bytes, UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => return utf16(&bytes, UTF_16BE),
        _ => {}
    }
    let mut encoding = Encoding::Utf8;
    if bytes.starts_with(UTF8_BOM) {
        bytes.drain(..UTF8_BOM.len());
        encoding = Encoding::Utf8WithBom;
    }
    match String::from_utf8(bytes) {
        Ok(text) => Decoded::new(text, encoding, true),
        Err(error) => legacy(error.as_bytes(), error.utf8_error().valid_up_to()),
    }
}

fn utf16(bytes: &[u8], order: &'static encoding_rs::Encoding) -> Decoded {
    let (text, damaged) = order.decode_without_bom_handling(bytes);
    Decoded::new(text.into_owned(), Encoding::Utf16, !damaged)
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Decoded {
    let (units, rest) = bytes.as_chunks::<4>();
    let character = |unit: &[u8; 4]| char::from_u32(number(*unit));
    let faithful = rest.is_empty() && units.iter().all(|unit| character(unit).is_some());
    let text = units.iter().map(|unit| character(unit).unwrap_or('\u{FFFD}')).collect();
    Decoded::new(text, Encoding::Utf32, faithful)
}

fn legacy(bytes: &[u8], valid_up_to: usize) -> Decoded {
    // Its second bytes are ASCII letters and marks, which would read as syntax.
    let is_kana = |c| ('\u{3041}'..='\u{30FF}').contains(&c);
    let japanese = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
    if let Some(text) = japanese.filter(|text| text.contains(is_kana)) {
        let first_foreign = text.find(|c: char| !c.is_ascii());
        return Decoded {
            first_foreign,
            ..Decoded::new(text.into_owned(), Encoding::Legacy, false)
        };
    }
    let mut text = String::with_capacity(bytes.len());
    let mut partly_utf8 = false;
    for chunk in bytes.utf8_chunks() {
        partly_utf8 |= !chunk.valid().is_ascii();
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    // Western text has its accents one or two at a time; Cyrillic and CJK code pages give runs.
    let has_run = bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let is_unassigned = |c| ('\u{80}'..='\u{9F}').contains(&c);
    let has_unassigned = text.contains(is_unassigned);
    let faithful = !partly_utf8 && !has_run && !has_unassigned;
    if !faithful {
        // The guess must not add faults of its own: control characters, or the backslash that is the
        // second byte of many Japanese and Chinese characters.
        let mut previous = ' ';
        let harmless = |c: char| {
            let is_suspect = is_unassigned(c) || (c == '\\' && !previous.is_ascii());
            previous = c;
            if is_suspect { '\u{FFFD}' } else { c }
        };
        text = text.chars().map(harmless).collect();
    }
    let readings = if partly_utf8 { Vec::new() } else { code_pages::readings(bytes) };
    let first_foreign = Some(valid_up_to);
    Decoded { first_foreign, readings, ..Decoded::new(text, Encoding::Legacy, faithful) }
}

/// Stores `text` the way its file was, or gives `None` where that cannot be done.
pub(crate) fn encode(text: &str, encoding: Encoding) -> Option<Vec<u8>> {
    match encoding {
        Encoding::Utf8 => Some(text.into()),
        Encoding::Utf8WithBom => Some([UTF8_BOM, text.as_bytes()].concat()),
        Encoding::Legacy => {
            let (bytes, _, unmappable) = WINDOWS_1252.encode(text);
            (!unmappable).then(|| bytes.into_owned())
        }
        Encoding::Utf16 | Encoding::Utf32 => None,
    }
}
