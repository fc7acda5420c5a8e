//! What an archive lists.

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

/// With [`MOST_NAME_BYTES`], this bounds the memory of a listing.
pub(super) const MOST_MEMBERS: usize = 1_000_000;
