//! Questions for the `git` command. None writes to the repository, or runs what it configures.

mod base;
mod blobs;
mod change;
mod differences;
mod objects;
mod repository;

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

pub use self::change::{change_since, in_its_repository};
use self::repository::{Repository, path_from, records};

/// The files that the repository at `root` tracks although it would ignore them. It fits
/// [`Settings::tracked_files`](crate::Settings::tracked_files).
pub fn tracked_but_ignored(root: &Path) -> io::Result<BTreeSet<PathBuf>> {
    let list = ["ls-files", "-z", "--cached", "--ignored", "--exclude-standard"];
    let names = Repository::at(root).ask(&list)?;
    Ok(records(&names).map(|name| path_from(root, name)).collect())
}
