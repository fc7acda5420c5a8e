//! What an archive lists.

use std::fmt;

/// What one reading tells of an archive.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// Every member, in the archive's order.
    pub members: Vec<Member>,
    /// Whether a ZIP archive has bytes in front that its offsets do not count.
    pub is_shifted: bool,
    /// Whether anything but zeros follows the gzip data of a tar archive.
    pub has_trailing_bytes: bool,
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
    /// In a ZIP archive, how it is compressed.
    pub method: Option<Method>,
    /// Whether a ZIP archive says that it comes from a FAT file system, as most Windows tools do.
    pub is_from_dos: bool,
    /// What is wrong with the header that a ZIP member has of its own, in front of its content.
    pub header_fault: Option<HeaderFault>,
}

/// How a ZIP member's own header differs from what the archive's directory says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeaderFault {
    /// No header stands there.
    Damaged,
    /// It has this other name.
    OtherName(String),
}

impl Member {
    /// Whether [`Archive::read`](super::Archive::read) can give its content.
    pub fn is_readable(&self) -> bool {
        self.kind == MemberKind::File && !self.is_encrypted && self.unsupported_method.is_none()
    }
}

/// The number that a ZIP archive gives a compression method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method(pub u16);

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "method {} ({})", self.0, zip::CompressionMethod::name_from_u16(self.0))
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

/// With [`MOST_NAME_BYTES`], this bounds the memory of a listing.
pub(super) const MOST_MEMBERS: usize = 1_000_000;
