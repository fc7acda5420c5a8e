//! Whether Windows would open a file as a font, judged by the tables that it cannot do without.

use std::io::{self, Read};

use manifest_download::{Content, Download};
use read_fonts::types::NameId;
use read_fonts::{FileRef, FontRef, TableProvider};

pub(crate) const SIZE_LIMIT: u64 = 128 << 20;

/// More faces, or more names for one, than any real font has.
const MOST: usize = 256;

/// One face of a font file.
#[derive(Debug)]
pub(crate) struct Face {
    pub(crate) family: String,
    /// In every language, and also as family and style joined. The first is the one to show.
    pub(crate) full_names: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum NotAFont {
    #[error("it is {0}")]
    Other(Content),
    #[error("it is a web font (WOFF)")]
    Web,
    #[error("it does not start as a TrueType or OpenType file does")]
    Unknown,
    #[error("its {0} is missing or damaged")]
    Damaged(&'static str),
}

impl NotAFont {
    pub(crate) fn hint(&self) -> &'static str {
        match self {
            Self::Other(Content::Html | Content::LfsPointer) => {
                "use an address that gives the raw file"
            }
            Self::Other(Content::Zip) => {
                "a ZIP file needs a source of its own, with `type = \"archive\"`"
            }
            _ => "select only TrueType and OpenType fonts",
        }
    }
}

fn has_signature(start: &[u8]) -> bool {
    matches!(start.first_chunk(), Some(b"\0\x01\0\0" | b"OTTO" | b"true" | b"ttcf"))
}

/// Whether a download starts as a font does.
pub(crate) fn is_likely(download: &Download) -> bool {
    let mut start = [0; 4];
    download.open().and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && has_signature(&start)
}

pub(crate) fn read(content: &mut dyn Read) -> io::Result<Result<Vec<Face>, NotAFont>> {
    let mut bytes = Vec::new();
    content.take(Content::SAMPLE as u64).read_to_end(&mut bytes)?;
    if !has_signature(&bytes) {
        return Ok(Err(match Content::sniff(&bytes) {
            Content::Other if bytes.starts_with(b"wOF") => NotAFont::Web,
            Content::Other => NotAFont::Unknown,
            other => NotAFont::Other(other),
        }));
    }
    content.take(SIZE_LIMIT).read_to_end(&mut bytes)?;
    Ok(faces(&bytes))
}

fn faces(bytes: &[u8]) -> Result<Vec<Face>, NotAFont> {
    let no_directory = |_| NotAFont::Damaged("table directory");
    let mut faces = Vec::new();
    for font in FileRef::new(bytes).map_err(no_directory)?.fonts().take(MOST) {
        faces.extend(face(&font.map_err(no_directory)?)?);
    }
    if faces.is_empty() { Err(NotAFont::Damaged("family or style name")) } else { Ok(faces) }
}

fn face(font: &FontRef<'_>) -> Result<Option<Face>, NotAFont> {
    font.head().map_err(|_| NotAFont::Damaged("`head` table"))?;
    font.hhea().map_err(|_| NotAFont::Damaged("`hhea` table"))?;
    font.maxp().map_err(|_| NotAFont::Damaged("`maxp` table"))?;
    let table = font.name().map_err(|_| NotAFont::Damaged("`name` table"))?;
    let names = |id: NameId| {
        let records = table.name_record().iter().filter(|record| record.name_id() == id).take(MOST);
        let texts =
            records.filter_map(|record| Some((record, record.string(table.string_data()).ok()?)));
        let named = texts.map(|(record, text)| {
            (
                (record.platform_id(), record.language_id()),
                text.chars().take(MOST).collect::<String>(),
            )
        });
        named.filter(|(_, text)| !text.is_empty()).collect::<Vec<_>>()
    };
    let (families, styles) = (names(NameId::FAMILY_NAME), names(NameId::SUBFAMILY_NAME));
    let typographic = || names(NameId::TYPOGRAPHIC_FAMILY_NAME).into_iter().next();
    let Some((_, family)) = families.first().cloned().or_else(typographic) else { return Ok(None) };
    let joined = families.iter().filter_map(|(language, family)| {
        let (_, style) = styles.iter().find(|(own, _)| own == language).or(styles.first())?;
        Some(format!("{family} {style}"))
    });
    let full_names: Vec<_> =
        names(NameId::FULL_NAME).into_iter().map(|(_, name)| name).chain(joined).collect();
    Ok((!full_names.is_empty()).then_some(Face { family, full_names }))
}
