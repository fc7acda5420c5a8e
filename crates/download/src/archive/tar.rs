use std::cell::Cell;
use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;
use tar::{Entry, EntryType};

use super::{Error, Member, MemberKind, Pass};
use crate::{Content, Download};

/// The `tar` crate holds a member's extended headers in memory, so they get only this much.
const HEADER_ROOM: u64 = 4 << 20;

/// Enough for the dictionary of `xz -9`, four times over.
const XZ_MEMORY_KIB: u32 = 260 << 10;

const BLOCK: u64 = 512;

pub(super) fn read(file: &Download, pass: &mut Pass<'_>) -> Result<(), Error> {
    let mut stream = inflate(file)?;
    let mut first = Vec::new();
    stream.by_ref().take(BLOCK).read_to_end(&mut first).map_err(|why| Error::damaged(None, why))?;
    if !is_header(&first) {
        return Err(match file.content() {
            Content::Tar => Error::damaged(None, "its first header is wrong"),
            Content::Other => Error::Mistaken(Content::Other),
            compression => Error::NoTarInside(compression),
        });
    }

    let room = Cell::new(HEADER_ROOM);
    let mut archive = tar::Archive::new(Rationed { inner: first.chain(stream), room: &room });
    for entry in archive.entries()? {
        let entry = entry.map_err(|why| Error::damaged(None, why))?;
        room.set(entry.size().saturating_add(HEADER_ROOM));
        let member = describe(pass.members.len(), &entry);
        match member.kind {
            // Settings for the whole archive, as `git archive` writes.
            _ if entry.header().entry_type() == EntryType::XGlobalHeader => pass.count(&member)?,
            _ => pass.add(member, || Ok(entry))?,
        }
    }
    // The checksum comes after the last member. The bzip2 decoder takes padding for damage.
    let mut rest = archive.into_inner().inner.take(HEADER_ROOM);
    match io::copy(&mut rest, &mut io::sink()) {
        Err(why) if file.content() != Content::Bzip2 => Err(Error::damaged(None, why)),
        _ => Ok(()),
    }
}

fn inflate(file: &Download) -> Result<Box<dyn Read>, Error> {
    let stream = file.open()?;
    Ok(match file.content() {
        Content::Gzip => Box::new(Gzip(Some(GzDecoder::new(stream)))),
        Content::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(stream, true, XZ_MEMORY_KIB)),
        Content::Zstd => Box::new(zstd::Decoder::with_buffer(stream)?),
        Content::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(stream)),
        // The oldest kind of tar has no signature.
        Content::Tar | Content::Other => Box::new(stream),
        other => return Err(Error::Mistaken(other)),
    })
}

/// Whether `block` has a header's checksum, or is the zeros that end an archive.
fn is_header(block: &[u8]) -> bool {
    if block.len() as u64 != BLOCK {
        return false;
    }
    let mut header = tar::Header::from_byte_slice(block).clone();
    let written = header.cksum().ok();
    header.set_cksum();
    written == header.cksum().ok() || block.iter().all(|byte| *byte == 0)
}

fn describe(index: usize, entry: &Entry<'_, impl Read>) -> Member {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let name = text(&entry.path_bytes());
    let target = || text(&entry.link_name_bytes().unwrap_or_default());
    let kind = match entry.header().entry_type() {
        EntryType::Directory => MemberKind::Folder,
        EntryType::Symlink => MemberKind::Link(target()),
        EntryType::Link => MemberKind::HardLink(target()),
        EntryType::Char | EntryType::Block | EntryType::Fifo => MemberKind::Special,
        _ if name.ends_with('/') => MemberKind::Folder,
        _ => MemberKind::File,
    };
    Member {
        index,
        name,
        kind,
        mode: entry.header().mode().ok().map(|mode| mode & 0o777),
        size: entry.size(),
        is_encrypted: false,
        unsupported_method: None,
    }
}

/// Inflates gzip streams that follow one another. Unlike `MultiGzDecoder`, and like `gzip`, it
/// passes over padding after the last.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const FIRST_BYTE: u8 = 0x1F;
        while let Some(stream) = &mut self.0 {
            let count = stream.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = stream.get_mut().fill_buf()?.first() == Some(&FIRST_BYTE);
            let ended = self.0.take().filter(|_| has_more);
            self.0 = ended.map(|stream| GzDecoder::new(stream.into_inner()));
        }
        Ok(0)
    }
}

/// Gives no more bytes than the current member and the next one's headers can need.
struct Rationed<'r, R> {
    inner: R,
    room: &'r Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        let room = self.room.get().checked_sub(count as u64);
        self.room.set(room.ok_or_else(|| io::Error::other("a member's header is too long"))?);
        Ok(count)
    }
}
