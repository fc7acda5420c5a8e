//! Reads ZIP and tar archives without unpacking them.

mod error;
mod member;
mod pass;
mod tar;
mod zip;

use std::io::{self, Read};

pub use self::error::Error;
pub use self::member::{HeaderFault, Listing, Member, MemberKind, Method};
use self::pass::Pass;
use crate::Download;

/// The two families of archive. A tar archive's compression is told from its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// ZIP: stored, deflate, deflate64, bzip2, LZMA, xz, zstd or PPMd.
    Zip,
    /// tar: plain, gzip, xz, zstd or bzip2.
    Tar,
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
        wants: impl FnMut(&Member) -> bool,
        take: impl FnMut(&Member, &mut dyn Read) -> io::Result<()>,
    ) -> Result<Vec<Member>, Error> {
        Ok(self.list(wants, take)?.members)
    }

    /// Like [`Archive::read`], with what is known of the archive as a whole.
    pub fn list(
        self,
        mut wants: impl FnMut(&Member) -> bool,
        mut take: impl FnMut(&Member, &mut dyn Read) -> io::Result<()>,
    ) -> Result<Listing, Error> {
        let mut pass = Pass {
            wants: &mut wants,
            take: &mut take,
            listing: Listing::default(),
            limit: self.inflated_limit,
            inflated: 0,
            name_bytes: 0,
        };
        match self.family {
            Family::Zip => zip::read(self.file, &mut pass)?,
            Family::Tar => tar::read(self.file, &mut pass)?,
        }
        Ok(pass.listing)
    }
}
