//! Whether the client can copy what was unpacked to its stripped paths. It changes no mode.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use manifest_core::words::{count, quote};
use manifest_core::{Location, Report, declare_rules};
use manifest_download::archive::{Family, Member, MemberKind};

use super::tree::{Clash, Unpacked, UnpackedTree};
use crate::target;

declare_rules! {
    UNUSABLE_MEMBER = Rule::error("crosspack/unusable-member", "A member cannot be unpacked or copied on its target.")
        .why("The install fails, whether or not the member is declared. That goes for a file where \
              another needs a folder, a link or a read-only file that meets another, a hard link to nothing, a pipe, \
              a name of over 255 bytes, and a mode that shuts the owner out; on Linux also for a ZIP entry that `unzip` complains of.")
        .conditional();
    COLLIDING_MEMBERS = Rule::warning("crosspack/colliding-members", "Two members land on one path.")
        .why("Only one of them can be installed.")
        .conditional();
}

const OWNER_READS: u32 = 0o400;
const OWNER_ENTERS: u32 = 0o100;

/// Gives whether every member can be put in place.
pub(super) fn check_collisions(
    tree: &UnpackedTree<'_>,
    target: &str,
    place: &Location,
    report: &mut Report,
) -> bool {
    let (fatal, mild): (Vec<_>, Vec<_>) = tree.collisions.iter().partition(|it| match it.clash {
        Clash::Replaces => false,
        Clash::ReadOnly | Clash::FileAndLink => target::is_unix(target),
        Clash::Links | Clash::FileAndFolder => true,
    });
    for (rule, collisions) in [(&UNUSABLE_MEMBER, &fatal), (&COLLIDING_MEMBERS, &mild)] {
        let Some(collision) = collisions.first() else { continue };
        let [first, second] = collision.members.map(|member| quote(&member.name));
        let mut message = match collision.clash {
            Clash::Replaces => format!("the members {first} and {second} land on one path"),
            Clash::ReadOnly => format!("the read-only files {first} and {second} land on one path"),
            Clash::FileAndLink => {
                format!("{first} and {second}, a file and a link, land on one path")
            }
            Clash::Links => format!("the links {first} and {second} land on one path"),
            Clash::FileAndFolder => format!("the file {first} lands where {second} needs a folder"),
        };
        if let more @ 1.. = collisions.len() - 1 {
            message += &format!(", and so for {}", count(more, "more pair"));
        }
        (report.add(rule, place.clone(), message))
            .hint("strip fewer folders, or pack the archive without one of them");
    }
    fatal.is_empty()
}

/// Reports the first member that the user who installs it could not read, on a Unix system.
pub(super) fn check_access(
    unpacked: &Unpacked<'_>,
    tree: &UnpackedTree<'_>,
    family: Family,
    place: Location,
    report: &mut Report,
) {
    let files = tree.entries.values().filter_map(|entry| match entry.content.kind {
        MemberKind::Special => Some((
            format!(
                "the member {} is a pipe or device, which the client cannot copy",
                quote(&entry.member.name)
            ),
            "pack the archive without it",
        )),
        MemberKind::File => {
            let mode = entry.content.mode.filter(|mode| mode & OWNER_READS == 0)?;
            Some(shut("file", entry.member, mode))
        }
        _ => None,
    });
    let mut faults = shut_folders(unpacked, family).into_iter().chain(files);
    let Some((mut message, hint)) = faults.next() else { return };
    if let more @ 1.. = faults.count() {
        message += &format!(", and so for {}", count(more, "more member"));
    }
    report.add(&UNUSABLE_MEMBER, place, message).hint(hint);
}

fn shut(noun: &str, member: &Member, mode: u32) -> (String, &'static str) {
    let name = quote(&member.name);
    let message = format!("the {noun} {name} has the mode {mode:03o}, which shuts its owner out");
    (message, "run `chmod -R u+rX` on the files, and pack the archive again")
}

fn shut_folders(unpacked: &Unpacked<'_>, family: Family) -> Vec<(String, &'static str)> {
    let is_filled = |paths: &BTreeSet<&str>, folder: &str| {
        let prefix = format!("{folder}/");
        let mut after = paths.range::<str, _>((Bound::Included(&*prefix), Bound::Unbounded));
        after.next().is_some_and(|path| path.starts_with(&prefix))
    };
    let (mut paths, mut folders) = (BTreeSet::new(), BTreeMap::new());
    for (path, member) in &unpacked.members {
        // `unzip` sets the mode only of a folder that it makes for that very entry.
        let is_new = paths.insert(&**path);
        if member.kind == MemberKind::Folder
            && (family == Family::Tar || is_new && !is_filled(&paths, path))
        {
            folders.insert(path, *member);
        }
    }
    let shut_out = folders.into_iter().filter_map(|(path, member)| {
        let needed = if is_filled(&paths, path) { OWNER_READS | OWNER_ENTERS } else { OWNER_READS };
        Some(shut("folder", member, member.mode.filter(|mode| mode & needed != needed)?))
    });
    shut_out.collect()
}
