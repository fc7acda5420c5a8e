use std::io::{self, Read, Seek, SeekFrom};

use zip::read::{Config, ZipFileEntry};
// `ZipArchive` keeps only one of the members that share a name.
use zip::unstable::read::ZipIterable;
use zip::{CompressionMethod, System, ZipReadOptions};

use super::error::Error;
use super::member::{Member, MemberKind, Method};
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
    let mut directory =
        ZipIterable::try_new(file.reader()?, Config::default()).map_err(unreadable)?;
    let mut data = file.reader()?;
    for (index, entry) in directory.files().map_err(unreadable)?.enumerate() {
        let entry = entry.map_err(unreadable)?;
        if index == 0 {
            pass.listing.is_shifted = is_shifted(&entry, &mut data)?;
        }
        let mut member = describe(index, &entry);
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
