//! What the disk calls a path.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf, Prefix};

use crate::paths::normalize;

/// Resolves every link. Unlike [`fs::canonicalize`], it puts no `\\?\` in front on Windows.
pub(super) fn real(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).map(|real| if cfg!(windows) { normalize(&real) } else { real })
}

/// The absolute `path`, normalized and spelled as it is stored. Links stay as they are.
///
/// Windows and macOS open the folder `demo` as `Demo` too, but rules compare its name with others.
/// macOS also takes `é` as one character and `e` with a separate accent for the same name.
pub fn as_stored(path: &Path) -> PathBuf {
    let path = normalize(path);
    if cfg!(any(windows, target_os = "macos")) { respelled(&path).unwrap_or(path) } else { path }
}

fn respelled(path: &Path) -> Option<PathBuf> {
    let (known, stored) = path.ancestors().find_map(|known| Some((known, real(known).ok()?)))?;
    let decomposer = icu_normalizer::DecomposingNormalizerBorrowed::new_nfd();
    let folded =
        |name: &std::ffi::OsStr| decomposer.normalize(&name.to_string_lossy()).to_lowercase();
    let mut names: Vec<_> = known.iter().collect();
    // From the end, the two agree as far as the last link.
    for (name, stored) in names.iter_mut().rev().zip(stored.iter().rev()) {
        if folded(name) != folded(stored) {
            break;
        }
        *name = stored;
    }
    let mut respelled = PathBuf::from_iter(names);
    // Some disks do tell `Demo` from `demo`, and one may be a link to the other.
    let is_same = respelled == known || real(&respelled).is_ok_and(|it| it == stored);
    respelled.extend(path.strip_prefix(known).ok()?);
    is_same.then_some(respelled)
}

/// The `\\server\share\` or the device that a Windows path starts with, if any.
pub(super) fn share_of(path: &Path) -> Option<&Path> {
    let Component::Prefix(prefix) = path.components().next()? else { return None };
    let is_drive = matches!(prefix.kind(), Prefix::Disk(_) | Prefix::VerbatimDisk(_));
    if is_drive { None } else { path.ancestors().last() }
}
