//! The files that the client keeps of an archive.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use manifest_core::words::list;
use manifest_download::archive::{Member, MemberKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::links::{self, LONGEST_PATH, MOST_HOPS};
use crate::path;

/// An archive's members under their tidy paths, before stripping.
pub(crate) struct Unpacked<'m> {
    pub(crate) members: Vec<(String, &'m Member)>,
    backslash_separates: bool,
    below_link: BelowLink,
    /// By a hard link's index, the path of its original, if a symbolic link led there.
    originals: FxHashMap<usize, String>,
}

/// What an unpacker does with `lib64/b.txt` after the link `lib64 -> lib`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BelowLink {
    /// GNU tar writes `lib/b.txt`.
    IsWrittenThrough,
    Fails,
    /// It was not measured.
    Unknown,
}

/// What is left after stripping. A folder exists if something lies below it.
#[derive(Default)]
pub(crate) struct UnpackedTree<'u> {
    pub(crate) entries: BTreeMap<&'u str, UnpackedEntry<'u>>,
    /// Those before stripping, and those that it brings.
    pub(crate) collisions: Vec<Collision<'u>>,
}

/// Two members that want the same place.
pub(crate) struct Collision<'u> {
    pub(crate) members: [&'u Member; 2],
    pub(crate) clash: Clash,
}

/// What becomes of a [`Collision`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clash {
    /// One takes the other's place.
    Replaces,
    /// The second cannot be copied over the first, whichever that is.
    ReadOnly,
    /// One is a link, and the other a file.
    FileAndLink,
    /// A link cannot be made where one already is.
    Links,
    /// The first is a file where the second needs a folder.
    FileAndFolder,
}

impl Clash {
    /// Of two members that the client copies to one path.
    fn between(a: &Member, b: &Member) -> Self {
        const OWNER_WRITES: u32 = 0o200;
        let is_read_only = |it: &Member| it.mode.is_some_and(|mode| mode & OWNER_WRITES == 0);
        match [a, b].map(|member| matches!(member.kind, MemberKind::Link(_))) {
            [true, true] => Self::Links,
            [true, false] | [false, true] => Self::FileAndLink,
            _ if is_read_only(a) && is_read_only(b) => Self::ReadOnly,
            _ => Self::Replaces,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct UnpackedEntry<'u> {
    pub(crate) member: &'u Member,
    /// The member itself, or the one that a hard link names.
    pub(crate) content: &'u Member,
}

/// What stands at a path, once links are followed.
#[derive(Clone, Copy)]
pub(crate) enum PathKind<'u> {
    File(&'u Member),
    Folder,
}

impl<'m> Unpacked<'m> {
    pub(crate) fn new(
        members: &'m [Member],
        backslash_separates: bool,
        below_link: BelowLink,
    ) -> Self {
        let tidy =
            members.iter().map(|member| (path::tidy(&member.name, backslash_separates), member));
        let members = tidy.filter(|(path, _)| !path.is_empty()).collect();
        let mut unpacked =
            Self { members, backslash_separates, below_link, originals: FxHashMap::default() };
        if below_link == BelowLink::IsWrittenThrough {
            unpacked.originals = links::write_through(&mut unpacked.members);
        }
        unpacked
    }

    /// The path of the member that the hard `link` names as `written`.
    pub(super) fn original_of(&self, link: &Member, written: &str) -> String {
        self.originals.get(&link.index).cloned().unwrap_or_else(|| self.tidy(written))
    }

    /// A name in the archive as its unpacker reads it.
    fn tidy(&self, name: &str) -> String {
        path::tidy(name, self.backslash_separates)
    }

    /// The paths of all but the folders.
    pub(crate) fn files(&self) -> impl Iterator<Item = &str> {
        let files = self.members.iter().filter(|(_, member)| member.kind != MemberKind::Folder);
        files.map(|(path, _)| path.as_str())
    }

    /// What the unpacker leaves on disk, where a later member takes an earlier one's place.
    fn on_disk(&self) -> UnpackedTree<'_> {
        let mut tree = UnpackedTree::default();
        for (path, member) in &self.members {
            let content = match &member.kind {
                MemberKind::Folder => None,
                MemberKind::HardLink(written) => {
                    let original = self.original_of(member, written);
                    match tree.entries.get(&*original) {
                        Some(entry) if original != *path => Some(entry.content),
                        _ => continue,
                    }
                }
                _ => Some(*member),
            };
            let earlier = match content {
                Some(content) => tree.entries.insert(path, UnpackedEntry { member, content }),
                None => tree.entries.remove(&**path),
            };
            let members = earlier.map(|earlier| [earlier.member, member]);
            tree.collisions
                .extend(members.map(|members| Collision { members, clash: Clash::Replaces }));
        }
        tree.find_files_over_folders(self.below_link);
        tree
    }

    /// What the client copies from there, without the first `count` parts of each path.
    pub(crate) fn strip(&self, count: usize) -> UnpackedTree<'_> {
        let on_disk = self.on_disk();
        if count == 0 {
            return on_disk;
        }
        let mut tree = UnpackedTree { entries: BTreeMap::new(), collisions: on_disk.collisions };
        let mut entries = Vec::from_iter(on_disk.entries);
        entries.sort_by_key(|(_, entry)| entry.member.index);
        for (path, entry) in entries {
            let kept = path::strip(path, count);
            if let Some(earlier) = kept.and_then(|kept| tree.entries.insert(kept, entry)) {
                let clash = Clash::between(earlier.content, entry.content);
                tree.collisions.push(Collision { members: [earlier.member, entry.member], clash });
            }
        }
        tree.find_files_over_folders(BelowLink::Unknown);
        let mut seen = FxHashSet::default();
        tree.collisions.retain(|it| seen.insert(it.members.map(|member| member.index)));
        tree
    }
}

impl<'u> UnpackedTree<'u> {
    /// Looks up a path with `/` between its parts. A link counts if it leads to something in the tree.
    pub(crate) fn find(&self, path: &str) -> Option<PathKind<'u>> {
        let mut rest: Vec<_> = path.rsplit('/').collect();
        let (mut reached, mut hops) = (Vec::new(), 0);
        while let Some(part) = rest.pop() {
            match part {
                // The system goes through each folder on the way, so it must be there.
                "" | "." | ".." if !self.is_folder(&reached.join("/")) => return None,
                "" | "." => continue,
                ".." => drop(reached.pop()?),
                _ => reached.push(part),
            }
            let so_far = Some(reached.join("/")).filter(|path| path.len() <= LONGEST_PATH)?;
            let entry = self.entries.get(&*so_far);
            if let Some(MemberKind::Link(target)) = entry.map(|entry| &entry.content.kind) {
                hops += 1;
                if hops > MOST_HOPS
                    || !(1..=LONGEST_PATH).contains(&target.len())
                    || target.starts_with('/')
                {
                    return None;
                }
                reached.pop();
                rest.extend(target.rsplit('/'));
            }
        }
        let path = reached.join("/");
        match self.entries.get(&*path) {
            Some(entry) => Some(PathKind::File(entry.content)),
            None => self.is_folder(&path).then_some(PathKind::Folder),
        }
    }

    fn is_folder(&self, path: &str) -> bool {
        path.is_empty() || self.first_below(path).is_some()
    }

    /// Records each file that stands where another needs a folder.
    fn find_files_over_folders(&mut self, below_link: BelowLink) {
        let found = self.entries.iter().filter_map(|(path, file)| {
            let members = [file.member, self.first_below(path)?.member];
            // A link to another folder may let files through. Those that GNU tar does let through
            // have been moved already.
            let target = match &file.content.kind {
                MemberKind::Link(_) if below_link == BelowLink::Unknown => self.find(path),
                _ => None,
            };
            let is_passable = matches!(target, Some(PathKind::Folder));
            Some(Collision {
                members,
                clash: if is_passable { Clash::Replaces } else { Clash::FileAndFolder },
            })
        });
        let found: Vec<_> = found.collect();
        self.collisions.extend(found);
    }

    /// How the tree spells `path`, if it has that in any letter case.
    pub(crate) fn spelling_of(&self, path: &str) -> Option<&'u str> {
        spelling_among(self.entries.keys().copied(), path)
    }

    fn first_below(&self, folder: &str) -> Option<UnpackedEntry<'u>> {
        let prefix = format!("{folder}/");
        let mut after = self.entries.range::<str, _>((Bound::Included(&*prefix), Bound::Unbounded));
        after.next().filter(|(path, _)| path.starts_with(&prefix)).map(|(_, entry)| *entry)
    }
}

/// The file or folder among `paths` that is `wanted` in some letter case.
pub(crate) fn spelling_among<'p>(
    paths: impl Iterator<Item = &'p str>,
    wanted: &str,
) -> Option<&'p str> {
    let (depth, wanted) = (wanted.matches('/').count(), wanted.to_lowercase());
    let start =
        |path: &'p str| path.match_indices('/').nth(depth).map_or(path, |(end, _)| &path[..end]);
    paths.map(start).find(|start| start.to_lowercase() == wanted)
}

/// The first parts of `paths`, as a phrase.
pub(super) fn top_names<'p>(paths: impl Iterator<Item = &'p str>) -> String {
    let names: BTreeSet<_> = paths.filter_map(|path| path.split('/').next()).collect();
    if names.is_empty() { "nothing".to_owned() } else { list(names, "and") }
}
