//! Which files of the working tree differ from those of a commit, and what they were.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use manifest_core::files::{Files, Memory, normalize, parent_of};
use manifest_download::digest_of;

use super::repository::{Repository, path_from, records};

/// How the tracked files differ from a commit.
#[derive(Default)]
pub(super) struct Differences {
    pub(super) old: Memory,
    pub(super) added: BTreeSet<PathBuf>,
    /// The files of the commit that were looked at, whether or not they differ.
    known: BTreeSet<PathBuf>,
}

/// A plain file of the commit that may differ.
struct Suspect<'s> {
    name: &'s [u8],
    path: PathBuf,
    blob: &'s str,
    /// Whether it is still a plain file, which git has not compared by its content.
    is_unsure: bool,
}

impl Differences {
    pub(super) fn since(repository: &Repository<'_>, commit: &str) -> io::Result<Self> {
        // Unlike `git diff`, this never refreshes the index, and so lists each file that was merely touched.
        let raw = repository.ask(&[
            "diff-index",
            "--raw",
            "-z",
            "--no-abbrev",
            "--no-renames",
            "--ignore-submodules=dirty",
            commit,
            "--",
        ])?;
        let (mut differences, mut suspects, mut records) =
            (Self::default(), Vec::new(), records(&raw));
        // `:<old mode> <new mode> <old object> <new object> <status>`, and the name.
        while let Some((header, name)) = records.next().zip(records.next()) {
            let fields: Vec<_> = str::from_utf8(header).unwrap_or_default().split(' ').collect();
            let ([mode, _, blob, now, _], path) = (
                <[&str; 5]>::try_from(fields).unwrap_or_default(),
                path_from(repository.root, name),
            );
            if mode.starts_with(":100") {
                let is_unsure = now.bytes().all(|digit| digit == b'0') && is_plain_file(&path);
                differences.known.insert(path.clone());
                suspects.push(Suspect { name, path, blob, is_unsure });
            } else {
                // What a link or a submodule was is not read, so all that is behind it counts as new.
                differences.added.insert(path);
            }
        }
        let unsure: Vec<_> = suspects.iter().filter(|it| it.is_unsure).map(|it| it.name).collect();
        let mut names = repository.names_if_added(&unsure)?.into_iter();
        suspects.retain(|it| !it.is_unsure || names.next().is_none_or(|name| name != it.blob));

        let contents = repository.contents(&Vec::from_iter(suspects.iter().map(|it| it.blob)))?;
        for (Suspect { path, .. }, content) in suspects.into_iter().zip(contents) {
            match content {
                Some(content) if is_still(&path, &content) => {}
                Some(content) => differences.old.insert(path, content),
                None => drop(differences.added.insert(path)),
            }
        }
        Ok(differences)
    }

    /// Takes in the files that git does not track. One that was only taken out of the index is not new.
    pub(super) fn add_untracked(&mut self, paths: Vec<PathBuf>) {
        self.added.extend(paths.into_iter().filter(|path| !self.known.contains(path)));
    }

    /// Gives each changed file the names that it has through `links` too.
    pub(super) fn follow(&mut self, links: &[PathBuf]) {
        /// A link may lead to another.
        const HOPS: usize = 4;
        let links = links.iter().filter_map(|link| {
            Some((link, normalize(&parent_of(link).join(fs::read_link(link).ok()?))))
        });
        let links: Vec<_> = links
            .filter(|(link, target)| !link.starts_with(target) && !self.added.contains(*link))
            .collect();
        for (link, target) in (0..HOPS).flat_map(|_| &links) {
            let through =
                |path: &Path| Some(normalize(&link.join(path.strip_prefix(target).ok()?)));
            if self.old.kind(target).is_some() {
                let old: Memory = self
                    .old
                    .iter()
                    .filter_map(|(path, content)| Some((through(path)?, content)))
                    .collect();
                self.old.merge(old);
            }
            let added: Vec<_> =
                self.added.range(target.clone()..).map_while(|path| through(path)).collect();
            self.added.extend(added);
        }
    }
}

fn is_plain_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|it| it.is_file())
}

/// Whether the file at `path` has `content`, or is what that stands for in Git LFS.
fn is_still(path: &Path, content: &[u8]) -> bool {
    let size = path.symlink_metadata().ok().filter(fs::Metadata::is_file).map(|it| it.len());
    let pointer =
        str::from_utf8(content).ok().filter(|it| it.starts_with("version https://git-lfs."));
    match (size, pointer) {
        (Some(size), _) if size == content.len() as u64 => {
            fs::read(path).is_ok_and(|now| now == content)
        }
        (Some(size), Some(pointer)) if pointer.contains(&format!("\nsize {size}\n")) => {
            fs::read(path).is_ok_and(|now| pointer.contains(&digest_of(now).to_string()))
        }
        _ => false,
    }
}
