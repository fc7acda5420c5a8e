//! Names of files inside a package: relative to its root, with `/` between the parts.

use crate::file_names::TEMPLATES_FOLDER;

pub(crate) const EXTENSION: &str = ".typy";

pub(crate) fn is_typst(name: &str) -> bool {
    name.ends_with(".typ")
}

/// Whether `name` is the `templates` folder or lies below it.
pub(crate) fn is_in_templates(name: &str) -> bool {
    name.split('/').next() == Some(TEMPLATES_FOLDER)
}

/// Whether `name` starts with `/` or a drive such as `C:`.
pub(crate) fn is_absolute(name: &str) -> bool {
    matches!(name.as_bytes(), [b'/', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', ..])
}

/// Whether a file manager, Python or git left this behind. A folder's name ends in `/`.
pub(crate) fn is_litter(name: &str) -> bool {
    name.split_inclusive('/').any(|part| {
        matches!(part, "__MACOSX/" | "__pycache__/" | ".git/" | ".DS_Store")
            || ["Thumbs.db", "desktop.ini"].iter().any(|own| part.eq_ignore_ascii_case(own))
            || part.starts_with("._")
    })
}

pub(crate) fn is_hidden(name: &str) -> bool {
    name.split('/').any(|part| part.starts_with('.'))
}

/// Whether a file of this name belongs in an archive, unless git ignores it.
pub(crate) fn is_packed(name: &str) -> bool {
    !is_hidden(name) && !name.ends_with(EXTENSION)
}

pub(crate) fn last_part(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

/// The folder that holds `name`; empty for the root.
pub(crate) fn folder_of(name: &str) -> &str {
    name.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub(crate) fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

/// The part of `name` below `folder`.
pub(crate) fn below<'n>(folder: &str, name: &'n str) -> Option<&'n str> {
    if folder.is_empty() { Some(name) } else { name.strip_prefix(folder)?.strip_prefix('/') }
}

/// Follows `path` from `folder`, or from the root if it starts with `/`. Gives `None` if it climbs
/// above the root.
pub(crate) fn resolve(folder: &str, path: &str) -> Option<String> {
    let start = if path.starts_with('/') { "" } else { folder };
    let mut parts = Vec::new();
    for part in start.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}
