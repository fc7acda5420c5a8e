//! When two git sources are one, and how a lockfile records them.

use std::path::{Path, PathBuf};

use manifest_core::Files;
use manifest_core::files::normalize;

use crate::Reference;
use crate::git_syntax::{Address, is_hash};

/// One repository, however its address is written.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    Folder(PathBuf),
    Address(String),
}

impl Identity {
    /// `base` is the folder that a relative address starts in, if there is one.
    pub(crate) fn of(address: &str, base: Option<&Path>, files: &dyn Files) -> Self {
        // No manifest may write `C:\geo`, but the resolver gives a folder in that form.
        let is_local = matches!(Address::parse(address), Ok(Address::Local))
            || Path::new(address).is_absolute();
        match base {
            Some(base) if is_local => {
                let path = base.join(address);
                Self::Folder(files.canonical(&path).unwrap_or_else(|| normalize(&path)))
            }
            _ => Self::Address(recorded_address(address).trim_end_matches('/').to_owned()),
        }
    }
}

/// Whether a lockfile's `recorded` address is `address`, as written in the folder `base`. A
/// lockfile does not say where a relative one starts, so each of `bases` is tried.
pub(crate) fn is_recorded_as<'b>(
    (address, base): (&str, Option<&Path>),
    recorded: &str,
    mut bases: impl Iterator<Item = &'b Path>,
    files: &dyn Files,
) -> bool {
    if Identity::of(address, None, files) == Identity::of(recorded, None, files) {
        return true;
    }
    let own = Identity::of(address, base, files);
    matches!(own, Identity::Folder(_))
        && bases.any(|it| Identity::of(recorded, Some(it), files) == own)
}

/// The hash that `reference` holds a dependency to, if it is one.
pub(crate) fn pinned_hash(reference: &Reference) -> Option<&str> {
    const FULL_LENGTH: usize = 40;
    match reference {
        Reference::Rev(hash) if is_hash(hash) => Some(hash),
        // A shorter one may be a branch or a tag.
        Reference::Ref(hash) if is_hash(hash) && hash.len() >= FULL_LENGTH => Some(hash),
        _ => None,
    }
}

/// Whether two hashes, of which either may be cut short, agree.
pub(crate) fn is_same_commit(one: &str, other: &str) -> bool {
    one.bytes().zip(other.bytes()).all(|(a, b)| a.eq_ignore_ascii_case(&b))
}

/// What a lockfile has under `ref`.
pub(crate) fn recorded_reference(reference: &Reference) -> &str {
    match reference {
        Reference::DefaultBranch => "HEAD",
        Reference::Branch(name)
        | Reference::Tag(name)
        | Reference::Rev(name)
        | Reference::Ref(name) => name,
    }
}

/// What a lockfile has under `url`.
pub(crate) fn recorded_address(address: &str) -> String {
    match url::Url::parse(address) {
        Ok(mut url) if url.password().is_some() => {
            url.set_password(None).map_or_else(|()| address.to_owned(), |()| url.into())
        }
        _ => address.to_owned(),
    }
}
