//! Files that look like Espanso's, but that it never opens.

use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Kind, name_of, parent_of, relative};
use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, declare_rules};

use super::detect::{holds_matches, is_match_file, loaded_name};
use super::home::installed_package;
use super::listing::UserFolder;
use crate::file_names::{CONFIG, DEFAULT_CONFIGS, MATCH, is_yaml};
use crate::load::Library;
use crate::package::UNLOADED_FILE;

declare_rules! {
    OLD_LAYOUT = Rule::warning("espanso/old-layout", "An Espanso folder has the layout of version 0.x.")
        .why("Current releases do not read `default.yml` at the top, or `user`. Releases up to 2.2.1 run those files, and then \
              ignore `config` and `match`. They are not checked.");
}

/// A file that looks like Espanso's, and that no config loads.
pub(crate) struct UnloadedFile {
    pub(crate) path: PathBuf,
    /// Whether Espanso could load it where it is, so that it may be off on purpose.
    is_switched_off: bool,
    pub(crate) hint: String,
}

/// `knows_all_configs` says whether a file outside `library` is surely switched off.
pub(super) fn check(
    listing: &mut UserFolder<'_>,
    library: &Library,
    knows_all_configs: bool,
    report: &mut Report,
) {
    let root = listing.root;
    if has_old_layout(listing) {
        let message = "this is the layout of Espanso 0.x, which current releases do not read";
        report.add(&OLD_LAYOUT, Location::file(root.join("default.yml")), message)
            .hint("move the options to `config/default.yml` and the matches to files in `match`, and remove this file and `user`");
    }
    let mut unloaded = match_files(listing, library);
    unloaded.extend(configs(listing, library));
    for UnloadedFile { path, is_switched_off, hint } in unloaded {
        if knows_all_configs || !is_switched_off {
            let message = format!("Espanso never loads {}", quote(relative(&path, root)));
            report
                .add(&UNLOADED_FILE, Location::file(path), message)
                .severity(if is_switched_off { Severity::Note } else { Severity::Warning })
                .hint(hint);
        }
    }
}

fn has_old_layout(listing: &UserFolder<'_>) -> bool {
    let has = |name: &str| listing.files.kind(&listing.root.join(name)).is_some();
    !listing.is_bare() && has("default.yml") && (has("user") || !has(CONFIG) && !has(MATCH))
}

/// The match files that are not in `library`.
pub(crate) fn match_files(listing: &mut UserFolder<'_>, library: &Library) -> Vec<UnloadedFile> {
    let (files, root, matches) = (listing.files, listing.root, listing.matches.clone());
    let mut misplaced = Vec::new();
    if !listing.is_bare() {
        if !has_old_layout(listing) {
            misplaced = select(listing, library, root, "*.y*ml");
        }
        misplaced.extend(select(listing, library, root, "matches/**/*.y*ml"));
    }
    misplaced.retain(|path| is_match_file(files, path));
    let move_it = |path| UnloadedFile::lost(path, format!("move it into the folder `{MATCH}`"));
    let mut found = Vec::from_iter(misplaced.into_iter().map(move_it));

    for path in select(listing, library, &matches, "**/*.[yY]*") {
        let name = loaded_name(name_of(&path)).0;
        let plain = name.strip_suffix(".txt").unwrap_or(name);
        if !is_yaml(&plain.to_lowercase()) || listing.is_bare() && !holds_matches(files, &path) {
            continue;
        }
        if is_yaml(name) {
            let hint = "if it is not meant to be off, list it under `imports` or `extra_includes`, and exclude it nowhere";
            found.push(UnloadedFile { path, is_switched_off: true, hint: hint.to_owned() });
        } else if !name.starts_with('_') && holds_matches(files, &path) {
            let stem = plain.rsplit_once('.').map_or(plain, |(stem, _)| stem);
            let hint = format!("rename it to {}", quote(format!("{stem}.yml")));
            found.push(UnloadedFile::lost(path, hint));
        }
    }
    found
}

fn configs(listing: &mut UserFolder<'_>, library: &Library) -> Vec<UnloadedFile> {
    let (files, root, mut found) = (listing.files, listing.root, Vec::new());
    for path in select(listing, library, &root.join(CONFIG), "**/*.y*ml") {
        let hint = if !is_yaml(name_of(&path)) {
            continue;
        } else if parent_of(parent_of(&path)) != root {
            format!("move it directly into the folder `{CONFIG}`")
        } else if name_of(&path) == DEFAULT_CONFIGS[1]
            && files.has_file(&path.with_file_name(DEFAULT_CONFIGS[0]))
        {
            format!("move its options to `{}`, and remove it", DEFAULT_CONFIGS[0])
        } else {
            continue;
        };
        found.push(UnloadedFile::lost(path, hint));
    }
    found
}

/// The user's own files that `pattern` selects, less those in `library`.
fn select(
    listing: &mut UserFolder<'_>,
    library: &Library,
    base: &Path,
    pattern: &str,
) -> Vec<PathBuf> {
    let entries = listing.select(base, pattern).map(|it| it.entries).unwrap_or_default();
    let is_member = |path: &Path| library.index_of(path).is_some();
    let is_unloaded = |entry: &Entry| {
        entry.kind == Kind::File
            && !is_member(&entry.path)
            && installed_package(listing.files, &listing.matches, &entry.path).is_none()
            && !listing.real_path(&entry.path).is_some_and(|real| is_member(&real))
    };
    entries.into_iter().filter(is_unloaded).map(|entry| entry.path).collect()
}

impl UnloadedFile {
    fn lost(path: PathBuf, hint: String) -> Self {
        Self { path, is_switched_off: false, hint }
    }
}
