use std::io::{self, Read, Seek, SeekFrom};

use zip::read::{Config, ZipFileEntry};
use zip::result::ZipError;
// `ZipArchive` keeps only one of the members that share a name.
use zip::unstable::read::ZipIterable;
use zip::{CompressionMethod, System, ZipReadOptions};

use super::error::Error;
use super::member::{HeaderFault, Member, MemberKind, Method};
use super::pass::Pass;
use crate::{Content, Download};

/// The `zip` crate's own list leaves out the methods that it can read but not write.
const METHODS: &[CompressionMethod] = &[
    CompressionMethod::Stored,
    CompressionMethod::Deflated,
    CompressionMethod::Deflate64,
    CompressionMethod::Bzip2,
    CompressionMethod::Lzma,
    CompressionMethod::Xz,
    #[cfg(not(target_family = "wasm"))]
    CompressionMethod::Zstd,
    CompressionMethod::Ppmd,
];

/// No system follows a link with a longer target.
const LONGEST_TARGET: u64 = 4096;

pub(super) fn read(file: &Download, pass: &mut Pass<'_>) -> Result<(), Error> {
    let content = file.content();
    // A self-extracting archive starts as a program.
    if !matches!(content, Content::Zip | Content::Program | Content::Other) {
        return Err(Error::Mistaken(content));
    }
    let unreadable = |why| match content {
        Content::Zip => Error::damaged(None, why),
        other => Error::Mistaken(other),
    };
    let without_directory = |why| match why {
        ZipError::InvalidArchive(_) if content == Content::Zip => {
            Error::damaged(None, "the list of files at its end is cut off or unreadable")
        }
        other => unreadable(other),
    };
    let mut directory =
        ZipIterable::try_new(file.reader()?, Config::default()).map_err(without_directory)?;
    let mut data = file.reader()?;
    for (index, entry) in directory.files().map_err(unreadable)?.enumerate() {
        let entry = entry.map_err(unreadable)?;
        if index == 0 {
            pass.listing.is_shifted = is_shifted(&entry, &mut data)?;
        }
        let mut member = describe(index, &entry);
        member.header_fault = header_fault(&entry, &mut data)?;
        if member.kind == MemberKind::File && entry.is_symlink() {
            let target = match member.is_readable() {
                true => link_target(entry, &mut data),
                false => Ok(String::new()),
            };
            let target = target.map_err(|why| Error::damaged(Some(&member.name), why))?;
            member.kind = MemberKind::Link(target);
            pass.add(member, || Ok(io::empty()))?;
        } else {
            pass.add(member, || Ok(entry.with_reader(&mut data, ZipReadOptions::new())?))?;
        }
    }
    Ok(())
}

fn describe(index: usize, entry: &ZipFileEntry<'_>) -> Member {
    let name = entry.name().unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw()));
    let method = entry.compression();
    let is_supported = entry.encrypted() || METHODS.contains(&method);
    let mode = (entry.system() == System::Unix).then(|| entry.external_attributes() >> 16);
    #[allow(deprecated, reason = "only the number can name a method that the crate lacks")]
    let method = Method(method.to_u16());
    Member {
        index,
        name: name.into_owned(),
        kind: if entry.is_dir() { MemberKind::Folder } else { MemberKind::File },
        mode: mode.map(|mode| mode & 0o777),
        size: entry.size(),
        is_encrypted: entry.encrypted(),
        unsupported_method: (!is_supported).then(|| method.to_string()),
        method: Some(method),
        is_from_dos: entry.system() == System::Dos,
        header_fault: None,
    }
}

/// Whether `entry` is not where the directory says. The `zip` crate corrects that in silence.
fn is_shifted(entry: &ZipFileEntry<'_>, data: &mut (impl Read + Seek)) -> io::Result<bool> {
    const OFFSET_FIELD: u64 = 42;
    let mut written = [0; 4];
    data.seek(SeekFrom::Start(entry.central_header_start().saturating_add(OFFSET_FIELD)))?;
    data.read_exact(&mut written)?;
    // The largest number stands for one that is kept elsewhere.
    let written = u32::from_le_bytes(written);
    Ok(written != u32::MAX && u64::from(written) != entry.header_start())
}

/// Where a kind of header keeps the name of its member.
struct HeaderLayout {
    signature: &'static [u8],
    name_length_at: usize,
    name_at: usize,
}

const OWN_HEADER: HeaderLayout =
    HeaderLayout { signature: b"PK\x03\x04", name_length_at: 26, name_at: 30 };
const DIRECTORY_HEADER: HeaderLayout =
    HeaderLayout { signature: b"PK\x01\x02", name_length_at: 28, name_at: 46 };

fn header_fault(
    entry: &ZipFileEntry<'_>,
    data: &mut (impl Read + Seek),
) -> io::Result<Option<HeaderFault>> {
    let Some(own) = name_in(&OWN_HEADER, entry.header_start(), data)? else {
        return Ok(Some(HeaderFault::Damaged));
    };
    // The `zip` crate may have taken the name from an extra field, so the directory has the last word.
    if own == entry.name_raw()
        || name_in(&DIRECTORY_HEADER, entry.central_header_start(), data)?
            .is_none_or(|it| it == own)
    {
        return Ok(None);
    }
    Ok(Some(HeaderFault::OtherName(String::from_utf8_lossy(&own).into_owned())))
}

/// The name in the header at `start`, if a whole one stands there.
fn name_in(
    layout: &HeaderLayout,
    start: u64,
    data: &mut (impl Read + Seek),
) -> io::Result<Option<Vec<u8>>> {
    // A system refuses to seek to an absurd place.
    if data.seek(SeekFrom::Start(start)).is_err() {
        return Ok(None);
    }
    let mut read = |length: usize| {
        let mut bytes = Vec::new();
        data.by_ref().take(length as u64).read_to_end(&mut bytes).map(|_| bytes)
    };
    let header = read(layout.name_at)?;
    if header.len() < layout.name_at || !header.starts_with(layout.signature) {
        return Ok(None);
    }
    let at = layout.name_length_at;
    read(u16::from_le_bytes([header[at], header[at + 1]]).into()).map(Some)
}

fn link_target<'d>(
    entry: ZipFileEntry<'d>,
    data: &'d mut (impl Read + Seek),
) -> io::Result<String> {
    let mut target = Vec::new();
    entry
        .with_reader(data, ZipReadOptions::new())?
        .take(LONGEST_TARGET)
        .read_to_end(&mut target)?;
    Ok(String::from_utf8_lossy(&target).into_owned())
}
