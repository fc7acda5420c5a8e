//! One reading of an archive from start to end, within the limits.

use std::io::{self, Read};

use super::error::Error;
use super::member::{Listing, MOST_MEMBERS, Member, MemberKind};

pub(super) const MOST_NAME_BYTES: usize = 128 << 20;

/// One reading of an archive, whatever its family.
pub(super) struct Pass<'p> {
    pub(super) wants: &'p mut dyn FnMut(&Member) -> bool,
    pub(super) take: &'p mut dyn FnMut(&Member, &mut dyn Read) -> io::Result<()>,
    pub(super) listing: Listing,
    pub(super) limit: u64,
    pub(super) inflated: u64,
    pub(super) name_bytes: usize,
}

impl Pass<'_> {
    /// Lists `member`, and calls `open` only if its content is wanted.
    pub(super) fn add<R: Read>(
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
        self.listing.members.push(member);
        Ok(())
    }

    pub(super) fn count(&mut self, member: &Member) -> Result<(), Error> {
        self.inflated = self.inflated.saturating_add(member.size);
        self.name_bytes += member.name.len();
        if let MemberKind::Link(target) | MemberKind::HardLink(target) = &member.kind {
            self.name_bytes += target.len();
        }
        if self.inflated > self.limit {
            return Err(Error::TooLarge(self.limit));
        }
        if self.listing.members.len() >= MOST_MEMBERS || self.name_bytes > MOST_NAME_BYTES {
            return Err(Error::TooManyMembers);
        }
        Ok(())
    }
}

/// Remembers a failure to read, to tell damage from a failure of whoever was reading.
pub(super) struct Watched<R> {
    pub(super) inner: R,
    pub(super) fault: Option<String>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).inspect_err(|why| self.fault = Some(why.to_string()))
    }
}
