use std::ffi::OsString;
use std::fs::{self, File, FileType};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashSet;

use super::{Entry, Files, Kind, ReadError, Stream, parent_of};

/// The real file system, guarded: a symbolic link is followed only if it stays inside the checked
/// trees (or the link's own folder), and pipes and devices are never opened.
#[derive(Debug)]
pub struct Disk {
    /// The checked trees, with links resolved.
    trees: FxHashSet<PathBuf>,
    /// Folders whose own links may lead anywhere inside them.
    packages: RwLock<FxHashSet<PathBuf>>,
    /// Paths that are known to be reached without a forbidden link; as text, which hashes faster.
    cleared: RwLock<FxHashSet<OsString>>,
}

impl Disk {
    /// A disk on which `trees`, which must be absolute, are being checked. They may themselves be
    /// links, or lie behind one: that is the user's choice.
    pub fn new(trees: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let mut disk = Self {
            trees: FxHashSet::default(),
            packages: RwLock::default(),
            cleared: RwLock::default(),
        };
        trees.into_iter().for_each(|tree| disk.add_tree(tree.as_ref()));
        disk
    }

    /// Makes `tree` one of the checked trees.
    pub fn add_tree(&mut self, tree: &Path) {
        self.trust_way_to(tree);
        self.trees.extend(fs::canonicalize(tree));
    }

    /// Follows the links on the way to `folder`, without letting other links lead into it.
    pub fn trust_way_to(&mut self, folder: &Path) {
        let cleared = self.cleared.get_mut().unwrap_or_else(PoisonError::into_inner);
        cleared.extend(folder.ancestors().map(OsString::from));
    }

    fn is_cleared(&self, path: &Path) -> bool {
        self.cleared.read().unwrap_or_else(PoisonError::into_inner).contains(path.as_os_str())
    }

    /// The type of what `path` leads to, if every link on the way may be followed.
    fn resolve(&self, path: &Path) -> Result<FileType, ReadError> {
        let uncleared: Vec<_> =
            path.ancestors().skip(1).take_while(|folder| !self.is_cleared(folder)).collect();
        for folder in uncleared.into_iter().rev().filter(|folder| folder.parent().is_some()) {
            self.resolve_last(folder)?;
            self.cleared.write().unwrap_or_else(PoisonError::into_inner).insert(folder.into());
        }
        self.resolve_last(path)
    }

    fn resolve_last(&self, path: &Path) -> Result<FileType, ReadError> {
        let own = fs::symlink_metadata(path)?.file_type();
        if !own.is_symlink() {
            return Ok(own);
        }
        let target = fs::canonicalize(path).map_err(|_| ReadError::BrokenLink)?;
        let stays_inside = target.ancestors().any(|folder| self.trees.contains(folder))
            || self.is_cleared(path)
            || fs::canonicalize(parent_of(path)).is_ok_and(|home| self.is_near(&target, &home));
        if !stays_inside {
            return Err(ReadError::LeavesTree);
        }
        Ok(fs::metadata(target)?.file_type())
    }

    /// Whether `target` lies in the folder `home`, or in a package that holds that.
    fn is_near(&self, target: &Path, home: &Path) -> bool {
        let packages = self.packages.read().unwrap_or_else(PoisonError::into_inner);
        let mut shared = home.ancestors().filter(|folder| target.starts_with(folder));
        shared.any(|folder| folder == home || packages.contains(folder))
    }
}

fn kind_of(file_type: FileType) -> Kind {
    match (file_type.is_file(), file_type.is_dir()) {
        (true, _) => Kind::File,
        (_, true) => Kind::Folder,
        _ => Kind::Refused,
    }
}

impl Files for Disk {
    fn kind(&self, path: &Path) -> Option<Kind> {
        match self.resolve(path) {
            Ok(file_type) => Some(kind_of(file_type)),
            Err(ReadError::LeavesTree | ReadError::BrokenLink) => Some(Kind::Refused),
            Err(_) => None,
        }
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        if kind_of(self.resolve(folder)?) == Kind::Refused {
            return Err(ReadError::Special);
        }
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (path, own) = (entry.path(), entry.file_type()?);
            let target = if own.is_symlink() { self.resolve_last(&path) } else { Ok(own) };
            entries.push(Entry::new(path, target.map_or(Kind::Refused, kind_of), own.is_symlink()));
        }
        entries.sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        Ok(entries)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        match kind_of(self.resolve(path)?) {
            Kind::Folder => Err(ReadError::IsFolder),
            Kind::Refused => Err(ReadError::Special),
            Kind::File => {
                let file = File::open(path)?;
                let size = file.metadata()?.len();
                Ok((Box::new(file), size))
            }
        }
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        fs::canonicalize(path).ok()
    }

    fn allow_links_within(&self, folder: &Path) {
        self.packages.write().unwrap_or_else(PoisonError::into_inner).insert(folder.to_owned());
    }
}
