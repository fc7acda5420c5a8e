//! Reads ZIP and tar archives without unpacking them.

mod tar;
mod zip;

use std::io::{self, Read};

use manifest_core::words::{quote, size};

use crate::{Content, Download};

/// With [`MOST_NAME_BYTES`], this bounds the memory of a listing.
const MOST_MEMBERS: usize = 1_000_000;
const MOST_NAME_BYTES: usize = 128 << 20;

/// The two families of archive. A tar archive's compression is told from its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// ZIP: stored, deflate, deflate64, bzip2, LZMA, xz, zstd or PPMd.
    Zip,
    /// tar: plain, gzip, xz, zstd or bzip2.
    Tar,
}

/// One entry of an archive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its place in the archive, from 0. Names can repeat.
    pub index: usize,
    /// Its name as stored: it may be absolute, climb with `..`, or hold backslashes.
    pub name: String,
    /// What it is.
    pub kind: MemberKind,
    /// Its Unix permissions, if the archive records any.
    pub mode: Option<u32>,
    /// Its inflated size, which reading never exceeds.
    pub size: u64,
    /// Whether its content needs a password.
    pub is_encrypted: bool,
    /// The name of its compression method, if this crate cannot inflate that.
    pub unsupported_method: Option<String>,
}

impl Member {
    /// Whether [`Archive::read`] can give its content.
    pub fn is_readable(&self) -> bool {
        self.kind == MemberKind::File && !self.is_encrypted && self.unsupported_method.is_none()
    }
}

/// What a [`Member`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemberKind {
    /// A plain file.
    File,
    /// A folder.
    Folder,
    /// A symbolic link, and its target from the link's own folder.
    Link(String),
    /// A second name for the earlier member that is named.
    HardLink(String),
    /// A device or pipe.
    Special,
}

/// Why an archive was not read to its end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is something else.
    #[error("it is {0}")]
    Mistaken(Content),
    /// The file is compressed, but what is inside is no tar archive.
    #[error("it is {0} with no tar archive inside")]
    NoTarInside(Content),
    /// The archive is cut short or corrupt.
    #[error("it is damaged{}: {cause}", member.as_ref().map(|name| format!(" at {}", quote(name))).unwrap_or_default())]
    Damaged {
        /// The member that could not be read, if the damage lies in one.
        member: Option<String>,
        /// What the decoder said.
        cause: String,
    },
    /// The members are larger, together, than the caller allowed.
    #[error("it inflates to more than the limit of {}", size(*.0))]
    TooLarge(u64),
    /// Inflating it would take too much memory.
    #[error("its compression needs a dictionary larger than the limit of {}", size(*.0))]
    DictionaryTooLarge(u64),
    /// The list of members is too long to hold.
    #[error("it passes the limit of {MOST_MEMBERS} members, or that on the length of their names")]
    TooManyMembers,
    /// The file could not be opened, or the caller's own function failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    fn damaged(member: Option<&str>, cause: impl ToString) -> Self {
        let cause = manifest_core::words::printable(&cause.to_string());
        Self::Damaged { member: member.map(str::to_owned), cause }
    }
}

/// A download, taken as an archive.
#[derive(Clone, Copy, Debug)]
pub struct Archive<'a> {
    file: &'a Download,
    family: Family,
    inflated_limit: u64,
}

impl<'a> Archive<'a> {
    /// Takes `file` as an archive whose members have at most `inflated_limit` bytes together.
    pub fn new(file: &'a Download, family: Family, inflated_limit: u64) -> Self {
        Self { file, family, inflated_limit }
    }

    /// Every member, in the archive's order.
    pub fn members(self) -> Result<Vec<Member>, Error> {
        self.read(|_| false, |_, _| Ok(()))
    }

    /// Like [`Archive::members`], and on the way gives `take` the content of each
    /// [readable](Member::is_readable) member that `wants` accepts.
    ///
    /// A ZIP member's checksum is verified when it is read to its end.
    pub fn read(
        self,
        mut wants: impl FnMut(&Member) -> bool,
        mut take: impl FnMut(&Member, &mut dyn Read) -> io::Result<()>,
    ) -> Result<Vec<Member>, Error> {
        let mut pass = Pass {
            wants: &mut wants,
            take: &mut take,
            members: Vec::new(),
            limit: self.inflated_limit,
            inflated: 0,
            name_bytes: 0,
        };
        match self.family {
            Family::Zip => zip::read(self.file, &mut pass)?,
            Family::Tar => tar::read(self.file, &mut pass)?,
        }
        Ok(pass.members)
    }
}

/// One reading of an archive, whatever its family.
struct Pass<'p> {
    wants: &'p mut dyn FnMut(&Member) -> bool,
    take: &'p mut dyn FnMut(&Member, &mut dyn Read) -> io::Result<()>,
    members: Vec<Member>,
    limit: u64,
    inflated: u64,
    name_bytes: usize,
}

impl Pass<'_> {
    /// Lists `member`, and calls `open` only if its content is wanted.
    fn add<R: Read>(
        &mut self,
        member: Member,
        open: impl FnOnce() -> io::Result<R>,
    ) -> Result<(), Error> {
        self.count(&member)?;
        if member.is_readable() && (self.wants)(&member) {
            let damaged = |cause: String| Error::damaged(Some(&member.name), cause);
            let inner = open().map_err(|why| damaged(why.to_string()))?;
            let mut content = Watched { inner, fault: None };
            let taken = (self.take)(&member, &mut content);
            content.fault.map_or(Ok(()), |cause| Err(damaged(cause)))?;
            taken?;
        }
        self.members.push(member);
        Ok(())
    }

    fn count(&mut self, member: &Member) -> Result<(), Error> {
        self.inflated = self.inflated.saturating_add(member.size);
        self.name_bytes += member.name.len();
        if let MemberKind::Link(target) | MemberKind::HardLink(target) = &member.kind {
            self.name_bytes += target.len();
        }
        if self.inflated > self.limit {
            return Err(Error::TooLarge(self.limit));
        }
        if self.members.len() >= MOST_MEMBERS || self.name_bytes > MOST_NAME_BYTES {
            return Err(Error::TooManyMembers);
        }
        Ok(())
    }
}

/// Remembers a failure to read, to tell damage from a failure of whoever was reading.
struct Watched<R> {
    inner: R,
    fault: Option<String>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).inspect_err(|why| self.fault = Some(why.to_string()))
    }
}
