//! Which folders and files are a user's own.

use std::path::Path;

use manifest_core::files::{Entry, Files, Kind, is_hidden_folder, name_of, parent_of};
use manifest_core::{Place, Reading, Survey};

use crate::file_names::{
    CONFIG, DEFAULT_CONFIGS, INSTALL_RECORD, MAIN_FILE, MANIFEST_FILE, MATCH, PACKAGES, is_yaml,
};

/// Whether `place` is the folder that Espanso runs from. The caller knows that it is no package.
pub(crate) fn is_personal(place: &Place<'_>) -> bool {
    let (files, root) = (place.files(), place.path);
    let is_called_so = place.is_folder() && has_espansos_name(root);
    // A walk hands over `.espanso` without its entries, so for that name the disk is asked.
    let has = |name: &str| {
        if is_called_so { files.kind(&root.join(name)).is_some() } else { place.has_folder(name) }
    };
    let has_default = || {
        has(CONFIG)
            && DEFAULT_CONFIGS.iter().any(|name| files.has_file(&root.join(CONFIG).join(name)))
    };
    let has_matches =
        || has(MATCH) && any_below(files, &root.join(MATCH), &|path| is_match_file(files, path));
    match place.reading {
        Reading::Forced if has(CONFIG) || has(MATCH) => true,
        _ if is_called_so => {
            // If `match` is a link that is not followed, the folder's name must be enough.
            let is_unknown = |name| files.kind(&root.join(name)) == Some(Kind::Refused);
            has_default()
                || has("default.yml")
                || [CONFIG, MATCH].into_iter().any(is_unknown)
                || any_below(files, &root.join(MATCH), &|path| {
                    is_yaml(loaded_name(name_of(path)).0)
                })
        }
        Reading::Strict => {
            has(MATCH)
                && (has_default() || has_installed(files, &root.join(MATCH)))
                && has_matches()
        }
        _ => has_matches(),
    }
}

/// Whether `root` has the parts of Espanso's own folder, those of version 0.x included.
pub(crate) fn has_espansos_layout(files: &dyn Files, root: &Path) -> bool {
    let has = |name: &str| files.kind(&root.join(name)).is_some();
    has(MATCH) || has(CONFIG) || has("default.yml") && (has("user") || has_espansos_name(root))
}

/// Whether `place` is a folder of match files, such as a `match` folder that is synced under another
/// name. It is none if it holds a package that its author is working on.
pub(crate) fn is_bare(place: &Place<'_>) -> bool {
    let (files, root) = (place.files(), place.path);
    let is_plausible = place.reading > Reading::Strict || name_of(root) == MATCH;
    if !is_plausible || !place.is_folder() || has_espansos_layout(files, root) {
        return false;
    }
    let is_installed_in = has_installed(files, root);
    let entries = place.entries();
    let has_own = entries.iter().any(|it| !it.is_folder() && is_match_file(files, &it.path));
    let is_draft = |path: &Path| {
        [MANIFEST_FILE, MAIN_FILE].contains(&name_of(path))
            && !(is_installed_in && path.starts_with(root.join(PACKAGES)))
    };
    let is_ours = match place.reading {
        Reading::Strict => is_installed_in,
        _ => has_own || is_installed_in && name_of(root) == MATCH,
    };
    is_ours && !any_below(files, root, &is_draft)
}

/// Whether a folder directly in `place` has a match file. That counts only where nothing else was found.
pub(crate) fn has_match_files_below(place: &Place<'_>) -> bool {
    let files = place.files();
    let has_one = |folder: &Entry| {
        let inner = files.list(&folder.path).unwrap_or_default();
        inner.iter().any(|entry| !entry.is_folder() && is_match_file(files, &entry.path))
    };
    let entries = place.entries();
    let mut folders = entries.iter().filter(|it| it.is_folder() && !is_hidden_folder(it.name()));
    place.is_folder() && !has_espansos_layout(files, place.path) && folders.any(has_one)
}

/// Whether `matches` has a `packages` folder as Espanso fills it. In a folder of another name, an
/// author may keep their own packages there: those have a manifest, and no record of an install.
fn has_installed(files: &dyn Files, matches: &Path) -> bool {
    let is_installed = |package: &Entry| {
        let has = |name| files.has_file(&package.path.join(name));
        has(MAIN_FILE) && (name_of(matches) == MATCH || has(INSTALL_RECORD) || !has(MANIFEST_FILE))
    };
    files.list(&matches.join(PACKAGES)).unwrap_or_default().iter().any(is_installed)
}

fn has_espansos_name(folder: &Path) -> bool {
    ["espanso", ".espanso"]
        .iter()
        .any(|name| name.eq_ignore_ascii_case(loaded_name(name_of(folder)).0))
}

/// Whether `path` lies below the `match` folder of a folder that a search claims.
pub(crate) fn is_inside_personal(survey: &Survey<'_>, path: &Path) -> bool {
    let mut folders = survey.folders_above(path).filter(|it| name_of(it) == MATCH);
    folders.any(|matches| {
        survey.remember("espanso: is personal", matches, || match survey.is_repository(matches) {
            true => is_bare(&survey.place(matches, Reading::Strict)),
            false => is_personal(&survey.place(parent_of(matches), Reading::Strict)),
        })
    })
}

fn any_below(files: &dyn Files, folder: &Path, test: &dyn Fn(&Path) -> bool) -> bool {
    let entries = files.list(folder).unwrap_or_default();
    entries.iter().any(|entry| !entry.is_folder() && test(&entry.path))
        || entries.iter().any(|entry| {
            entry.is_folder()
                && !entry.is_link
                && entry.name() != ".git"
                && any_below(files, &entry.path, test)
        })
}

/// Whether `path` is YAML that lists matches or global variables. This goes by the text, so that a broken file counts.
pub(crate) fn is_match_file(files: &dyn Files, path: &Path) -> bool {
    is_yaml(name_of(path)) && holds_matches(files, path)
}

pub(super) fn holds_matches(files: &dyn Files, path: &Path) -> bool {
    files.peek(path).is_some_and(|file| {
        let has_top = |key| file.text().lines().any(|line| line.starts_with(key));
        let has = |key| file.text().contains(key);
        has_top("matches:") && ["trigger:", "triggers:", "regex:"].into_iter().any(has)
            || has_top("global_vars:") && has("name:") && has("type:")
    })
}

/// Whether a YAML file among match files is one too, however broken. A `docker-compose.yml` is not.
pub(super) fn resembles_match_file(files: &dyn Files, path: &Path) -> bool {
    files.peek(path).is_none_or(|file| {
        let is_ours = |line: &str| {
            ["matches", "global_vars", "imports"].iter().any(|it| line.starts_with(it))
        };
        let has_any = |keys: &[&str]| keys.iter().any(|key| file.text().contains(key));
        file.text().lines().any(is_ours)
            || has_any(&["trigger", "regex"])
                && has_any(&["replace", "form:", "markdown:", "html:"])
    })
}

/// The name that a file has once a dotfile manager has put it in place, and whether its content is
/// then another. `private_work.yml` is `work.yml` as it stands; `work.yml.tmpl` is only its source.
pub(super) fn loaded_name(name: &str) -> (&str, bool) {
    let name = name.strip_prefix("private_").unwrap_or(name);
    let linked = name.strip_prefix("symlink_");
    let mut endings = [".tmpl", ".j2", ".age", ".gpg", ".secret"].into_iter();
    let rest = linked.unwrap_or(name);
    let unpacked =
        endings.find_map(|ending| rest.strip_suffix(ending)).filter(|rest| is_yaml(rest));
    (unpacked.unwrap_or(rest), linked.or(unpacked).is_some())
}
