//! Why an archive cannot be read.

use std::io::{self};

use manifest_core::words::{quote, size};

use super::member::MOST_MEMBERS;
use crate::Content;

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
    pub(super) fn damaged(member: Option<&str>, cause: impl ToString) -> Self {
        let cause = manifest_core::words::printable(&cause.to_string());
        Self::Damaged { member: member.map(str::to_owned), cause }
    }
}
