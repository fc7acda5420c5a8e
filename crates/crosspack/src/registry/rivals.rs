//! Packages that have nothing to do with each other, but expose one command.
//!
//! Only the newest version of each package counts, since that is what users get and authors can amend.

use std::path::Path;

use manifest_core::files::{Files, name_of};
use manifest_core::fix::string_literal;
use manifest_core::words::quote;
use manifest_core::{Report, declare_rules, parallel};
use rustc_hash::{FxHashMap, FxHashSet};

use super::release::{RegistryPackage, newest_in, peek, peek_template};
use crate::layout::{self, Home};
use crate::{Dialect, Manifest};

declare_rules! {
    SHARED_COMMAND = Rule::warning("crosspack/shared-command", "Two packages expose one command.")
        .why("Each installs alone, but the client refuses the second of the two. `conflicts` or \
              `replaces` tells it so before anything is downloaded.");
}

/// Where to look for the rivals of the packages that are checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RivalSearch {
    AmongChecked,
    WholeRegistry,
}

pub(super) fn check(
    files: &dyn Files,
    root: &Path,
    packages: &[RegistryPackage],
    search: RivalSearch,
    report: &mut Report,
) {
    for dialect in [Dialect::Index, Dialect::Split] {
        let packages = packages.iter().filter(|package| package.dialect == dialect);
        let checked: Vec<_> = packages.filter_map(|it| Some((&*it.name, it.newest()?))).collect();
        let mut others = Vec::new();
        if search == RivalSearch::WholeRegistry {
            let commands =
                checked.iter().flat_map(|(_, it)| it.commands()).map(|(_, it)| it.as_str());
            let known = checked.iter().map(|(name, _)| *name).collect();
            others = exposing(files, root, dialect, &commands.collect(), &known);
        }
        let mut all = checked.clone();
        all.extend(others.iter().map(|(name, manifest)| (name.as_str(), manifest)));
        all.sort_by_key(|(name, _)| *name);
        let mut owners: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for package in &all {
            for (target, command) in package.1.commands() {
                owners.entry((target, command.as_str())).or_default().push(*package);
            }
        }
        for (name, own) in checked {
            let mut reported = FxHashSet::default();
            for (target, command) in own.commands() {
                let mut sharing = owners[&(target, command.as_str())].iter();
                if let Some((rival, _)) =
                    sharing.find(|(other, it)| *other != name && !are_related(own, it))
                    && reported.insert(command.as_str())
                {
                    let message = format!(
                        "{} exposes the command {} too, so nobody can install both",
                        quote(rival),
                        quote(command)
                    );
                    let entry = format!("{} = \"*\"", string_literal(rival));
                    (command.report(&SHARED_COMMAND, message, report)).hint(format!(
                        "rename the command, or write {} under `[conflicts]`",
                        quote(entry)
                    ));
                }
            }
        }
    }
}

/// Whether one names the other. For a dependency, a shared command is an error of its own.
fn are_related(a: &Manifest, b: &Manifest) -> bool {
    let names =
        |own: &Manifest, other: &Manifest| own.relations().iter().any(|all| other.is_among(all));
    names(a, b) || names(b, a)
}

/// The name and newest version of each package, but for those `known`, that exposes one of `commands`.
pub(crate) fn exposing(
    files: &dyn Files,
    root: &Path,
    dialect: Dialect,
    commands: &FxHashSet<&str>,
    known: &FxHashSet<&str>,
) -> Vec<(String, Manifest)> {
    /// Looking for more commands than this in a file's text costs as much as parsing it.
    const FEW: usize = 32;
    if commands.is_empty() {
        return Vec::new();
    }
    let may_expose = |path: &Path| {
        // An escape can spell any command.
        let mentions =
            |text: &str| text.contains('\\') || commands.iter().any(|it| text.contains(it));
        commands.len() > FEW || files.peek(path).is_some_and(|file| mentions(file.text()))
    };
    let mut folders = layout::package_folders(files, root, dialect);
    folders.retain(|folder| !known.contains(name_of(folder)));
    let found = parallel::map(&folders, |folder| {
        let home = Home { root, dialect, name: name_of(folder) };
        let path = newest_in(files, home)?;
        if !(may_expose(&path) || dialect == Dialect::Split && may_expose(&home.template())) {
            return None;
        }
        let manifest =
            peek(files, &path, home.version_role(), peek_template(files, home).as_ref())?;
        let is_rival = manifest.commands().any(|(_, command)| commands.contains(command.as_str()));
        is_rival.then(|| (home.name.to_owned(), manifest))
    });
    found.into_iter().flatten().collect()
}
