//! The files that the client keeps of an archive.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use manifest_core::words::list;
use manifest_download::archive::{Member, MemberKind};
use rustc_hash::FxHashMap;

use crate::path;

/// Linux's limits on the links that one path passes through, and on its length.
const MOST_HOPS: usize = 40;
const LONGEST_PATH: usize = 4096;

/// An archive's members under their tidy paths, before stripping.
pub(crate) struct Unpacked<'m> {
    pub(crate) members: Vec<(String, &'m Member)>,
}

/// What is left after stripping. A folder exists if something lies below it.
pub(crate) struct Tree<'u> {
    pub(crate) entries: BTreeMap<&'u str, Entry<'u>>,
    /// Pairs of members that want the same place.
    pub(crate) collisions: Vec<[&'u Member; 2]>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry<'u> {
    pub(crate) member: &'u Member,
    /// The member itself, or the one that a hard link names.
    pub(crate) content: &'u Member,
}

/// What stands at a path, once links are followed.
#[derive(Clone, Copy)]
pub(crate) enum Found<'u> {
    File(&'u Member),
    Folder,
}

impl<'m> Unpacked<'m> {
    pub(crate) fn new(members: &'m [Member], backslash_separates: bool) -> Self {
        let tidy =
            members.iter().map(|member| (path::tidy(&member.name, backslash_separates), member));
        Self { members: tidy.filter(|(path, _)| !path.is_empty()).collect() }
    }

    /// The paths of all but the folders.
    pub(crate) fn files(&self) -> impl Iterator<Item = &str> {
        let files = self.members.iter().filter(|(_, member)| member.kind != MemberKind::Folder);
        files.map(|(path, _)| path.as_str())
    }

    pub(crate) fn strip(&self, count: usize) -> Tree<'_> {
        let mut tree = Tree { entries: BTreeMap::new(), collisions: Vec::new() };
        let mut contents: FxHashMap<&str, &Member> = FxHashMap::default();
        for (path, member) in &self.members {
            let content = match &member.kind {
                MemberKind::File | MemberKind::Link(_) => Some(*member),
                MemberKind::HardLink(original) => {
                    contents.get(&*path::tidy(original, false)).copied()
                }
                _ => None,
            };
            let Some(content) = content else { continue };
            contents.insert(path, content);
            let earlier = path::strip(path, count)
                .and_then(|kept| tree.entries.insert(kept, Entry { member, content }));
            tree.collisions.extend(earlier.map(|earlier| [earlier.member, member]));
        }
        let entries = tree.entries.iter();
        let files_over_folders: Vec<_> = entries
            .filter_map(|(path, file)| Some([file.member, tree.first_below(path)?.member]))
            .collect();
        tree.collisions.extend(files_over_folders);
        tree
    }
}

impl<'u> Tree<'u> {
    /// Looks up a tidy path. A link counts if it leads to something in the tree.
    pub(crate) fn find(&self, path: &str) -> Option<Found<'u>> {
        let mut rest: Vec<_> = path.rsplit('/').collect();
        let (mut reached, mut hops) = (Vec::new(), 0);
        while let Some(part) = rest.pop() {
            match part {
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
            Some(entry) => Some(Found::File(entry.content)),
            None => (path.is_empty() || self.first_below(&path).is_some()).then_some(Found::Folder),
        }
    }

    /// How the tree spells `path`, if it has that in any letter case.
    pub(crate) fn spelling_of(&self, path: &str) -> Option<&'u str> {
        spelling_among(self.entries.keys().copied(), path)
    }

    fn first_below(&self, folder: &str) -> Option<Entry<'u>> {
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
