use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use manifest_core::files::{parent_of, write};
use manifest_core::words::{quote, quote_path};
use manifest_core::{Installed, Refusal};
use tempfile::TempDir;

/// How many links one path may pass through, as on Linux.
const MOST_HOPS: usize = 40;

/// Fills an empty folder, wholly or not at all, with names that cannot be trusted.
///
/// Nothing appears until [`Staging::finish`], and nothing is written outside the folder.
///
/// ```
/// let home = tempfile::tempdir()?;
/// let mut staging = manifest_download::Staging::new(&home.path().join("out"))?;
/// staging.add_file("bin/tool", &mut &b"#!/bin/sh"[..], true)?;
/// assert!(staging.add_file("../tool", &mut std::io::empty(), false).is_err());
/// assert_eq!(staging.finish()?.files, 1);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Staging {
    // Dropped before `folder`, which can be removed only when it is empty.
    draft: TempDir,
    folder: Destination,
    /// Links are made last, so that no write can pass through one.
    links: BTreeMap<PathBuf, PathBuf>,
    files: usize,
}

/// What [`Staging`] wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Staged {
    /// How many files and links.
    pub files: usize,
    /// The links that were left out: they lead out of the folder, or lie behind another link.
    pub left_out: Vec<PathBuf>,
}

impl From<Staged> for Installed {
    fn from(staged: Staged) -> Self {
        let warning = |link: &PathBuf| {
            let link = quote_path(link);
            format!("left out the link {link}, which does not stay inside the folder")
        };
        let mut installed = Self::default();
        installed.files = Some(staged.files);
        installed.warnings = staged.left_out.iter().map(warning).collect();
        installed
    }
}

/// The folder to fill. If it was made for that and stays empty, it goes again.
#[derive(Debug)]
struct Destination {
    path: PathBuf,
    is_provisional: bool,
}

impl Drop for Destination {
    fn drop(&mut self) {
        if self.is_provisional {
            // This fails only if something else has been put there, which must then stay.
            let _ = fs::remove_dir(&self.path);
        }
    }
}

impl Staging {
    /// Starts on `folder`, which must be empty or not exist.
    pub fn new(folder: &Path) -> io::Result<Self> {
        let is_provisional = match fs::read_dir(folder).map(|mut entries| entries.next()) {
            Ok(None) => false,
            Ok(Some(_)) => {
                return Err(io::Error::new(ErrorKind::DirectoryNotEmpty, "it is not empty"));
            }
            Err(why) if why.kind() == ErrorKind::NotFound => true,
            Err(why) => return Err(why),
        };
        fs::create_dir_all(folder)?;
        let folder = Destination { path: folder.to_owned(), is_provisional };
        let draft = tempfile::Builder::new().prefix(".manifest-").tempdir_in(&folder.path)?;
        Ok(Self { draft, folder, links: BTreeMap::new(), files: 0 })
    }

    /// Says that `folder` could not be filled.
    pub fn refusal(folder: &Path, why: &io::Error) -> Refusal {
        Refusal::new(format!("cannot write {}: {why}", quote(folder.to_string_lossy())))
    }

    /// Writes a file at the relative `path`, in place of any earlier one.
    pub fn add_file(
        &mut self,
        path: &str,
        content: &mut dyn Read,
        is_executable: bool,
    ) -> io::Result<()> {
        let path = inside(path)?;
        self.links.remove(&path);
        let place = self.clear_place(&path)?;
        let mut file = create(&place, is_executable).map_err(|why| naming(&path, &why))?;
        io::copy(content, &mut file).map(drop)
    }

    /// Gives the file that was added as `original` a second name.
    pub fn add_copy(&mut self, path: &str, original: &str) -> io::Result<()> {
        let (path, original) = (inside(path)?, self.draft.path().join(inside(original)?));
        let place = self.clear_place(&path)?;
        let made = fs::hard_link(&original, &place);
        made.or_else(|_| fs::copy(&original, &place).map(drop)).map_err(|why| naming(&path, &why))
    }

    /// Adds a symbolic link, which is kept only if it stays inside the folder.
    pub fn add_link(&mut self, path: &str, target: &str) -> io::Result<()> {
        self.links.insert(inside(path)?, target.into());
        Ok(())
    }

    /// Puts everything in place.
    pub fn finish(mut self) -> io::Result<Staged> {
        let left_out = self.make_links()?;
        for entry in fs::read_dir(self.draft.path())?.collect::<io::Result<Vec<_>>>()? {
            write::rename(&entry.path(), &self.folder.path.join(entry.file_name()))?;
        }
        self.folder.is_provisional = false;
        Ok(Staged { files: self.files + self.links.len() - left_out.len(), left_out })
    }

    /// Makes way for a file at `path`, and gives its place in the draft.
    fn clear_place(&mut self, path: &Path) -> io::Result<PathBuf> {
        self.make_folders_above(path)?;
        let place = self.draft.path().join(path);
        if place.is_dir() {
            return Err(file_and_folder(path));
        }
        self.files += usize::from(fs::remove_file(&place).is_err());
        Ok(place)
    }

    fn make_folders_above(&self, path: &Path) -> io::Result<()> {
        let root = self.draft.path();
        fs::create_dir_all(parent_of(&root.join(path))).map_err(|why| {
            let file = path.ancestors().skip(1).find(|up| root.join(up).is_file());
            file.map_or_else(|| naming(path, &why), file_and_folder)
        })
    }

    /// Links are judged on the disk, which knows best which names are the same.
    fn make_links(&self) -> io::Result<Vec<PathBuf>> {
        let root = self.draft.path();
        let (mut made, mut left_out) = (Vec::new(), Vec::new());
        for (path, target) in &self.links {
            let place = root.join(path);
            let is_taken = place.symlink_metadata().is_ok() || target.as_os_str().is_empty();
            if is_taken || path.ancestors().skip(1).any(|up| root.join(up).is_symlink()) {
                left_out.push(path.clone());
                continue;
            }
            self.make_folders_above(path)?;
            symlink(target, &place).map_err(|why| naming(path, &why))?;
            made.push(path);
        }
        made.retain(|path| !stays_inside(root, path));
        for path in made {
            fs::remove_file(root.join(path))?;
            left_out.push(path.clone());
        }
        Ok(left_out)
    }
}

fn inside(path: &str) -> io::Result<PathBuf> {
    let parts = Path::new(path).components().filter(|part| *part != Component::CurDir);
    let relative: PathBuf = parts.collect();
    let is_plain = relative.components().all(|part| matches!(part, Component::Normal(_)));
    let is_barred = |name: &OsStr| cfg!(windows) && !suits_windows(&name.to_string_lossy());
    let fault = if !is_plain || relative.file_name().is_none() {
        "would not land inside the folder"
    } else if relative.iter().any(is_barred) {
        "is a name that Windows does not allow"
    } else {
        return Ok(relative);
    };
    Err(io::Error::new(ErrorKind::InvalidInput, format!("{} {fault}", quote(path))))
}

/// Windows would take `aux.c` for a device, hide `a:b` inside the file `a`, and store `a.` as `a`.
fn suits_windows(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    let is_device = matches!(&*stem, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || matches!(port.and_then(|it| it.parse().ok()), Some('1'..='9' | '¹' | '²' | '³'));
    !is_device
        && !name.ends_with(['.', ' '])
        && !name.contains(|c| c < ' ' || r#":<>"|?*"#.contains(c))
}

fn file_and_folder(path: &Path) -> io::Error {
    let message = format!("{} would be both a file and a folder", quote_path(path));
    io::Error::new(ErrorKind::AlreadyExists, message)
}

/// The system's own errors name no path.
fn naming(path: &Path, why: &io::Error) -> io::Error {
    io::Error::new(why.kind(), format!("{} cannot be made: {why}", quote_path(path)))
}

/// Follows `path` as the system would, even where it leads to nothing.
fn stays_inside(root: &Path, path: &Path) -> bool {
    let (mut reached, mut rest, mut hops) = (PathBuf::new(), path.to_owned(), 0);
    loop {
        let mut parts = rest.components();
        let mut detour = PathBuf::new();
        match parts.next() {
            None => return true,
            Some(Component::CurDir) => {}
            Some(Component::ParentDir) if reached.pop() => {}
            Some(Component::Normal(name)) => match fs::read_link(root.join(&reached).join(name)) {
                Ok(target) if hops < MOST_HOPS => (detour, hops) = (target, hops + 1),
                Err(why) if why.kind() != ErrorKind::InvalidFilename => reached.push(name),
                _ => return false,
            },
            Some(_) => return false,
        }
        rest = detour.join(parts.as_path());
    }
}

#[cfg_attr(not(unix), expect(unused_variables))]
fn create(path: &Path, is_executable: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(
        &mut options,
        if is_executable { 0o777 } else { 0o666 },
    );
    options.write(true).create_new(true).open(path)
}

#[cfg(unix)]
fn symlink(target: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

#[cfg(windows)]
fn symlink(target: &Path, link: &Path) -> io::Result<()> {
    // Windows follows no `/` in a link, and has a kind of link for folders.
    let target = PathBuf::from_iter(target.components());
    let is_relative = !target.has_root();
    match is_relative && parent_of(link).join(&target).is_dir() {
        true => std::os::windows::fs::symlink_dir(target, link),
        false => std::os::windows::fs::symlink_file(target, link),
    }
}

#[cfg(not(any(unix, windows)))]
fn symlink(_target: &Path, _link: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
