//! A user's own Espanso folder: options in `config`, matches in `match`, and installed packages.

pub(crate) mod configs;
pub(crate) mod detect;
mod home;
mod listing;
pub(crate) mod lone;
mod machine;
mod own_files;
mod patterns;
mod together;
pub(crate) mod unloaded;
pub(crate) mod unread;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use manifest_core::files::{Files, name_of, relative};
use manifest_core::words::{count, quote};
use manifest_core::{Description, Report, Rule, Tally, parallel};

use self::configs::Configs;
pub(crate) use self::listing::UserFolder;
pub use self::machine::Machine;
use self::patterns::Patterns;
use crate::load::{Library, Member, Roster, Starts};
use crate::{commands, config, read, variables};

/// What users call a match.
const SNIPPET: &str = "snippet";

pub(crate) fn rules() -> Vec<&'static Rule> {
    [patterns::RULES, unloaded::RULES, unread::RULES].concat()
}

/// What was read of a folder.
pub(crate) struct LoadedFolder {
    pub(crate) configs: Configs,
    /// What each config loads, the default one first.
    pub(crate) starts: Vec<Starts>,
    pub(crate) library: Library,
}

pub(crate) fn load(listing: &mut UserFolder<'_>, report: &mut Report) -> LoadedFolder {
    let configs = configs::read(listing, listing.root, report);
    let starts = starts_of(&configs, listing, report);
    let paths: BTreeSet<_> = starts.iter().flat_map(|starts| &starts.paths).collect();
    // If `b.yml` is a link to `a.yml`, findings should name `a.yml`, so links come last.
    let (links, plain): (Vec<_>, Vec<_>) = paths.into_iter().partition(|it| listing.is_link(it));
    let library = Library::load(listing.files, listing, plain.into_iter().chain(links), report);
    LoadedFolder { configs, starts, library }
}

pub(crate) fn check(files: &dyn Files, root: &Path, report: &mut Report) -> LoadedFolder {
    let (mut listing, mut own) = (UserFolder::new(files, root), Report::default());
    let folder = load(&mut listing, &mut own);
    let LoadedFolder { configs, starts, library } = &folder;

    // Configs that load the same files are judged once, under the first name that they have.
    let mut rosters: BTreeMap<Roster, Option<String>> = BTreeMap::new();
    for (starts, name) in starts.iter().zip(configs.names()) {
        let known = rosters.entry(library.roster(starts)).or_default();
        *known = known.take().or(name);
    }
    own_files::check(&listing, library, &mut own);
    together::check_variables(root, library, &rosters, &mut own);
    together::check_triggers(library, &Vec::from_iter(rosters.into_keys()), configs, &mut own);
    unloaded::check(&mut listing, library, !configs.has_gaps && library.is_all_read(), &mut own);
    state_costs(root, library, &mut own);
    adopt(own, library, report);
    folder
}

/// Has each error say what the user loses by it.
fn state_costs(root: &Path, library: &Library, report: &mut Report) {
    static BROKEN_REGEX: &[&Rule] = &[&read::regex::INVALID_REGEX];
    report.state_consequence(root, BROKEN_REGEX, "this snippet never fires");
    report.state_consequence(root, variables::FAILING, "each snippet that needs this fails");
    for member in &library.members {
        let cost = match member.count_matches() {
            0 => "Espanso skips this file".to_owned(),
            matches => format!("Espanso skips this file and its {}", count(matches, SNIPPET)),
        };
        report.state_consequence(&member.path, read::FATAL, cost);
    }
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

impl LoadedFolder {
    /// How many snippets were read, in how many match files.
    pub(crate) fn contents(&self) -> Tally {
        let read = self.library.members.iter().filter(|member| member.source().is_some());
        Tally::new(SNIPPET, read.clone().map(Member::count_matches).sum(), read.count())
    }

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
        .with("commands", &commands::in_files(root, loaded().map(|file| &file.source)))
        .with("installed", &packages)
    }
}
