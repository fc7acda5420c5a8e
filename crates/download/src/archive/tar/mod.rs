//! Goes through a tar archive. The `tar` crate only decodes single headers here, as its own reader
//! takes labels, pax sparse files and pax values with a line break wrongly.

mod blocks;
mod compression;
mod headers;
mod pax;
mod sparse;

use std::cell::Cell;
use std::io::{self, Read};

use tar::EntryType;

use self::blocks::{BLOCK, copy_exactly, padding};
use self::headers::Headers;
use crate::archive::error::Error;
use crate::archive::member::{Member, MemberKind};
use crate::archive::pass::Pass;
use crate::{Content, Download};

/// How far past the last member to look for the compression's checksum.
const TRAILER_ROOM: u64 = 4 << 20;

pub(super) fn read(file: &Download, pass: &mut Pass<'_>) -> Result<(), Error> {
    read_members(file, pass).map_err(compression::name_limit)
}

fn read_members(file: &Download, pass: &mut Pass<'_>) -> Result<(), Error> {
    let damaged = |why| Error::damaged(None, why);
    let has_trailing_bytes = Cell::new(false);
    let mut stream = compression::inflate(file, &has_trailing_bytes)?;
    let mut first = Vec::new();
    stream.by_ref().take(BLOCK).read_to_end(&mut first).map_err(damaged)?;
    if !headers::is_header(&first) {
        return Err(match file.content() {
            Content::Tar => Error::damaged(None, "its first header is wrong"),
            Content::Other => Error::Mistaken(Content::Other),
            compression => Error::NoTarInside(compression),
        });
    }

    let mut stream = first.chain(stream);
    while let Some(headers) = Headers::read(&mut stream).map_err(damaged)? {
        let member = describe(pass.listing.members.len(), &headers);
        let stored = headers.layout.stored();
        let mut content = stream.by_ref().take(stored);
        pass.add(member, || Ok(headers.layout.fill(&mut content)))?;
        let unread = content.limit().saturating_add(padding(stored));
        copy_exactly(&mut stream, unread, &mut io::sink())
            .map_err(|why| Error::damaged(Some(&headers.name), why))?;
    }
    let trailer = io::copy(&mut stream.take(TRAILER_ROOM), &mut io::sink());
    pass.listing.has_trailing_bytes = has_trailing_bytes.get();
    // The bzip2 decoder takes padding for damage.
    match trailer {
        Err(why) if file.content() != Content::Bzip2 => Err(damaged(why)),
        _ => Ok(()),
    }
}

fn describe(index: usize, headers: &Headers) -> Member {
    let kind = match headers.last.entry_type() {
        EntryType::Directory => MemberKind::Folder,
        EntryType::Symlink => MemberKind::Link(headers.target.clone()),
        EntryType::Link => MemberKind::HardLink(headers.target.clone()),
        EntryType::Char | EntryType::Block | EntryType::Fifo => MemberKind::Special,
        _ if headers.name.ends_with('/') => MemberKind::Folder,
        _ => MemberKind::File,
    };
    Member {
        index,
        name: headers.name.clone(),
        kind,
        mode: headers.last.mode().ok().map(|mode| mode & 0o777),
        size: headers.layout.size(),
        is_encrypted: false,
        unsupported_method: None,
        method: None,
        is_from_dos: false,
        header_fault: None,
    }
}
