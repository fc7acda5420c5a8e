//! Writes that happen whole or not at all: to a temporary file first, then by renaming it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Creates or replaces `path`. An existing file keeps its permissions. A link is replaced, not
/// followed, so the write cannot land anywhere else.
pub fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    replace_with(path, |out| out.write_all(content))
}

/// Like [`replace`], for content that `fill` writes piece by piece.
pub fn replace_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // `/dev/stdout` and its like are links too, and must never be replaced.
    if path.parent().is_some_and(|folder| folder == "/dev" || folder == "/dev/fd") {
        return buffered(&mut fs::OpenOptions::new().append(true).open(path)?, fill);
    }
    let existing = fs::symlink_metadata(path).ok().filter(|found| !found.is_symlink());
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return Err(io::Error::other("it is not a plain file"));
    }
    let temporary = stage(path, fill, 0o666)?;
    if let Some(existing) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away; for anyone else the new owner is unavoidable.
            let _ = fchown(temporary.as_file(), Some(existing.uid()), Some(existing.gid()));
        }
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Creates `path`, and fails if anything is there already.
pub fn create(path: &Path, content: &[u8]) -> io::Result<()> {
    stage(path, |out| out.write_all(content), 0o666)?
        .persist_noclobber(path)
        .map(drop)
        .map_err(|failure| failure.error)
}

/// Like [`create`], for a file that only its owner may read.
pub fn create_private(path: &Path, content: &[u8]) -> io::Result<()> {
    stage(path, |out| out.write_all(content), 0o600)?
        .persist_noclobber(path)
        .map(drop)
        .map_err(|failure| failure.error)
}

/// Copies `path` into `folder`, as `NAME.1.bak` or the next such name that is free, and gives the copy.
/// Only its owner may read it.
pub fn keep_copy(path: &Path, folder: &Path) -> io::Result<PathBuf> {
    let content = fs::read(path)?;
    fs::create_dir_all(folder)?;
    let mut number = 1u64;
    loop {
        let mut name = path.file_name().unwrap_or_default().to_owned();
        name.push(format!(".{number}.bak"));
        let copy = folder.join(name);
        if fs::symlink_metadata(&copy).is_err() {
            return create_private(&copy, &content).map(|()| copy);
        }
        number += 1;
    }
}

#[cfg_attr(not(unix), expect(unused_variables))]
fn stage(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    mode: u32,
) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    // Asked first, so that the error does not name the temporary file.
    fs::metadata(folder)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
    let mut temporary = builder.prefix(".manifest-").tempfile_in(folder)?;
    buffered(temporary.as_file_mut(), fill)?;
    Ok(temporary)
}

fn buffered(
    file: &mut fs::File,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = io::BufWriter::new(file);
    fill(&mut out)?;
    out.flush()
}
