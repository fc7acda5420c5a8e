//! A user's own Espanso folder: options in `config`, matches in `match`, and installed packages.

mod configs;
pub(crate) mod detect;
mod library;
mod listing;
pub(crate) mod lone;
mod machine;
mod patterns;
mod together;
mod unloaded;
mod unread;

use std::collections::BTreeMap;
use std::path::Path;

use manifest_core::files::{Files, name_of, relative};
use manifest_core::words::quote;
use manifest_core::{Description, Report, Rule, parallel};

use self::configs::Configs;
use self::library::Library;
use self::listing::Listing;
pub use self::machine::Machine;
use self::patterns::Patterns;
use crate::{config, read};

pub(crate) fn rules() -> Vec<&'static Rule> {
    [patterns::RULES, unloaded::RULES, unread::RULES].concat()
}

/// What was read of a folder.
pub(crate) struct Folder {
    configs: Configs,
    library: Library,
}

pub(crate) fn check(files: &dyn Files, root: &Path, report: &mut Report) -> Folder {
    let (mut listing, mut own) = (Listing::new(files, root), Report::default());
    let configs = configs::read(&mut listing, root, &mut own);

    let mut patterns = Patterns::new(&mut listing, root, &mut own);
    let default = Vec::from_iter(&configs.default);
    let mut choices = vec![patterns.choose(&default)];
    choices
        .extend(configs.apps.iter().map(|app| patterns.choose(&[&[app], &default[..]].concat())));
    choices.iter_mut().for_each(|choice| choice.has_gaps |= configs.has_gaps);

    let library = Library::read(&mut listing, root, &choices, &mut own);
    let mut rosters: Vec<_> = choices.iter().map(|choice| library.roster(choice)).collect();
    rosters.sort();
    rosters.dedup();
    together::check_variables(root, &library, &rosters, &mut own);
    together::check_triggers(&library, &rosters, configs.default.as_ref(), &mut own);
    let is_all_read =
        !configs.has_gaps && library.members.iter().all(|member| member.loaded.is_some());
    unloaded::check(&mut listing, root, &library, is_all_read, &mut own);
    adopt(own, &library, report);
    Folder { configs, library }
}

/// Takes over the findings that the user can act on. In an installed package those are the errors.
fn adopt(own: Report, library: &Library, report: &mut Report) {
    let installed =
        library.members.iter().filter_map(|it| Some((it.path.as_os_str(), it.package.as_deref()?)));
    let installed = BTreeMap::from_iter(installed);
    report.adopt(own, |found| {
        let Some(package) = installed.get(found.location.path().as_os_str()) else { return true };
        let name = name_of(package);
        let [update, remove] =
            ["update", "uninstall"].map(|verb| quote(format!("espanso package {verb} {name}")));
        found
            .fix(None)
            .hint(format!("this file was installed; run {update}, or {remove}"))
            .is_error()
    });
}

impl Folder {
    /// Frees it on all threads.
    pub(crate) fn discard(self) {
        parallel::discard(self.library.members);
    }

    /// The default config stands where a package has its manifest.
    pub(crate) fn describe(&self, root: &Path) -> Description {
        let apps = self
            .configs
            .apps
            .iter()
            .map(|file| (relative(file.source.path(), root), config::as_written(&file.source)));
        let loaded = || self.library.members.iter().filter_map(|member| member.loaded.as_ref());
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
