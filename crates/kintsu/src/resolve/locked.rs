//! Holds a resolution to the lockfile's choices. Checksums of sources are no part of those: they
//! change with every edit, and with the compiler's working directory.

use std::collections::HashMap;
use std::path::Path;

use manifest_core::files::normalize;
use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, declare_rules};

use super::selection::PickedVersions;
use super::universe::{MemberHome, UniverseMember};
use super::{Place, lock};
use crate::file_names::LOCKFILE;
use crate::git_source::is_same_commit;
use crate::git_syntax::is_hash;
use crate::lockfile::{Locked, LockedCommit, LockedSource, Lockfile};

declare_rules! {
    WOULD_CHANGE = Rule::error("kintsu/lockfile-would-change", "The lockfile is missing, or would have to change.")
        .why("`manifest kintsu resolve --locked` promises the recorded versions and commits. An \
              entry from git that has no commit is only a warning.")
        .conditional();
    CHANGED_RELEASE = Rule::error("kintsu/changed-release", "A registry has other content for a locked version.")
        .why("A published version should never change.")
        .conditional();
}

const REFRESH: &str = "run `manifest kintsu resolve --lock`, and commit the file";

pub(super) fn check(
    selection: &PickedVersions<'_>,
    lockfile: Option<&Lockfile>,
    report: &mut Report,
) {
    lockfile.into_iter().for_each(|lockfile| warn_of_unpinned(lockfile, report));
    let mut add = |place, message: String| {
        report.add(&WOULD_CHANGE, place, message).hint(REFRESH);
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

fn warn_of_unpinned(lockfile: &Lockfile, report: &mut Report) {
    for entry in &lockfile.packages {
        if let LockedSource::Git(LockedCommit { rev: None, reference: Some(name), .. }) =
            &*entry.source
            && !is_hash(name)
        {
            let message =
                format!("{} has no `rev`, so it follows {}", quote(&*entry.name), quote(name));
            let place = lockfile.file.at(entry.source.span);
            report.add(&WOULD_CHANGE, place, message).severity(Severity::Warning).hint(REFRESH);
        }
    }
}

/// Whether `old` names the repository and reference that `member` was taken from.
fn is_recorded(
    old: &LockedCommit,
    member: &UniverseMember,
    selection: &PickedVersions<'_>,
) -> bool {
    let MemberHome::Git(checkout) = &member.home else { return false };
    let local = checkout.local.as_ref().map(|folder| folder.to_string_lossy());
    let written = [(&*checkout.address, None)].into_iter();
    let mut addresses = written.chain(local.as_deref().map(|folder| (folder, Some(Path::new("")))));
    addresses.any(|it| selection.universe.is_recorded(old, member.name(), it, &checkout.reference))
}

fn change(
    entry: &Locked,
    member: &UniverseMember,
    selection: &PickedVersions<'_>,
    has_two_sources: bool,
) -> Option<String> {
    if *entry.version != member.version {
        return Some(format!("become {}", member.version));
    }
    let is_path = |old: &str, path: &str| {
        let is_old = |path: &str| normalize(Path::new(path)) == normalize(Path::new(old));
        // The compiler copies the path from the manifest that declares it.
        let mut needs =
            selection.all().flat_map(|owner| &owner.needs).filter(|it| it.name() == member.name());
        is_old(path)
            || selection.routes.leads_to(old, member)
            || needs.any(|need| need.dependency.path().is_some_and(|it| is_old(it)))
    };
    let is_same = match (&*entry.source, selection.place(member)) {
        (LockedSource::Git(old), Place::Git { rev, .. }) => {
            if old.rev.as_ref().is_some_and(|old| !is_same_commit(old, &rev)) {
                return Some(format!("move to the commit {}", quote(rev)));
            }
            is_recorded(old, member, selection)
        }
        (LockedSource::Registry { path: Some(old), .. }, Place::Path { path })
            if has_two_sources =>
        {
            is_path(old, &path)
        }
        (LockedSource::Registry { url: old, source_checksum, .. }, Place::Registry { url })
            if source_checksum.is_some() || !has_two_sources =>
        {
            *old == url
        }
        // Either source will do, and the compiler records neither faithfully.
        (LockedSource::Path(_) | LockedSource::Registry { .. }, _) if has_two_sources => true,
        (LockedSource::Path(old), Place::Path { path }) => is_path(old, &path),
        _ => false,
    };
    (!is_same).then(|| "change its source".to_owned())
}
