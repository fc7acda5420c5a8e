//! Files that look like Espanso's, but that it never opens.

use std::path::Path;

use manifest_core::files::{Entry, Kind, parent_of, relative};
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

/// `knows_all_configs` says whether a file outside `library` is surely switched off.
pub(super) fn check(
    listing: &mut UserFolder<'_>,
    root: &Path,
    library: &Library,
    knows_all_configs: bool,
    report: &mut Report,
) {
    let files = listing.files;
    let has = |name: &str| files.kind(&root.join(name)).is_some();
    let is_old = has("default.yml") && (has("user") || !has(CONFIG) && !has(MATCH));
    if is_old {
        let message = "this is the layout of Espanso 0.x, which current releases do not read";
        report.add(&OLD_LAYOUT, Location::file(root.join("default.yml")), message)
            .hint("move the options to `config/default.yml` and the matches to files in `match`, and remove this file and `user`");
    }
    let mut unloaded = |pattern: &str| {
        let mut entries = listing.select(root, pattern).map(|it| it.entries).unwrap_or_default();
        entries.retain(|entry| {
            let is_member = |path: &Path| library.index_of(path).is_some();
            entry.kind == Kind::File
                && !is_member(&entry.path)
                && installed_package(files, root, &entry.path).is_none()
                && !listing.real_path(&entry.path).is_some_and(|real| is_member(&real))
        });
        entries
    };
    let mut add = |entry: &Entry, severity, hint: String| {
        let message = format!("Espanso never loads {}", quote(relative(&entry.path, root)));
        report
            .add(&UNLOADED_FILE, Location::file(&entry.path), message)
            .severity(severity)
            .hint(hint);
    };

    let beside = if is_old { Vec::new() } else { unloaded("*.y*ml") };
    for entry in beside
        .iter()
        .chain(&unloaded("matches/**/*.y*ml"))
        .filter(|it| is_match_file(files, &it.path))
    {
        add(entry, Severity::Warning, format!("move it into the folder `{MATCH}`"));
    }
    for entry in unloaded(&format!("{MATCH}/**/*.[yY]*")) {
        let name = loaded_name(entry.name()).0;
        let plain = name.strip_suffix(".txt").unwrap_or(name);
        if !is_yaml(&plain.to_lowercase()) {
            continue;
        }
        if !is_yaml(name) && !name.starts_with('_') && holds_matches(files, &entry.path) {
            let stem = plain.rsplit_once('.').map_or(plain, |(stem, _)| stem);
            add(
                &entry,
                Severity::Warning,
                format!("rename it to {}", quote(format!("{stem}.yml"))),
            );
        } else if is_yaml(name) && knows_all_configs {
            add(&entry, Severity::Note, "if it is not meant to be off, list it under `imports` or `extra_includes`, and exclude it nowhere".to_owned());
        }
    }
    for entry in unloaded(&format!("{CONFIG}/**/*.y*ml")).iter().filter(|it| is_yaml(it.name())) {
        if parent_of(parent_of(&entry.path)) != root {
            add(entry, Severity::Warning, format!("move it directly into the folder `{CONFIG}`"));
        } else if entry.name() == DEFAULT_CONFIGS[1]
            && files.has_file(&entry.path.with_file_name(DEFAULT_CONFIGS[0]))
        {
            add(
                entry,
                Severity::Warning,
                format!("move its options to `{}`, and remove it", DEFAULT_CONFIGS[0]),
            );
        }
    }
}
