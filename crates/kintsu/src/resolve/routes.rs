//! The ways from the root package to the others on this machine, as the manifests write them.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::path::{Path, PathBuf};

use manifest_core::Files;
use manifest_core::files::{normalize, relative};

use super::universe::{ROOT, UniverseMember};

/// The compiler never folds `..`, so along a chain its paths grow until they cannot be opened.
const LONGEST_OPENED_PATH: usize = 1024;

pub(super) struct Routes<'r> {
    files: &'r dyn Files,
    root: &'r Path,
    /// By the name of the package: the path by which the compiler opens it.
    opened: HashMap<&'r str, PathBuf>,
}

impl<'r> Routes<'r> {
    pub(super) fn new(
        members: &'r [UniverseMember],
        chosen: &BTreeMap<String, usize>,
        files: &'r dyn Files,
    ) -> Self {
        let root = &members[ROOT];
        let opened = HashMap::from([(root.name(), PathBuf::new())]);
        let mut routes = Self { files, root: &root.package.folder, opened };
        let mut waiting = VecDeque::from([root]);
        while let Some(owner) = waiting.pop_front() {
            for need in &owner.needs {
                let target = chosen.get(need.name()).map(|it| &members[*it]);
                let target =
                    target.filter(|it| it.is_local() && !routes.opened.contains_key(it.name()));
                let Some((target, step)) = target.zip(need.dependency.path()) else { continue };
                let path = routes.opened(owner).join(&**step);
                let path = match path.as_os_str().len() > LONGEST_OPENED_PATH {
                    true => routes.resolved(target).into(),
                    false => path.strip_prefix(".").unwrap_or(&path).to_owned(),
                };
                routes.opened.insert(target.name(), path);
                waiting.push_back(target);
            }
        }
        routes
    }

    /// The path by which the compiler opens `member` from the root's folder.
    pub(super) fn opened(&self, member: &UniverseMember) -> &Path {
        self.opened.get(member.name()).map_or(Path::new(""), PathBuf::as_path)
    }

    /// The way to `member` with no link resolved, so that it is the same on every machine.
    pub(super) fn written(&self, member: &UniverseMember) -> String {
        let opened = self.opened(member).to_string_lossy().replace('\\', "/");
        let plain = relative(&normalize(Path::new(&opened)), Path::new(""));
        if self.leads_to(&plain, member) { plain } else { self.resolved(member) }
    }

    /// Whether `path`, from the root's folder, is the folder of `member`.
    pub(super) fn leads_to(&self, path: &str, member: &UniverseMember) -> bool {
        self.real(&self.root.join(path)) == self.real(&member.package.folder)
    }

    fn resolved(&self, member: &UniverseMember) -> String {
        relative(&self.real(&member.package.folder), &self.real(self.root))
    }

    fn real(&self, path: &Path) -> PathBuf {
        self.files.canonical(path).unwrap_or_else(|| normalize(path))
    }
}
