//! Versions of a package over time.

mod moved_fonts;
mod renumber;

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use manifest_core::files::{name_of, parent_of};
use manifest_core::release::{Difference, Pin, Release, State, shelf_above};
use manifest_core::words::quote;
use manifest_core::{Files, Report, Target, declare_rules};

pub(crate) use self::renumber::renumber;
use crate::file_names::{MANIFEST_FILE, MARKER};
use crate::loaded::Loaded;
use crate::{Source, Version, registry};

declare_rules! {
    CHANGED_HASH = Rule::warning("foton/changed-hash", "A published version no longer has one of its hashes.")
        .why("Users who have that version keep the old fonts, and are told that they are up to date. \
              The rule needs `--since`.")
        .judges_change();
}

fn load(files: &dyn Files, target: &Target) -> Option<Loaded> {
    Loaded::read(files, &target.path, &mut Report::default())
}

pub(crate) fn read(files: &dyn Files, target: &Target) -> Option<Release> {
    let Loaded { file, manifest } = load(files, target)?;
    let (name, version) = manifest.name.as_ref().zip(manifest.version.as_ref())?;
    let mut release = Release::new(target, name, version.as_str(), file.at(version.span));
    let pin = |source: &Source| {
        let (url, hash) = source.url.as_deref().zip(source.hash)?;
        Some(Pin::new(url.clone(), hash.value, file.at(hash.span), &source.contents))
    };
    release.pins = manifest.sources.iter().filter_map(pin).collect();
    if !registry::is_in_place(target) {
        // Nothing marks a registry in the specification's layout but its `<name>/<version>/`.
        let shelf = shelf_above(files, parent_of(&target.path), Some(release.clone()));
        let shelf =
            shelf.filter(|shelf| name_of(shelf) == **name && target.path.ends_with(MANIFEST_FILE));
        release.registry = shelf.map(|shelf| parent_of(&shelf).to_owned());
    }
    Some(release)
}

pub(crate) fn order(a: &str, b: &str) -> Ordering {
    let key = |text: &str| (text.parse::<Version>().ok(), text.to_owned());
    key(a).cmp(&key(b))
}

pub(crate) fn shelf(files: &dyn Files, target: &Target) -> Option<PathBuf> {
    let folder = parent_of(&target.path);
    match registry::is_in_place(target) {
        true => Some(parent_of(folder).to_owned()),
        false => shelf_above(files, folder, read(files, target)),
    }
}

/// `stays` tells whether a folder is a registry's root both before and after, or at neither time.
pub(crate) fn reach(
    difference: &Difference<'_>,
    touched: &[Target],
    stays: impl Fn(&Path) -> bool,
) -> Vec<PathBuf> {
    let roots = BTreeSet::from_iter(touched.iter().filter_map(|it| it.registry.as_deref()));
    let whole = roots
        .into_iter()
        .filter(|root| !stays(root))
        .chain(difference.folders_with_changed(MARKER));
    // Versions that do not agree are reported in the later one.
    let later = touched.iter().filter(|it| it.path.ends_with(MANIFEST_FILE)).flat_map(|target| {
        let folder = parent_of(&target.path);
        let own = name_of(folder).parse::<Version>().ok();
        let others = own.as_ref().and_then(|_| difference.after.list(parent_of(folder)).ok());
        others
            .into_iter()
            .flatten()
            .filter(move |it| it.name().parse().ok() > own)
            .map(|it| it.path)
    });
    whole.map(Path::to_owned).chain(later).collect()
}

pub(crate) fn compare(before: &Release, after: &State<'_>, report: &mut Report) {
    let [old, new] = [before, after.release]
        .map(|it| HashSet::<_>::from_iter(it.pins.iter().map(|pin| pin.digest)));
    // A source that cannot be read has an error of its own, and may be the one that seems gone.
    let is_whole = || {
        let sources = load(after.files, after.target).map_or(0, |it| it.manifest.sources.len());
        sources > 0 && sources == after.release.pins.len()
    };
    if old.is_subset(&new) || !is_whole() {
        return;
    }
    let mut replacements = after.release.pins.iter().filter(|pin| !old.contains(&pin.digest));
    for gone in before.pins.iter().filter(|pin| !new.contains(&pin.digest)) {
        let place = replacements.next().map_or(&after.release.place, |pin| &pin.place);
        let message = format!(
            "version {} is published with the hash `sha256:{}`, which is gone",
            quote(&before.version),
            gone.digest
        );
        (report.add(&CHANGED_HASH, place.clone(), message))
            .hint("put that source back, and publish the new fonts with `manifest bump`");
    }
}
