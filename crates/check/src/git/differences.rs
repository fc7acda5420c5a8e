//! Which files of the working tree differ from those of a commit, and what they were.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use manifest_core::files::{TEXT_LIMIT, normalize, parent_of};
use manifest_download::digest_of;

use super::blobs::{Blobs, OldFiles};
use super::repository::{Repository, path_from, records};

/// A link may lead to another.
const MOST_HOPS: usize = 4;

/// The most second names that links give to changed files. Without a limit, 500 links to a folder of
/// 500 changed files would make 250,000.
const MOST_LINKED_NAMES: usize = 10_000;

/// Git LFS keeps a large file elsewhere, and commits a pointer of less than this size in its place.
const LFS_POINTER_SIZE: u64 = 1024;

/// How the tracked files differ from a commit.
pub(super) struct Differences {
    pub(super) old: OldFiles,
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
        let old = OldFiles { blobs: Blobs::of(repository), names: BTreeMap::new() };
        let mut differences = Self { old, added: BTreeSet::new(), known: BTreeSet::new() };
        let (mut suspects, mut records) = (Vec::new(), records(&raw));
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

        let sizes = repository.sizes(&Vec::from_iter(suspects.iter().map(|it| it.blob)))?;
        for (Suspect { path, blob, .. }, size) in suspects.into_iter().zip(sizes) {
            if size > TEXT_LIMIT {
                // No check could read what it was.
                differences.added.insert(path);
            } else if !is_still(&path, blob, size, &differences.old.blobs)? {
                differences.old.names.insert(path, blob.to_owned());
            }
        }
        Ok(differences)
    }

    /// Takes in the files that git does not track. One that was only taken out of the index is not new.
    pub(super) fn add_untracked(&mut self, paths: Vec<PathBuf>) {
        self.added.extend(paths.into_iter().filter(|path| !self.known.contains(path)));
    }

    /// Forgets the files at `paths`, and gives those of them that had changed.
    pub(super) fn leave_out(&mut self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        for path in paths {
            if self.added.remove(path) || self.old.names.remove(path).is_some() {
                changed.push(path.clone());
            }
        }
        changed
    }

    /// Gives each changed file the names that it has through `links` too. With `latest -> 1.0.0`, an
    /// edit of `1.0.0/a.yml` is also one of `latest/a.yml`.
    pub(super) fn follow(&mut self, links: &[PathBuf]) {
        let mut routes = Vec::new();
        for link in links {
            let Ok(written) = fs::read_link(link) else { continue };
            let target = normalize(&parent_of(link).join(written));
            // A link to a folder above it would give names without end.
            if !link.starts_with(&target) {
                routes.push((link, target));
            }
        }
        let count = |it: &Self| it.old.names.len() + it.added.len();
        let limit = count(self) + MOST_LINKED_NAMES;
        for _ in 0..MOST_HOPS {
            for (link, target) in &routes {
                if !self.added.contains(*link) {
                    self.name_through(link, target, limit.saturating_sub(count(self)));
                }
            }
        }
    }

    /// Names the changed files at or below `target` through `link`. If there is no `room` for them,
    /// all that is behind the link counts as new.
    fn name_through(&mut self, link: &Path, target: &Path, room: usize) {
        let through = |path: &Path| Some(normalize(&link.join(path.strip_prefix(target).ok()?)));
        let old = self.old.names.range(target.to_owned()..);
        let old = old.map_while(|(path, blob)| Some((through(path)?, blob.clone())));
        let old: Vec<_> =
            old.filter(|(path, _)| !self.old.names.contains_key(path)).take(room + 1).collect();
        let added = self.added.range(target.to_owned()..).map_while(|path| through(path));
        let added: Vec<_> =
            added.filter(|path| !self.added.contains(path)).take(room + 1).collect();
        if old.len() + added.len() > room {
            self.added.insert(link.to_owned());
        } else {
            self.old.names.extend(old);
            self.added.extend(added);
        }
    }
}

fn is_plain_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|it| it.is_file())
}

/// Whether the file at `path` has the content of `blob`, or is what that stands for in Git LFS.
fn is_still(path: &Path, blob: &str, blob_size: u64, blobs: &Blobs) -> io::Result<bool> {
    let Some(size) = path.symlink_metadata().ok().filter(fs::Metadata::is_file).map(|it| it.len())
    else {
        return Ok(false);
    };
    if size == blob_size {
        let Ok(file) = fs::File::open(path) else { return Ok(false) };
        return blobs.with_content(blob, |old| starts_with(file, old));
    }
    if blob_size >= LFS_POINTER_SIZE {
        return Ok(false);
    }
    let pointer = String::from_utf8(blobs.content(blob)?).unwrap_or_default();
    Ok(pointer.starts_with("version https://git-lfs.")
        && pointer.contains(&format!("\nsize {size}\n"))
        && fs::read(path).is_ok_and(|now| pointer.contains(&digest_of(now).to_string())))
}

/// Whether `file` starts with all of `expected`. It compares piece by piece, and holds neither whole.
fn starts_with(mut file: fs::File, expected: &mut dyn BufRead) -> io::Result<bool> {
    let mut found = Vec::new();
    loop {
        let piece = expected.fill_buf()?;
        if piece.is_empty() {
            return Ok(true);
        }
        found.resize(piece.len(), 0);
        if file.read_exact(&mut found).is_err() || found != piece {
            return Ok(false);
        }
        expected.consume(found.len());
    }
}
