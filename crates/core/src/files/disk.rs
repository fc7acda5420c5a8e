use std::ffi::OsString;
use std::fs::{self, File, FileType, Metadata};
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashSet;

use super::naming::{real, share_of};
use super::{Access, Entry, Files, Kind, ReadError, Stream, parent_of};

/// The real file system, guarded: a symbolic link is followed only if it stays inside the checked
/// trees (or the link's own folder), and pipes and devices are never opened.
#[derive(Debug, Default)]
pub struct Disk {
    /// What may be followed. A view shares those of its disk, and adds one.
    grants: Vec<Arc<Grant>>,
    follows_all_links: bool,
    /// Folders whose own links may lead anywhere inside them.
    packages: RwLock<FxHashSet<PathBuf>>,
    /// Folders already found to lie behind no forbidden link; as text, which hashes faster.
    cleared: RwLock<FxHashSet<OsString>>,
}

#[derive(Clone, Debug, Default)]
struct Grant {
    /// The checked trees, with links resolved.
    trees: FxHashSet<PathBuf>,
    /// Each path that the user wrote, and each folder above one.
    routes: FxHashSet<OsString>,
    /// More folders that are in reach.
    surroundings: Vec<PathBuf>,
}

impl Grant {
    fn add_tree(&mut self, tree: &Path) {
        self.add_route(tree);
        self.trees.extend(real(tree));
    }

    fn add_route(&mut self, path: &Path) {
        // Where one folder is known, so are all above it.
        path.ancestors().all(|folder| self.routes.insert(folder.into()));
    }
}

impl Disk {
    /// A disk on which `trees`, which must be absolute, are being checked. They may themselves be
    /// links, or lie behind one: that is the user's choice.
    pub fn new(trees: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let mut disk = Self::default();
        trees.into_iter().for_each(|tree| disk.add_tree(tree.as_ref()));
        disk
    }

    /// A disk on which every link is followed, for files that the user trusts.
    pub fn following_links() -> Self {
        Self { follows_all_links: true, ..Self::default() }
    }

    /// Makes `tree` one of the checked trees.
    pub fn add_tree(&mut self, tree: &Path) {
        self.own_grant().add_tree(tree);
    }

    /// Lets any part of the path `folder` be a link: with `/home/me/latest`, both `/home` and
    /// `latest` are followed. Other links that lead into `folder` are still refused.
    pub fn trust_way_to(&mut self, folder: &Path) {
        self.own_grant().add_route(folder);
    }

    fn own_grant(&mut self) -> &mut Grant {
        if self.grants.is_empty() {
            self.grants.push(Arc::default());
        }
        Arc::make_mut(&mut self.grants[0])
    }

    fn is_on_route(&self, path: &Path) -> bool {
        self.grants.iter().any(|grant| grant.routes.contains(path.as_os_str()))
    }

    fn is_in_tree(&self, path: &Path) -> bool {
        self.grants.iter().any(|grant| path.ancestors().any(|folder| grant.trees.contains(folder)))
    }

    fn is_cleared(&self, path: &Path) -> bool {
        self.follows_all_links
            || self.is_on_route(path)
            || self
                .cleared
                .read()
                .unwrap_or_else(PoisonError::into_inner)
                .contains(path.as_os_str())
    }

    /// Merely to look at `\\server\share`, Windows logs in there as the user. So during a check, a
    /// file cannot lead to a share on which no checked tree lies.
    fn may_look_at(&self, path: &Path) -> bool {
        let Some(share) = share_of(path) else { return true };
        let is_there =
            |it: &Path| share_of(it).is_some_and(|it| it.as_os_str().eq_ignore_ascii_case(share));
        let is_used = |grant: &Arc<Grant>| {
            grant.trees.iter().any(|it| is_there(it))
                || grant.routes.iter().any(|it| is_there(it.as_ref()))
        };
        self.follows_all_links || self.grants.is_empty() || self.grants.iter().any(is_used)
    }

    /// What `path` leads to, if every link on the way may be followed.
    fn resolve(&self, path: &Path) -> Result<Metadata, ReadError> {
        if !self.may_look_at(path) {
            return Err(ReadError::LeavesTree);
        }
        let uncleared: Vec<_> =
            path.ancestors().skip(1).take_while(|folder| !self.is_cleared(folder)).collect();
        for folder in uncleared.into_iter().rev().filter(|folder| folder.parent().is_some()) {
            self.resolve_last(folder)?;
            self.cleared.write().unwrap_or_else(PoisonError::into_inner).insert(folder.into());
        }
        self.resolve_last(path)
    }

    fn resolve_last(&self, path: &Path) -> Result<Metadata, ReadError> {
        let own = fs::symlink_metadata(path)?;
        if !own.is_symlink() {
            return Ok(own);
        }
        let target = real(path).map_err(|_| ReadError::BrokenLink)?;
        let stays_inside = self.is_in_tree(&target)
            || self.is_cleared(path)
            || real(parent_of(path)).is_ok_and(|home| self.is_near(&target, &home));
        if !stays_inside {
            return Err(ReadError::LeavesTree);
        }
        Ok(fs::metadata(target)?)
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
            Ok(found) => Some(kind_of(found.file_type())),
            Err(ReadError::LeavesTree | ReadError::BrokenLink) => Some(Kind::Refused),
            Err(_) => None,
        }
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        if kind_of(self.resolve(folder)?.file_type()) == Kind::Refused {
            return Err(ReadError::Special);
        }
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (path, own) = (entry.path(), entry.file_type()?);
            let target = if own.is_symlink() {
                self.resolve_last(&path).map(|it| it.file_type())
            } else {
                Ok(own)
            };
            entries.push(Entry::new(path, target.map_or(Kind::Refused, kind_of), own.is_symlink()));
        }
        entries.sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        Ok(entries)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        let found = self.resolve(path)?;
        match kind_of(found.file_type()) {
            Kind::Folder => Err(ReadError::IsFolder),
            Kind::Refused => Err(ReadError::Special),
            Kind::File => Ok((Box::new(File::open(path)?), found.len())),
        }
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.may_look_at(path).then(|| real(path).ok())?
    }

    fn is_link(&self, path: &Path) -> bool {
        self.may_look_at(path) && path.is_symlink()
    }

    fn is_in_reach(&self, path: &Path) -> bool {
        let is_around =
            |grant: &Arc<Grant>| grant.surroundings.iter().any(|it| path.starts_with(it));
        let real = || path.ancestors().find_map(|known| self.canonical(known));
        self.follows_all_links
            || self.grants.iter().any(is_around)
            || real().is_some_and(|real| self.is_in_tree(&real))
    }

    fn with_access(&self, access: &Access) -> Option<Box<dyn Files + '_>> {
        let mut grant = Grant { surroundings: access.surroundings.clone(), ..Grant::default() };
        access.trees.iter().for_each(|tree| grant.add_tree(tree));
        access.routes.iter().for_each(|route| grant.add_route(route));
        let grants = self.grants.iter().cloned().chain([Arc::new(grant)]).collect();
        Some(Box::new(Self {
            grants,
            follows_all_links: self.follows_all_links,
            ..Self::default()
        }))
    }

    fn allow_links_within(&self, folder: &Path) {
        self.packages.write().unwrap_or_else(PoisonError::into_inner).insert(folder.to_owned());
    }
}

// On the bare decision, so that no failure of the test can reach a server.
#[cfg(all(test, windows))]
#[test]
fn only_the_shares_that_the_user_named_are_looked_at() {
    let mut disk = Disk::default();
    disk.trust_way_to(r"\\home\work\demo".as_ref());
    for (path, is_allowed) in [
        (r"\\HOME\work\other", true),
        (r"D:\other", true),
        (r"\\home\private\a", false),
        ("//away/work/demo", false),
        (r"\\?\UNC\away\work", false),
        (r"\\.\pipe\a", false),
    ] {
        assert_eq!(disk.may_look_at(path.as_ref()), is_allowed, "{path}");
    }
}
