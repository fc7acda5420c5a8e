//! Which program unpacks a download on each target, and what stops it.
//!
//! The client runs `tar`, and for the kind `zip` it first tries `unzip`, or PowerShell on Windows.
//! Any complaint counts as failure. Linux has GNU tar, which cannot read ZIP; macOS and Windows
//! have bsdtar, which can, and so rescues whatever the first try fails on.

use std::io;

use manifest_core::words::quote;
use manifest_download::Download;
use manifest_download::archive::{
    Archive, Error, Family, HeaderFault, Listing, Member, MemberKind, Method,
};
use rustc_hash::FxHashMap;

use super::outcome::INFLATED_LIMIT;
use super::tree::{BelowLink, Unpacked};
use crate::path;
use crate::program::Nature;
use crate::target::System;

/// Stored, shrunk, imploded, deflate, deflate64 and bzip2.
const UNZIP_METHODS: [u16; 6] = [0, 1, 6, 8, 9, 12];

/// The program whose failure fails the install.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unpacker {
    Unzip,
    GnuTar,
    BsdTar,
    /// That of a system which the client is not known to run on.
    Unknown,
}

/// An archive, as the client on one target takes it.
pub(crate) struct Opened {
    /// What the bytes are, whatever the kind says.
    pub(crate) family: Family,
    pub(crate) unpacker: Unpacker,
    pub(crate) listing: Listing,
    /// What each member that could be read is, by its index.
    pub(crate) natures: FxHashMap<usize, Nature>,
    backslash_separates: bool,
}

/// Why an unpacker fails.
pub(super) struct Obstacle {
    /// Whether it lies in the archive as a whole, and not in what one member is or is called.
    pub(super) is_general: bool,
    pub(super) message: String,
    pub(super) hint: &'static str,
}

impl Opened {
    /// Reads `file` to its end, as the `declared` family or else as the client would take it.
    pub(crate) fn new(file: &Download, declared: Family, target: &str) -> Result<Self, Error> {
        let system = System::of(target);
        let fallback = match (declared, system) {
            (Family::Zip, _) => Some(Family::Tar),
            (Family::Tar, Some(System::MacOs | System::Windows)) => Some(Family::Zip),
            (Family::Tar, _) => None,
        };
        match (Self::read(file, declared, system), fallback) {
            (Err(Error::Mistaken(_)), Some(other)) => Self::read(file, other, system),
            (opened, _) => opened,
        }
    }

    fn read(file: &Download, family: Family, system: Option<System>) -> Result<Self, Error> {
        let mut natures = FxHashMap::default();
        let listing = Archive::new(file, family, INFLATED_LIMIT).list(
            |_| true,
            |member, content| {
                natures.insert(member.index, Nature::read(content)?);
                // A ZIP member's damage shows only at its end.
                match family {
                    Family::Zip => io::copy(content, &mut io::sink()).map(drop),
                    Family::Tar => Ok(()),
                }
            },
        )?;
        let unpacker = match (system, family) {
            (Some(System::Linux), Family::Zip) => Unpacker::Unzip,
            (Some(System::Linux), Family::Tar) => Unpacker::GnuTar,
            (Some(_), _) => Unpacker::BsdTar,
            (None, _) => Unpacker::Unknown,
        };
        let backslash_separates =
            system == Some(System::Windows) || family == Family::Zip && unpacker != Unpacker::Unzip;
        Ok(Self { family, unpacker, listing, natures, backslash_separates })
    }

    pub(crate) fn unpacked(&self) -> Unpacked<'_> {
        let below_link = match self.unpacker {
            Unpacker::GnuTar => BelowLink::IsWrittenThrough,
            Unpacker::Unzip => BelowLink::Fails,
            Unpacker::BsdTar | Unpacker::Unknown => BelowLink::Unknown,
        };
        Unpacked::new(&self.listing.members, self.backslash_separates, below_link)
    }

    /// The first thing that the unpacker fails on.
    pub(super) fn obstacle(&self, unpacked: &Unpacked<'_>) -> Option<Obstacle> {
        let general =
            |message: &str, hint| Obstacle { is_general: true, message: message.to_owned(), hint };
        if let Some(obstacle) = long_name(unpacked, self.unpacker) {
            return Some(obstacle);
        }
        match self.unpacker {
            Unpacker::Unzip if self.listing.is_shifted => Some(general(
                "other bytes stand in front of the ZIP archive, which makes `unzip` fail on Linux",
                "publish the archive alone, or adjust its offsets with `zip -A`",
            )),
            Unpacker::Unzip => {
                self.listing.members.iter().find_map(unzip_entry).or_else(|| repeat(unpacked))
            }
            Unpacker::GnuTar if self.listing.has_trailing_bytes => Some(general(
                "other bytes follow the gzip data, which makes `tar` fail on Linux",
                "publish the archive with nothing appended, and update `sha256`",
            )),
            unpacker => hard_link(unpacked, unpacker),
        }
    }
}

fn of_member(message: String, hint: &'static str) -> Option<Obstacle> {
    Some(Obstacle { is_general: false, message, hint })
}

fn long_name(unpacked: &Unpacked<'_>, unpacker: Unpacker) -> Option<Obstacle> {
    // Linux counts bytes, and the others characters.
    let length = |name: &str| match unpacker {
        Unpacker::Unzip | Unpacker::GnuTar => name.len(),
        Unpacker::BsdTar | Unpacker::Unknown => name.chars().count(),
    };
    let mut names = unpacked.members.iter().flat_map(|(path, _)| path.split('/'));
    // Bytes that could not be decoded have grown.
    let name = names
        .find(|it| length(it) > path::LONGEST_NAME && !it.contains(char::REPLACEMENT_CHARACTER))?;
    let message = format!(
        "the name {} is longer than the {} bytes that a disk allows",
        quote(name),
        path::LONGEST_NAME
    );
    of_member(message, "shorten it, and pack the archive again")
}

fn unzip_entry(member: &Member) -> Option<Obstacle> {
    let (name, shown) = (&member.name, || quote(&member.name));
    if let Some(method) = member.method.filter(|Method(number)| !UNZIP_METHODS.contains(number)) {
        let message =
            format!("{} is compressed by {method}, which `unzip` on Linux lacks", shown());
        let hint = "pack the archive again with deflate";
        return Some(Obstacle { is_general: true, message, hint });
    }
    if let Some(HeaderFault::OtherName(other)) = &member.header_fault {
        let message = format!(
            "the member {} is called {} in its own header, which makes `unzip` fail on Linux",
            shown(),
            quote(other)
        );
        return of_member(message, "pack the archive again");
    }
    let (fault, hint) = if name.starts_with('/') {
        ("starts with `/`", "pack the archive from inside its own folder")
    } else if member.is_from_dos && name.contains('\\') && !name.contains('/') {
        ("has a backslash", "pack the archive with a tool that writes `/`, such as `tar` or 7-Zip")
    } else {
        return None;
    };
    of_member(format!("the member {} {fault}, which makes `unzip` fail on Linux", shown()), hint)
}

/// `unzip` asks whether to replace a file, and gets no answer.
fn repeat(unpacked: &Unpacked<'_>) -> Option<Obstacle> {
    let mut seen = FxHashMap::default();
    // Names that could not be decoded may only look alike.
    let members = unpacked.members.iter();
    members.filter(|(path, _)| !path.contains(char::REPLACEMENT_CHARACTER)).find_map(
        |(path, member)| {
            let first: &Member = seen.insert(path, *member)?;
            let folders = [first, member].map(|it| it.kind == MemberKind::Folder);
            let what = match first.name == member.name {
                _ if folders == [true, true] => return None,
                true => format!("the archive has {} twice", quote(&first.name)),
                false => format!(
                    "the archive has both {} and {}",
                    quote(&first.name),
                    quote(&member.name)
                ),
            };
            let message = format!("{what}, which makes `unzip` fail on Linux");
            of_member(message, "pack the archive again, with each name once")
        },
    )
}

fn hard_link(unpacked: &Unpacked<'_>, unpacker: Unpacker) -> Option<Obstacle> {
    let mut earlier: FxHashMap<&str, &MemberKind> = FxHashMap::default();
    for (path, member) in &unpacked.members {
        if let MemberKind::HardLink(written) = &member.kind {
            let (original, link) = (unpacked.original_of(member, written), quote(&member.name));
            let is_link = |folder| matches!(earlier.get(folder), Some(MemberKind::Link(_)));
            let is_there = earlier.get(&*original).is_some_and(|kind| **kind != MemberKind::Folder)
                || unpacker != Unpacker::GnuTar && path::folders_above(&original).any(is_link);
            if !is_there {
                let message = format!(
                    "{link} is a hard link to {}, which is no earlier file of the archive",
                    quote(written)
                );
                return of_member(message, "pack the archive again with `tar --hard-dereference`");
            }
            if original == *path && unpacker == Unpacker::BsdTar {
                let message = format!(
                    "{link} is a hard link to itself, which makes `tar` fail on macOS and Windows"
                );
                return of_member(message, "pack the archive again, and name each file once");
            }
        }
        earlier.insert(path, &member.kind);
    }
    None
}
