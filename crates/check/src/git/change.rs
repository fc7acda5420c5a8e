//! How the working tree differs from the commit at which it left another branch.

use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread::{self, ScopedJoinHandle};

use manifest_core::Refusal;
use manifest_core::files::as_stored;
use manifest_core::words::quote;

use super::base::merge_base;
use super::differences::Differences;
use super::repository::{Repository, path_from, records};
use crate::since::Change;

/// The change in the repository that holds `paths`, which are absolute: from the merge base of
/// `revision` and `HEAD` to the working tree, with its uncommitted and untracked files. Pass a path
/// that may hold a link through [`in_its_repository`] first.
pub fn change_since(paths: &[PathBuf], revision: &str) -> Result<Change, Refusal> {
    let root = root_of(paths)?;
    // Most of the time goes to starting git and to its look at every file, so these run side by side.
    thread::scope(|scope| {
        let tree = scope.spawn(|| WorkingTree::of(&Repository::at(root)));
        let repository = scope.spawn(|| Repository::without_filters(root));
        let base = merge_base(&Repository::at(root), revision).map_err(refusal)??;
        let mut differences = Differences::since(&answer(repository)?, &base).map_err(refusal)?;
        let tree = answer(tree)?;
        differences.add_untracked(tree.untracked);
        let unseen = differences.leave_out(&tree.not_checked_out);
        differences.follow(&tree.links);
        let Differences { old, added, .. } = differences;
        let old_paths = old.names.keys().map(|path| (path, [])).collect();
        let mut change = Change::new(root, tree.present, old_paths, added);
        change.old_content = Some(Box::new(old));
        change.unseen = unseen;
        Ok(change)
    })
}

/// `path` as git sees it. That is where its links lead, unless they stay within one repository. With
/// `link -> hub/packages`, the change to `link` is that of the repository `hub`.
pub fn in_its_repository(path: &Path) -> PathBuf {
    let real_path = |up: &Path| Some(up.canonicalize().ok()?.join(path.strip_prefix(up).ok()?));
    // The change may have removed the path itself.
    let Some(real) = path.ancestors().find_map(real_path) else { return path.to_owned() };
    let written_root = repository_above(path).and_then(|root| root.canonicalize().ok());
    if written_root.as_deref() == repository_above(&real) {
        path.to_owned()
    } else {
        as_stored(&real)
    }
}

fn repository_above(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

fn answer<T>(question: ScopedJoinHandle<'_, io::Result<T>>) -> Result<T, Refusal> {
    question.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(refusal)
}

fn refusal(why: io::Error) -> Refusal {
    match why.kind() {
        ErrorKind::NotFound => {
            Refusal::new("cannot run `git`").hint("install it, or leave out `--since`")
        }
        ErrorKind::UnexpectedEof => {
            Refusal::new("this clone lacks the earlier content of a changed file")
                .hint("clone without `--filter`")
        }
        _ => Refusal::new(format!("git cannot read the repository: {why}")),
    }
}

fn root_of(paths: &[PathBuf]) -> Result<&Path, Refusal> {
    let mut roots = BTreeSet::new();
    for path in paths {
        roots.insert(repository_above(path).ok_or_else(|| {
            Refusal::new(format!("{} is not in a git repository", quote(path.to_string_lossy())))
                .hint("`--since` compares with a commit; leave it out to check everything")
        })?);
    }
    match roots.pop_first() {
        Some(root) if roots.is_empty() => Ok(root),
        _ => {
            Err(Refusal::new("the paths are not in one git repository")
                .hint("check each by itself"))
        }
    }
}

/// The files of the working tree that git tracks, or does not ignore.
#[derive(Default)]
struct WorkingTree {
    present: Vec<PathBuf>,
    untracked: Vec<PathBuf>,
    links: Vec<PathBuf>,
    /// The tracked files that a sparse checkout leaves off the disk.
    not_checked_out: Vec<PathBuf>,
}

impl WorkingTree {
    fn of(repository: &Repository<'_>) -> io::Result<Self> {
        // A walk obeys only `.gitignore`, so the user's own lists of what to ignore are left out.
        let all =
            ["ls-files", "-z", "-t", "--stage", "--others", "--exclude-per-directory=.gitignore"];
        let mut tree = Self::default();
        // `? <name>`, or `<tag> <mode> <object> <stage>\t<name>`.
        for record in records(&repository.ask(&all)?) {
            let untracked = record.strip_prefix(b"? ");
            let Some(name) = untracked.or_else(|| record.splitn(2, |byte| *byte == b'\t').nth(1))
            else {
                continue;
            };
            let path = path_from(repository.root, name);
            if record.starts_with(b"S ") && path.symlink_metadata().is_err() {
                tree.not_checked_out.push(path);
                continue;
            }
            if untracked.is_some() {
                tree.untracked.push(path.clone());
            } else if record.get(2..8) == Some(b"120000") {
                tree.links.push(path.clone());
            }
            tree.present.push(path);
        }
        Ok(tree)
    }
}
