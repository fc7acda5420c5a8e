//! Opens a `.typy` archive where it lies; nothing is unpacked to disk.

mod data;
mod headers;
mod input;
mod members;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

use manifest_core::files::{Files, ReadError, TEXT_LIMIT};
use manifest_core::words::size;
use manifest_core::{Location, Report, Rule, Severity, declare_rules};
use zip::CompressionMethod;
use zip::read::{Config, OwnedZipFileEntry};
use zip::result::ZipError;
use zip::unstable::read::ZipIterable;

use self::headers::Lenient;
use self::members::{Judged, ZipMember};

use self::input::Input;
use crate::{limits, names};

declare_rules! {
    NOT_AN_ARCHIVE = Rule::error("PKG_E001", "The file is not a ZIP archive.")
        .why("It is empty, of another kind, or cut short, so nothing in it can be read.");
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, data::RULES, members::RULES].concat()
}

pub(crate) struct Archive<'f> {
    input: RefCell<Input<'f>>,
    /// The files, by their name inside the package.
    pub(crate) files: BTreeMap<String, ZipMember>,
    /// A folder around the whole package, with its `/`.
    pub(crate) wrapper: Option<String>,
}

impl Archive<'_> {
    /// The name that the archive itself has for a file.
    pub(crate) fn stored_name<'n>(&'n self, name: &'n str) -> &'n str {
        self.files.get(name).map_or(name, |member| &member.stored_name)
    }

    /// Whether the file is a link under `templates/`, where it may stand for a folder.
    pub(crate) fn is_refused_link(&self, name: &str) -> bool {
        names::is_in_templates(name) && self.files.get(name).is_some_and(|it| it.entry.is_symlink())
    }

    /// Reports that a render needs the file, if it will not be there once the archive is installed.
    pub(crate) fn require(&self, name: &str, path: &Path, report: &mut Report) {
        if let Some(member) = self.files.get(name) {
            member.check_form(Severity::Error, path, report);
        }
    }

    /// A text member's bytes, or `None` if it has been reported as unusable.
    pub(crate) fn read(&self, name: &str) -> Option<Result<Vec<u8>, ReadError>> {
        let entry = &self.files.get(name).filter(|member| member.is_usable)?.entry;
        if entry.size() > TEXT_LIMIT {
            return Some(Err(ReadError::TooLarge { limit: TEXT_LIMIT }));
        }
        let mut bytes = Vec::with_capacity(entry.size() as usize);
        let copied = data::inflate(entry, &mut self.input.borrow_mut(), &mut bytes);
        Some(copied.map(|()| bytes).map_err(ReadError::Io))
    }
}

/// Opens an archive, and applies every rule about the container.
pub(crate) fn open<'f>(
    files: &'f dyn Files,
    path: &Path,
    report: &mut Report,
) -> Option<Archive<'f>> {
    let (stream, _) =
        files.open(path).map_err(|why| report.unreadable(Location::file(path), &why)).ok()?;
    let mut input = BufReader::new(stream);
    let entries = directory(&mut input, path, report)?;
    let Judged { members: mut all, mut litter, rooted: mut files, wrapper } =
        members::judge(entries, path, report);
    data::verify(all.iter_mut().chain(&mut litter), &mut input, path, report);
    files.extend(members::by_name(all, path, report));
    Some(Archive { input: RefCell::new(input), files, wrapper })
}

/// Every entry of the central directory, repeated names included.
fn directory(
    input: &mut Input<'_>,
    path: &Path,
    report: &mut Report,
) -> Option<Vec<OwnedZipFileEntry>> {
    let excess = match list(input) {
        Ok(Some(entries)) => match excess(&entries) {
            Some(excess) => excess,
            None => return Some(entries),
        },
        Ok(None) => format!("the archive has more than the limit of {} members", limits::MEMBERS),
        Err(_) => {
            let (fault, hint) = diagnose(input);
            report
                .add(
                    &NOT_AN_ARCHIVE,
                    Location::file(path),
                    format!("this is not a ZIP archive: {fault}"),
                )
                .hint(hint);
            return None;
        }
    };
    limits::exceeded(
        report,
        Location::file(path),
        excess,
        "leave out what the template does not need",
    );
    None
}

/// Gives `None` if there are too many.
fn list(input: &mut Input<'_>) -> Result<Option<Vec<OwnedZipFileEntry>>, ZipError> {
    let mut directory = ZipIterable::try_new(Lenient::new(input)?, Config::default())?;
    if directory.len() > limits::MEMBERS {
        return Ok(None);
    }
    directory.files()?.map(|entry| entry.map(Into::into)).collect::<Result<_, _>>().map(Some)
}

/// No member is inflated past the size that it declares, so the declarations can be trusted here.
fn excess(entries: &[OwnedZipFileEntry]) -> Option<String> {
    let total = entries.iter().map(OwnedZipFileEntry::size).fold(0, u64::saturating_add);
    if total > limits::INFLATED {
        return Some(format!(
            "the archive inflates to more than the limit of {}",
            size(limits::INFLATED)
        ));
    }
    let mut lzma = entries.iter().filter(|entry| entry.compression() == CompressionMethod::LZMA);
    lzma.any(|entry| entry.size() > limits::LZMA_MEMBER).then(|| {
        format!("an LZMA member inflates to more than the limit of {}", size(limits::LZMA_MEMBER))
    })
}

fn diagnose(input: &mut Input<'_>) -> (&'static str, &'static str) {
    const PACK: &str = "make the archive with `manifest typy pack DIR -o FILE`";
    const POINTER: &[u8] = b"version https://git-lfs";
    let mut start = Vec::new();
    let read =
        input.rewind().and_then(|()| input.take(POINTER.len() as u64).read_to_end(&mut start));
    match start.trim_ascii_start() {
        _ if matches!(read, Ok(0)) => ("the file is empty", PACK),
        [b'P', b'K', ..] => {
            ("it is cut short, or its directory is damaged", "download or pack it again")
        }
        [0x1F, 0x8B, ..] => ("it is compressed with gzip", PACK),
        [b'{', ..] => ("it looks like JSON", PACK),
        [b'<', ..] => {
            ("it looks like a web page", "download the file itself, not the page about it")
        }
        POINTER => ("it is a Git LFS pointer", "run `git lfs pull`"),
        _ => ("it has no ZIP directory", PACK),
    }
}
