//! How the working tree differs from the commit at which it left another branch.

use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread::{self, ScopedJoinHandle};

use manifest_core::Refusal;
use manifest_core::words::quote;

use super::base::merge_base;
use super::differences::Differences;
use super::repository::{Repository, path_from, records};
use crate::since::Change;

/// The change in the repository that holds `paths`, which are absolute: from the merge base of
/// `revision` and `HEAD` to the working tree, with its uncommitted and untracked files.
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
        differences.follow(&tree.links);
        let Differences { old, added, .. } = differences;
        let old_paths = old.names.keys().map(|path| (path, [])).collect();
        let mut change = Change::new(root, tree.present, old_paths, added);
        change.old_content = Some(Box::new(old));
        Ok(change)
    })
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
        roots.insert(path.ancestors().find(|it| it.join(".git").exists()).ok_or_else(|| {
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
