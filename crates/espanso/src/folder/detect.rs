//! Which folders and files are a user's own.

use std::path::Path;

use manifest_core::files::{Files, Kind, name_of, parent_of};
use manifest_core::{Place, Reading, Survey};

use crate::file_names::{CONFIG, DEFAULT_CONFIGS, MATCH, is_yaml};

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
        Reading::Strict => has(MATCH) && has_default() && has_matches(),
        _ => has_matches(),
    }
}

fn has_espansos_name(folder: &Path) -> bool {
    ["espanso", ".espanso"]
        .iter()
        .any(|name| name.eq_ignore_ascii_case(loaded_name(name_of(folder)).0))
}

/// Whether `path` lies below the `match` folder of a folder that a search claims.
pub(crate) fn is_inside_personal(survey: &Survey<'_>, path: &Path) -> bool {
    let mut roots = survey
        .folders_above(path)
        .filter(|it| name_of(it) == MATCH && !survey.is_repository(it))
        .map(parent_of);
    roots.any(|root| {
        survey.remember("espanso: is personal", root, || {
            is_personal(&survey.place(root, Reading::Strict))
        })
    })
}

fn any_below(files: &dyn Files, folder: &Path, test: &dyn Fn(&Path) -> bool) -> bool {
    let entries = files.list(folder).unwrap_or_default();
    entries.iter().any(|entry| !entry.is_folder() && test(&entry.path))
        || entries
            .iter()
            .any(|entry| entry.is_folder() && !entry.is_link && any_below(files, &entry.path, test))
}

/// Whether `path` is YAML that lists matches. This goes by the text, so that a broken file counts.
pub(crate) fn is_match_file(files: &dyn Files, path: &Path) -> bool {
    is_yaml(name_of(path)) && holds_matches(files, path)
}

pub(super) fn holds_matches(files: &dyn Files, path: &Path) -> bool {
    files.peek(path).is_some_and(|file| {
        file.text().lines().any(|line| line.starts_with("matches:"))
            && ["trigger:", "triggers:", "regex:"].iter().any(|key| file.text().contains(key))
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
