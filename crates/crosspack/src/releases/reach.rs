//! The manifests that a change can break without touching them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use manifest_core::release::Difference;
use manifest_core::{Files, Target, TargetKind, parallel};
use rustc_hash::FxHashSet;

use super::dependents;
use crate::layout::{self, Home, KEY_FILE, Role};
use crate::registry::{self, rivals};
use crate::{Artifact, Dependency, Dialect, Manifest};

pub(crate) fn reach(difference: &Difference<'_>, touched: &[Target]) -> Vec<PathBuf> {
    let mut whole: BTreeSet<_> = difference.folders_with_changed(KEY_FILE).collect();
    whole.retain(|root| touched.iter().any(|it| it.registry.as_deref() == Some(root)));
    let roots = BTreeSet::from_iter(touched.iter().filter_map(|it| it.registry.as_deref()));
    whole.extend(roots.into_iter().filter(|root| {
        has_both_layouts(difference.after, root) && !has_both_layouts(difference.before, root)
    }));

    let mut packages: BTreeMap<_, Vec<(&Path, Role)>> = BTreeMap::new();
    for target in touched.iter().filter(|target| target.kind == TargetKind::Package) {
        if let Some((home, role)) =
            Home::of_target(target).filter(|(home, _)| !whole.contains(home.root))
        {
            packages
                .entry((home.root, home.dialect, home.name))
                .or_default()
                .push((&target.path, role));
        }
    }
    let packages = Vec::from_iter(packages);
    let effects = parallel::map(&packages, |&((root, dialect, name), ref files)| {
        effect(difference, Home { root, dialect, name }, files)
    });
    let mut reached: Vec<_> = whole.into_iter().map(Path::to_owned).collect();
    let mut unsettled: BTreeMap<_, Effect> = BTreeMap::new();
    for (((root, dialect, _), _), effect) in packages.iter().zip(effects) {
        reached.extend(effect.paths);
        let all = unsettled.entry((*root, *dialect)).or_default();
        all.names.extend(effect.names);
        all.commands.extend(effect.commands);
    }
    for ((root, dialect), Effect { names, commands, .. }) in unsettled {
        reached.extend(dependents::of(difference, root, dialect, names));
        let commands = commands.iter().map(String::as_str).collect();
        let rivals =
            rivals::exposing(difference.after, root, dialect, &commands, &FxHashSet::default());
        reached.extend(rivals.iter().map(|(_, newest)| newest.file.path().to_owned()));
    }
    reached
}

fn has_both_layouts(files: &dyn Files, root: &Path) -> bool {
    [Dialect::Split, Dialect::Index]
        .into_iter()
        .all(|it| files.has_folder(&layout::versions_section(root, it)))
}

/// What the change to one package does beyond its own files.
#[derive(Default)]
struct Effect {
    /// Its other files that must be checked.
    paths: Vec<PathBuf>,
    /// The names for which a dependent may now get something else.
    names: Vec<String>,
    /// The commands for which it may now be the rival of another package.
    commands: Vec<String>,
}

fn effect(difference: &Difference<'_>, home: Home<'_>, touched: &[(&Path, Role)]) -> Effect {
    let mut effect = Effect::default();
    let (mut digests, mut urls) = (FxHashSet::default(), FxHashSet::default());
    let sides =
        [difference.before, difference.after].map(|it| (it, registry::peek_template(it, home)));
    let read = |path: &Path, role| {
        sides
            .each_ref()
            .map(|(files, template)| registry::peek(*files, path, role, template.as_ref()))
    };
    if home.dialect == Dialect::Split {
        effect.paths.push(home.template());
    }
    for &(path, role) in touched {
        if role == Role::Template {
            effect.paths.push(home.folder());
        }
        let [before, after] = read(path, role);
        let is_same =
            before.as_ref().zip(after.as_ref()).is_some_and(|(a, b)| offer(a) == offer(b));
        if !is_same {
            let provided = before.iter().chain(&after).flat_map(|it| &it.provides);
            effect
                .names
                .extend(provided.map(|name| name.value.clone()).chain([home.name.to_owned()]));
        }
        let artifacts = after.iter().flat_map(|it| &it.artifacts);
        digests.extend(artifacts.clone().filter_map(|it| Some(it.sha256.as_ref()?.value)));
        urls.extend(artifacts.filter_map(|it| Some(it.url.as_ref()?.value.clone())));
    }
    let [old, new] = sides.each_ref().map(|(files, template)| {
        let path = registry::newest_in(*files, home)?;
        registry::peek(*files, &path, home.version_role(), template.as_ref())
    });
    if let Some(new) = &new {
        // Only the newest version is held to the targets of the one before, and to other packages.
        effect.paths.push(new.file.path().to_owned());
        effect.commands = new_commands(old.as_ref(), new);
    }
    // A digest or a URL that two versions share is reported in the later one.
    let entries = difference.after.list(&home.folder()).unwrap_or_default();
    let (after, template) = &sides[1];
    for path in layout::manifests(&entries) {
        let Some(other) = registry::peek(*after, path, home.version_role(), template.as_ref())
        else {
            continue;
        };
        let is_shared = |it: &Artifact| {
            it.sha256.as_ref().is_some_and(|digest| digests.contains(&digest.value))
                || it.url.as_ref().is_some_and(|url| urls.contains(&url.value))
        };
        if other.artifacts.iter().any(is_shared) {
            effect.paths.push(path.to_owned());
        }
    }
    effect
}

/// The commands for which the `new` newest version may have a rival that the `old` one did not. A package
/// that it no longer names with the same range may be a rival for any.
fn new_commands(old: Option<&Manifest>, new: &Manifest) -> Vec<String> {
    fn named(manifest: &Manifest) -> FxHashSet<(&str, Option<&str>)> {
        manifest.relations().into_iter().flat_map(names_and_ranges).collect()
    }
    let old = old.filter(|old| named(old).is_subset(&named(new)));
    let known = old.iter().flat_map(|old| old.commands()).map(|(target, it)| (target, &it.value));
    let known: FxHashSet<_> = known.collect();
    let commands = new.commands().filter(|(target, it)| !known.contains(&(*target, &it.value)));
    commands.map(|(_, command)| command.value.clone()).collect()
}

/// All of a manifest that resolving a dependency looks at.
fn offer(manifest: &Manifest) -> impl PartialEq {
    (
        manifest.name.as_deref(),
        manifest.version.as_ref().map(|version| version.as_str()),
        manifest.relations().map(names_and_ranges),
        Vec::from_iter(manifest.exposures().into_iter().map(|(target, it)| (target, it.key()))),
        Vec::from_iter(manifest.provides.iter().map(|name| name.as_str())),
        Vec::from_iter(manifest.artifacts.iter().map(|artifact| artifact.target_name())),
        [manifest.source_build.is_some(), manifest.is_partial],
    )
}

fn names_and_ranges(all: &[Dependency]) -> Vec<(&str, Option<&str>)> {
    all.iter().map(|it| (it.name.as_str(), it.requirement.as_ref().map(|it| it.as_str()))).collect()
}
