//! Writes of several files that happen together: all are drafted first, and then renamed.
//!
//! On Unix the draft lies in the system's temporary folder if that is on the same file system, so
//! that even a killed run leaves nothing in the user's tree. Otherwise it is a hidden folder there.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::write::{create_like, rename, rename_to_new};
use super::{Memory, parent_of};

/// Creates the file or folder `new` from `files`, which are it or lie in it, and fails if anything
/// is there already. Each file gets the permissions of the one at the same place in `model`.
pub fn create(new: &Path, files: &Memory, model: &Path) -> io::Result<()> {
    if new.symlink_metadata().is_ok() {
        return Err(ErrorKind::AlreadyExists.into());
    }
    with_draft(parent_of(new), |folder| {
        let draft = folder.join("new");
        for (path, content) in files.iter() {
            let inside = path.strip_prefix(new).map_err(|_| ErrorKind::InvalidInput)?;
            // Joining an empty path would add a separator.
            let [place, model] =
                [&draft, model].map(|base| PathBuf::from_iter(base.join(inside).components()));
            fs::create_dir_all(parent_of(&place))?;
            create_like(&place, content, &model)?;
        }
        match draft.is_dir() {
            true => rename(&draft, new),
            false => rename_to_new(&draft, new),
        }
    })
}

/// Gives existing `files` their new content, and keeps their permissions. If one cannot be replaced,
/// those before it are put back.
pub fn replace(files: &Memory) -> io::Result<()> {
    let Some((first, _)) = files.iter().next() else { return Ok(()) };
    with_draft(parent_of(first), |folder| {
        let mut moves = Vec::new();
        for (number, (path, content)) in files.iter().enumerate() {
            let [new, old] = ["new", "old"].map(|name| folder.join(format!("{name}-{number}")));
            create_like(&new, content, path)?;
            create_like(&old, &fs::read(path)?, path)?;
            moves.push((path, new, old));
        }
        for (number, (path, new, _)) in moves.iter().enumerate() {
            if let Err(why) = rename(new, path) {
                moves[..number].iter().try_for_each(|(path, _, old)| rename(old, path))?;
                return Err(why);
            }
        }
        Ok(())
    })
}

/// Runs `work` with an empty folder from which files can be renamed into `home`.
fn with_draft(home: &Path, work: impl Fn(&Path) -> io::Result<()>) -> io::Result<()> {
    let attempt = |place: &Path| {
        work(tempfile::Builder::new().prefix(".manifest-").tempdir_in(place)?.path())
    };
    // On Windows a file would keep the temporary folder's private access list.
    if cfg!(unix) && attempt(&std::env::temp_dir()).is_ok() {
        return Ok(());
    }
    attempt(home)
}
