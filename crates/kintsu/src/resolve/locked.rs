//! Holds a resolution to the lockfile's choices. Checksums of sources are no part of those: they
//! change with every edit, and with the compiler's working directory.

use std::collections::HashMap;
use std::path::Path;

use manifest_core::files::normalize;
use manifest_core::words::quote;
use manifest_core::{Location, Report, declare_rules};

use super::selection::Selection;
use super::universe::Member;
use super::{Place, lock};
use crate::file_names::LOCKFILE;
use crate::lockfile::{Locked, LockedSource, Lockfile};

declare_rules! {
    WOULD_CHANGE = Rule::error("kintsu/lockfile-would-change", "The lockfile is missing, or would have to change.")
        .why("`manifest kintsu resolve --locked` promises the recorded versions and commits.")
        .conditional();
    CHANGED_RELEASE = Rule::error("kintsu/changed-release", "A registry has other content for a locked version.")
        .why("A published version should never change.")
        .conditional();
}

pub(super) fn check(selection: &Selection<'_>, lockfile: Option<&Lockfile>, report: &mut Report) {
    let mut add = |place, message: String| {
        report
            .add(&WOULD_CHANGE, place, message)
            .hint("run `manifest kintsu resolve --lock`, and commit the file");
    };
    let Some(Lockfile { file, root, packages }) = lockfile else {
        let folder = &selection.root().package.folder;
        return add(Location::file(folder), format!("there is no usable `{LOCKFILE}` to keep to"));
    };
    let own = selection.root();
    if *root.name != own.name() || *root.version != own.version {
        add(
            file.at(root.version.span),
            format!(
                "the lockfile is for {} {}, not {} {}",
                quote(&*root.name),
                *root.version,
                quote(own.name()),
                own.version
            ),
        );
    }
    let two_sources = lock::two_sources(selection);
    let mut missing: HashMap<_, _> =
        selection.packages().map(|member| (member.name(), member)).collect();
    for entry in packages {
        let change = match missing.remove(entry.name.as_str()) {
            Some(member) => {
                change(entry, member, selection, two_sources.contains_key(member.name()))
            }
            None => Some("be removed".to_owned()),
        };
        if let Some(change) = change {
            add(
                file.at(entry.name.span),
                format!("{} {} would have to {change}", quote(&*entry.name), *entry.version),
            );
        }
    }
    for member in missing.into_values() {
        add(
            file.whole(),
            format!("{} {} would have to be added", quote(member.name()), member.version),
        );
    }
}

fn change(
    entry: &Locked,
    member: &Member,
    selection: &Selection<'_>,
    has_two_sources: bool,
) -> Option<String> {
    if *entry.version != member.version {
        return Some(format!("become {}", member.version));
    }
    let is_same = match (&entry.source, selection.place(member)) {
        (
            LockedSource::Git { url: old_url, rev: old_rev, reference: old, .. },
            Place::Git { url, rev, reference, .. },
        ) => {
            *old_url == url
                && old_rev.as_ref().is_none_or(|old| rev.starts_with(old))
                && old.as_ref().is_none_or(|old| *old == reference)
        }
        (LockedSource::Registry { path: Some(old), .. }, Place::Path { path })
            if has_two_sources =>
        {
            normalize(Path::new(old)) == normalize(Path::new(&path))
        }
        (LockedSource::Registry { url: old, source_checksum, .. }, Place::Registry { url })
            if source_checksum.is_some() || !has_two_sources =>
        {
            old.trim_end_matches('/') == url
        }
        // Either source will do, and the compiler records neither faithfully.
        (LockedSource::Path(_) | LockedSource::Registry { .. }, _) if has_two_sources => true,
        (LockedSource::Path(old), Place::Path { path }) => {
            // The compiler copies the path from the manifest that declares it.
            let needs = || selection.all().flat_map(|owner| &owner.needs);
            let is_old = |path: &str| normalize(Path::new(path)) == normalize(Path::new(old));
            is_old(&path)
                || needs()
                    .filter(|need| need.name() == member.name())
                    .any(|need| need.dependency.path().is_some_and(|it| is_old(it)))
        }
        _ => false,
    };
    (!is_same).then(|| "change its source".to_owned())
}
