//! Whether Windows would open a file as a font, judged by the tables that it cannot do without.

use std::io::{self, Read};

use manifest_core::words::quote;
use manifest_download::{Content, Download};
use read_fonts::types::{NameId, Tag};
use read_fonts::{FileRef, FontRef, TableProvider};

use super::license::{self, KnownLicense};

pub(crate) const SIZE_LIMIT: u64 = 128 << 20;

/// More faces, or more names for one, than any real font has.
const MOST: usize = 256;

/// A licence can be long, and is read in only so many languages.
const MOST_TERMS: usize = 3;

/// Where a family's and a style's name may stand, in the order of preference.
const FAMILY: [NameId; 2] = [NameId::FAMILY_NAME, NameId::TYPOGRAPHIC_FAMILY_NAME];
const STYLE: [NameId; 2] = [NameId::SUBFAMILY_NAME, NameId::TYPOGRAPHIC_SUBFAMILY_NAME];

/// One face of a font file, with those of its names that can be decoded.
#[derive(Debug)]
pub(crate) struct Face {
    pub(crate) family: Option<String>,
    /// In every language, and also as family and style joined. The first is the one to show.
    pub(crate) full_names: Vec<String>,
    /// What tells it from other faces, unless its names cannot be decoded.
    pub(crate) identity: Option<Identity>,
    pub(crate) flaw: Option<Flaw>,
    /// The known licences that it names, unless it says nothing of its terms.
    pub(crate) licenses: Option<Vec<&'static KnownLicense>>,
}

/// Two faces with one identity are builds of the same thing.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity {
    /// The English family and style: the basic pair, and the typographic one.
    names: [String; 4],
    /// What it can vary in. A static font has nothing here.
    axes: Vec<Tag>,
}

/// What OpenType forbids, though Windows may still open the font.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("it has no `cmap` table, so it maps no character to a glyph")]
    NoCharacterMap,
    #[error("its {} table runs past the end of the file", quote(.0.to_string()))]
    CutShort(Tag),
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
    download.reader().and_then(|mut file| file.read_exact(&mut start)).is_ok()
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
        faces.extend(face(&font.map_err(no_directory)?, bytes.len())?);
    }
    if faces.is_empty() { Err(NotAFont::Damaged("family or style name")) } else { Ok(faces) }
}

fn face(font: &FontRef<'_>, file_size: usize) -> Result<Option<Face>, NotAFont> {
    font.head().map_err(|_| NotAFont::Damaged("`head` table"))?;
    font.hhea().map_err(|_| NotAFont::Damaged("`hhea` table"))?;
    font.maxp().map_err(|_| NotAFont::Damaged("`maxp` table"))?;
    let table = font.name().map_err(|_| NotAFont::Damaged("`name` table"))?;
    let records = |id: NameId| {
        let own = table.name_record().iter().filter(move |record| record.name_id() == id);
        let own = own.filter(|record| record.length() > 0).take(MOST);
        own.filter_map(|record| Some((record, record.string(table.string_data()).ok()?)))
    };
    // Windows reads legacy encodings that we do not, so a name counts even if it gives no text.
    let has_any = |ids: &[NameId]| ids.iter().any(|id| records(*id).next().is_some());
    if !has_any(&FAMILY) || !(has_any(&STYLE) || has_any(&[NameId::FULL_NAME])) {
        return Ok(None);
    }
    let names = |id: NameId| {
        let named = records(id).map(|(record, text)| {
            (
                (record.platform_id(), record.language_id()),
                text.chars().take(MOST).collect::<String>(),
            )
        });
        let mut named: Vec<_> = named.filter(|(_, text)| !text.is_empty()).collect();
        named.sort_by_key(|(language, _)| !is_english(*language));
        named
    };
    let [families, styles] = [FAMILY, STYLE]
        .map(|ids| ids.into_iter().map(names).find(|names| !names.is_empty()).unwrap_or_default());
    let joined = families.iter().filter_map(|(language, family)| {
        let (_, style) = styles.iter().find(|(own, _)| own == language).or(styles.first())?;
        Some(format!("{family} {style}"))
    });
    let full_names =
        names(NameId::FULL_NAME).into_iter().map(|(_, name)| name).chain(joined).collect();
    let first = |id| names(id).into_iter().next().map(|(_, name)| name);
    let both = |[basic, typographic]: [NameId; 2]| {
        let basic = first(basic).or_else(|| first(typographic))?;
        Some((first(typographic).unwrap_or_else(|| basic.clone()), basic))
    };
    let identity = both(FAMILY).zip(both(STYLE)).map(|(family, style)| {
        let axes = font.fvar().and_then(|table| table.axes()).unwrap_or_default();
        Identity {
            names: [family.0, family.1, style.0, style.1],
            axes: axes.iter().map(|axis| axis.axis_tag()).collect(),
        }
    });
    // The basic name of a heavy face has its weight in it, as in `Lato Black`.
    let family = both(FAMILY).map(|(typographic, _)| typographic);
    let terms = [NameId::LICENSE_DESCRIPTION, NameId::LICENSE_URL]
        .into_iter()
        .flat_map(|id| records(id).take(MOST_TERMS));
    let terms = Vec::from_iter(terms.map(|(_, text)| String::from_iter(text.chars())));
    let licenses = (!terms.is_empty()).then(|| license::named_in(&terms.join(" ")));
    Ok(Some(Face { family, full_names, identity, flaw: flaw(font, file_size), licenses }))
}

/// Takes a name's platform and language. Windows keeps the language itself in the low bits.
fn is_english(language: (u16, u16)) -> bool {
    matches!(language, (1, 0)) || matches!(language, (3, id) if id & 0x3FF == 9)
}

fn flaw(font: &FontRef<'_>, file_size: usize) -> Option<Flaw> {
    let mut tables = font.table_directory().table_records().iter();
    let has_map =
        tables.clone().any(|table| table.tag() == Tag::new(b"cmap") && table.length() > 0);
    let cut = tables.find(|it| {
        it.length() > 0 && u64::from(it.offset()) + u64::from(it.length()) > file_size as u64
    });
    cut.map(|table| Flaw::CutShort(table.tag())).or((!has_map).then_some(Flaw::NoCharacterMap))
}
