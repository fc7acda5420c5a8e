//! Members that lie below a symbolic link, as GNU tar places them.

use manifest_download::archive::{Member, MemberKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::path;

/// Linux's limits on the links that one path passes through, and on its length.
pub(super) const MOST_HOPS: usize = 40;
pub(super) const LONGEST_PATH: usize = 4096;

/// What has been unpacked so far.
#[derive(Default)]
struct SoFar<'m> {
    folders: FxHashSet<String>,
    links: FxHashMap<String, &'m str>,
}

/// Moves each of `members` to where the links before it lead. One that no link lets through stays where
/// it is. Gives the paths of the originals of hard links, by the index of each link.
pub(super) fn write_through(members: &mut [(String, &Member)]) -> FxHashMap<usize, String> {
    let (mut so_far, mut originals) = (SoFar::default(), FxHashMap::default());
    if !members.iter().any(|(_, member)| matches!(member.kind, MemberKind::Link(_))) {
        return originals;
    }
    for (path, member) in members.iter_mut().filter(|(path, _)| path.len() <= LONGEST_PATH) {
        if let Some(real) = so_far.real_path(path) {
            *path = real;
        }
        so_far.links.remove(path);
        match &member.kind {
            // Tar makes a link that is absolute or has `..` only at the very end, and nothing can be
            // written through it until then.
            MemberKind::Link(target) if !target.starts_with('/') && !path::climbs(target) => {
                so_far.links.insert(path.clone(), target);
            }
            MemberKind::HardLink(written) => {
                let original = so_far.real_path(&path::tidy(written, false));
                originals.extend(original.map(|original| (member.index, original)));
            }
            MemberKind::Folder => _ = so_far.folders.insert(path.clone()),
            _ => {}
        }
        // Where one folder is known, so are all above it.
        for folder in Vec::from_iter(path::folders_above(path)).into_iter().rev() {
            if !so_far.folders.insert(folder.to_owned()) {
                break;
            }
        }
    }
    originals
}

impl SoFar<'_> {
    /// `path` without the links among its folders, if each of those leads to a folder that is there.
    fn real_path(&self, path: &str) -> Option<String> {
        let mut real = path.to_owned();
        let mut needed_folders = Vec::new();
        for _ in 0..MOST_HOPS {
            let link = path::folders_above(&real).find_map(|it| Some((it, self.links.get(it)?)));
            let Some((link, target)) = link else {
                let is_there = |rest: &usize| {
                    let folder = &real[..real.len().saturating_sub(*rest)];
                    folder.is_empty() || self.folders.contains(folder)
                };
                return needed_folders.iter().all(is_there).then_some(real);
            };
            // What follows the link keeps its length, which marks the folder that must be there.
            let rest = &real[link.len()..];
            needed_folders.push(rest.len());
            let home = link.rsplit_once('/').map_or("", |(home, _)| home);
            real = path::tidy(&format!("{home}/{target}{rest}"), false);
            if real.len() > LONGEST_PATH {
                break;
            }
        }
        None
    }
}
