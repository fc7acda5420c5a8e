//! A user's own Espanso folder: options in `config`, matches in `match`, and installed packages.

mod configs;
pub(crate) mod detect;
mod home;
mod listing;
pub(crate) mod lone;
mod machine;
mod own_files;
mod patterns;
mod together;
mod unloaded;
mod unread;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use manifest_core::files::{Files, name_of, relative};
use manifest_core::words::quote;
use manifest_core::{Description, Report, Rule, parallel};

use self::configs::Configs;
pub(crate) use self::listing::UserFolder;
pub use self::machine::Machine;
use self::patterns::Patterns;
use crate::load::{Library, Starts};
use crate::{config, read};

pub(crate) fn rules() -> Vec<&'static Rule> {
    [patterns::RULES, unloaded::RULES, unread::RULES].concat()
}

/// What was read of a folder.
pub(crate) struct CheckedFolder {
    configs: Configs,
    library: Library,
}

pub(crate) fn check(files: &dyn Files, root: &Path, report: &mut Report) -> CheckedFolder {
    let (mut listing, mut own) = (UserFolder::new(files, root), Report::default());
    let configs = configs::read(&mut listing, root, &mut own);
    let starts = starts_of(&configs, &mut listing, &mut own);
    let paths: BTreeSet<_> = starts.iter().flat_map(|starts| &starts.paths).collect();
    // If `b.yml` is a link to `a.yml`, findings should name `a.yml`, so links come last.
    let (links, plain): (Vec<_>, Vec<_>) = paths.into_iter().partition(|it| listing.is_link(it));
    let library = Library::load(files, &mut listing, plain.into_iter().chain(links), &mut own);

    let mut rosters: Vec<_> = starts.iter().map(|starts| library.roster(starts)).collect();
    rosters.sort();
    rosters.dedup();
    own_files::check(files, root, &library, &mut own);
    together::check_variables(root, &library, &rosters, &mut own);
    together::check_triggers(&library, &rosters, configs.default.as_ref(), &mut own);
    unloaded::check(
        &mut listing,
        root,
        &library,
        !configs.has_gaps && library.is_all_read(),
        &mut own,
    );
    adopt(own, &library, report);
    CheckedFolder { configs, library }
}

/// What each config of the folder loads, the default one first.
pub(crate) fn starts(listing: &mut UserFolder<'_>, report: &mut Report) -> Vec<Starts> {
    starts_of(&configs::read(listing, listing.root, report), listing, report)
}

fn starts_of(configs: &Configs, listing: &mut UserFolder<'_>, report: &mut Report) -> Vec<Starts> {
    let mut patterns = Patterns::new(listing, listing.root, report);
    let default = Vec::from_iter(&configs.default);
    let mut all = vec![patterns.choose(&default)];
    for app in &configs.apps {
        all.push(patterns.choose(&[&[app], &default[..]].concat()));
    }
    for starts in &mut all {
        starts.has_gaps |= configs.has_gaps;
    }
    all
}

/// Takes over the findings that the user can act on. In an installed package those are the errors.
fn adopt(own: Report, library: &Library, report: &mut Report) {
    report.adopt(own, |found| {
        let path = found.location.path();
        let member = library.index_of(path).map(|index| &library.members[index]);
        let Some(package) = member.and_then(|it| it.package.as_deref()) else { return true };
        if !found.is_error() {
            return false;
        }
        let name = name_of(package);
        let [update, remove] =
            ["update", "uninstall"].map(|verb| quote(format!("espanso package {verb} {name}")));
        found.fix(None).hint(format!("this file was installed; run {update}, or {remove}"));
        true
    });
}

impl CheckedFolder {
    /// Frees it on all threads, unless a parse table keeps its files anyway.
    pub(crate) fn discard(self, files: &dyn Files) {
        if files.parse_table().is_none() {
            parallel::discard(self.library.members);
        }
    }

    /// The default config stands where a package has its manifest.
    pub(crate) fn describe(&self, root: &Path) -> Description {
        let apps = self
            .configs
            .apps
            .iter()
            .map(|file| (relative(file.source.path(), root), config::as_written(&file.source)));
        let loaded = || self.library.loaded();
        let mut files: Vec<_> = loaded().map(|file| relative(file.source.path(), root)).collect();
        files.sort();
        let mut packages: Vec<_> = self
            .library
            .members
            .iter()
            .filter_map(|it| it.package.as_deref().map(name_of))
            .collect();
        packages.sort_unstable();
        packages.dedup();
        Description::new(
            &self
                .configs
                .default
                .as_ref()
                .and_then(|file| config::as_written(&file.source))
                .unwrap_or_default(),
        )
        .with("configs", &BTreeMap::from_iter(apps))
        .with("files", &files)
        .with("matches", &read::count_matches(loaded().map(|file| &file.source)))
        .with("installed", &packages)
    }
}
