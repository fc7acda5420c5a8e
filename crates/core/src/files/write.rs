//! Writes that happen whole or not at all: to a temporary file first, then by renaming it.

use std::fs;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::{NamedTempFile, TempPath};

use super::likeness;

/// Creates or replaces `path`. An existing file keeps its permissions, and is refused if read-only.
/// A link is replaced, not followed, so the write cannot land anywhere else.
pub fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    replace_with(path, |out| out.write_all(content))
}

/// Like [`replace`], for content that `fill` writes piece by piece.
pub fn replace_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if is_device(path) {
        return buffered(&mut fs::OpenOptions::new().append(true).open(path)?, fill);
    }
    let existing = writable_file(path)?;
    let temporary = stage(path, fill, 0o666)?;
    if let Some(existing) = existing {
        prepare_to_replace(path, &existing, &temporary)?;
    }
    put_in_place(temporary, path)
}

/// Changes a user's file from the content `old` to `new`, and loses nothing else of it. It fails if
/// the file is read-only, or no longer holds `old`.
///
/// A new file could not take the place of one that has a second name, or an owner or an access list
/// that this user cannot give. Such a file is overwritten where it is.
pub fn update(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let existing = writable_file(path)?.ok_or(io::ErrorKind::NotFound)?;
    let mut file = fs::File::options().write(true).open(path)?;
    let temporary = stage(path, |out| out.write_all(new), 0o600)?;
    let is_alike = prepare_to_replace(path, &existing, &temporary)?;
    let is_replaceable = is_alike && likeness::names(&file)? == 1;
    if fs::read(path)? != old {
        return Err(changed_meanwhile());
    }
    if is_replaceable {
        // Windows renames nothing over an open file.
        drop(file);
        return put_in_place(temporary, path);
    }
    // The temporary file stays until this is done, so even a kill leaves a whole copy.
    overwrite(&mut file, old.len(), new)
}

/// Creates `path` with the owner, permissions and attributes of the file `model`, ready to be
/// renamed into that one's place.
pub(super) fn create_like(path: &Path, content: &[u8], model: &Path) -> io::Result<()> {
    let temporary = stage(path, |out| out.write_all(content), 0o600)?;
    prepare_to_replace(&fs::canonicalize(model)?, &fs::metadata(model)?, &temporary)?;
    put_in_place(temporary, path)
}

/// Makes `new` like the file at `old` and stores it for good. Says whether it became wholly alike.
fn prepare_to_replace(old: &Path, found: &fs::Metadata, new: &NamedTempFile) -> io::Result<bool> {
    let is_alike = likeness::imitate(old, found, new.as_file())?;
    // Otherwise a power cut could keep the rename, and lose both the old content and the new.
    new.as_file().sync_data()?;
    Ok(is_alike)
}

/// The error for a file that someone else has saved since it was read.
pub fn changed_meanwhile() -> io::Error {
    io::Error::other("it has changed since it was read, so it was left as it is; run this again")
}

/// What is at `path`, unless that is nothing or a link. Fails if it is not a file that may be changed.
fn writable_file(path: &Path) -> io::Result<Option<fs::Metadata>> {
    let Some(found) = fs::symlink_metadata(path).ok().filter(|found| !found.is_symlink()) else {
        return Ok(None);
    };
    if !found.is_file() {
        return Err(io::Error::other("it is not a plain file"));
    }
    if found.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    Ok(Some(found))
}

fn put_in_place(temporary: NamedTempFile, path: &Path) -> io::Result<()> {
    let mut temporary = temporary.into_temp_path();
    rename(&temporary, path)?;
    temporary.disable_cleanup(true);
    Ok(())
}

/// The file grows first, so that a full disk shows before any old byte is gone.
fn overwrite(file: &mut fs::File, old_length: usize, new: &[u8]) -> io::Result<()> {
    let (start, growth) = new.split_at(old_length.min(new.len()));
    file.seek(SeekFrom::End(0))?;
    if let Err(why) = file.write_all(growth) {
        file.set_len(old_length as u64)?;
        return Err(why);
    }
    file.rewind()?;
    file.write_all(start)?;
    file.set_len(new.len() as u64)?;
    file.sync_data()
}

/// Whether `path` is `/dev/stdout`, Windows' `NUL` or their like, which must never be replaced.
fn is_device(path: &Path) -> bool {
    let text = |path: PathBuf| path.to_string_lossy().into_owned();
    match cfg!(windows) {
        true => std::path::absolute(path).is_ok_and(|it| text(it).starts_with(r"\\.\")),
        false => path.parent().is_some_and(|folder| folder == "/dev" || folder == "/dev/fd"),
    }
}

/// Like [`fs::rename`]. Windows refuses that while a file is open, as it is for a moment whenever a
/// virus scanner or a search index reads it, so there this waits for up to a second.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    let is_busy = |why: &io::Error| {
        cfg!(windows) && matches!(why.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
    };
    let mut pauses = [10, 40, 150, 300, 500].map(Duration::from_millis).into_iter();
    loop {
        match (fs::rename(from, to), pauses.next()) {
            (Err(why), Some(pause)) if is_busy(&why) => std::thread::sleep(pause),
            (Err(why), None) if is_busy(&why) => {
                let message = "another program has it open, or you may not change it";
                return Err(io::Error::new(why.kind(), message));
            }
            (result, _) => return result,
        }
    }
}

/// Renames a temporary file. If anything is at `to` already, it deletes the temporary file and fails.
pub(super) fn rename_to_new(from: &Path, to: &Path) -> io::Result<()> {
    // `tempfile` gives Windows these paths as they are, and a long one works only in canonical form.
    let long = |path: &Path| {
        let canonical = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
        cfg!(windows).then(canonical).flatten().unwrap_or_else(|| path.to_owned())
    };
    Ok(TempPath::try_from_path(long(from))?.persist_noclobber(long(to))?)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Creates `path`, and fails if anything is there already.
pub fn create(path: &Path, content: &[u8]) -> io::Result<()> {
    create_with_mode(path, content, 0o666)
}

/// Like [`create`], for a file that only its owner may read. On Windows its folder decides that.
pub fn create_private(path: &Path, content: &[u8]) -> io::Result<()> {
    create_with_mode(path, content, 0o600)
}

fn create_with_mode(path: &Path, content: &[u8], mode: u32) -> io::Result<()> {
    let mut temporary = stage(path, |out| out.write_all(content), mode)?.into_temp_path();
    temporary.disable_cleanup(true);
    rename_to_new(&temporary, path)
}

/// Copies `path` into `folder`, as `NAME.1.bak` or the next such name that is free, and gives the copy.
/// Only its owner may read it.
pub fn keep_copy(path: &Path, folder: &Path) -> io::Result<PathBuf> {
    keep_as(&folder.join(path.file_name().unwrap_or_default()), &fs::read(path)?)
}

/// Like [`keep_copy`], for `content` that was read already. The copy is `place` with that ending.
pub fn keep_as(place: &Path, content: &[u8]) -> io::Result<PathBuf> {
    fs::create_dir_all(folder_of(place))?;
    let mut number = 1u64;
    loop {
        let mut name = place.as_os_str().to_owned();
        name.push(format!(".{number}.bak"));
        let copy = PathBuf::from(name);
        if fs::symlink_metadata(&copy).is_err() {
            return create_private(&copy, content).map(|()| copy);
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
    let folder = folder_of(path);
    // Asked first, so that the error does not name the temporary file.
    fs::metadata(folder)?;
    // `tempfile`'s own way to open a file would mark it as temporary on Windows, for good.
    let mut options = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    options.write(true).create_new(true);
    let mut temporary =
        tempfile::Builder::new().prefix(".manifest-").make_in(folder, |path| options.open(path))?;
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
