//! What must stay as it is once users have it.

use std::path::Path;

use manifest_core::files::TEXT_LIMIT;
use manifest_core::release::{Difference, Pin, Release, State};
use manifest_core::words::{list, quote};
use manifest_core::{Location, Report, declare_rules};
use manifest_download::digest_of;
use rustc_hash::FxHashMap;

use crate::layout::KEY_FILE;
use crate::load;
use crate::registry::signature::read_key;

declare_rules! {
    CHANGED_DIGEST = Rule::warning("crosspack/changed-digest", "A published version has another digest for a target.")
        .why("Users who have that version keep the old bytes, and are told that they are up to \
              date. The rule needs `--since`.")
        .judges_change();
    REMOVED_TARGET = Rule::warning("crosspack/removed-target", "A published version has lost a target.")
        .why("Users there can no longer install that version, nor what depends on it. The rule needs \
              `--since`.")
        .judges_change();
    CHANGED_KEY = Rule::warning("crosspack/changed-key", "`registry.pub` has other bytes than it had.")
        .why("Users have pinned the file's fingerprint, so every update of the registry fails for \
              them. The rule needs `--since`.")
        .judges_change();
}

pub(crate) fn compare_digests(before: &Release, after: &Release, report: &mut Report) {
    let old = by_target(before);
    for (target, pin) in by_target(after) {
        let Some(was) = old.get(target).filter(|was| was.digest != pin.digest) else { continue };
        let message = format!(
            "version {} is published with another `sha256` for {}: `{}`",
            quote(&after.version),
            quote(target),
            was.digest
        );
        (report.add(&CHANGED_DIGEST, pin.place.clone(), message))
            .hint("put that digest back, and publish the new download with `manifest bump`");
    }
}

pub(crate) fn compare_targets(before: &State<'_>, after: &State<'_>, report: &mut Report) {
    let kept = by_target(after.release);
    if before.release.pins.iter().all(|pin| kept.contains_key(&*pin.platform)) {
        return;
    }
    // An artifact with an error has no pin, but is still there.
    let [Some(old), Some(new)] = [before, after].map(|it| load::whole(it.files, it.target)) else {
        return;
    };
    let removed = old.targets_missing_in(&new);
    if !removed.is_empty() {
        let version = quote(&after.release.version);
        let message = format!(
            "version {version} is published for {}, and no longer has that",
            list(removed, "and")
        );
        (report.add(&REMOVED_TARGET, after.release.place.clone(), message))
            .hint("put the artifact back");
    }
}

/// The client takes the first artifact for a target.
fn by_target(release: &Release) -> FxHashMap<&str, &Pin> {
    release.pins.iter().rev().map(|pin| (pin.platform.as_str(), pin)).collect()
}

pub(crate) fn compare_keys(
    difference: &Difference<'_>,
    [old, new]: [&Path; 2],
    report: &mut Report,
) {
    let sides = [(difference.before, old), (difference.after, new)];
    // A key that is absent or not valid has an error of its own.
    let keys = sides.map(|(files, root)| read_key(files, root, &mut Report::default()));
    let [Some(old_key), Some(new_key)] = keys else { return };
    // So has a CRLF, which may be only this checkout's.
    let [old_text, new_text] = sides.map(|(files, root)| {
        let bytes = files.read(&root.join(KEY_FILE), TEXT_LIMIT).unwrap_or_default();
        Vec::from_iter(bytes.into_iter().filter(|byte| *byte != b'\r'))
    });
    if old_text != new_text {
        let what =
            if old_key == new_key { "writes its key in another way" } else { "holds another key" };
        let message = format!(
            "`{KEY_FILE}` {what}, so the fingerprint that users have pinned no longer fits"
        );
        (report.add(&CHANGED_KEY, Location::file(new.join(KEY_FILE)), message)).hint(format!(
            "restore the file, or tell every user to pin the new fingerprint, `{}`",
            digest_of(new_text)
        ));
    }
}
