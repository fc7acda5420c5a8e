//! Lists an unpacked package.

use std::collections::BTreeMap;
use std::path::Path;

use manifest_core::files::{Entry, Files, Kind};
use manifest_core::{Location, Report};

use crate::contents::{Contents, Store};
use crate::names;

/// Opens a package's folder, or else its archive.
pub(crate) fn open_either<'f>(
    files: &'f dyn Files,
    path: &Path,
    report: &mut Report,
) -> Option<Contents<'f>> {
    match files.has_folder(path) {
        true => open(files, path, report),
        false => Contents::of_archive(files, path, report),
    }
}

/// Lists the files below `root`, less litter and virtual environments.
pub(crate) fn open<'f>(
    files: &'f dyn Files,
    root: &Path,
    report: &mut Report,
) -> Option<Contents<'f>> {
    let mut kinds = BTreeMap::new();
    let mut waiting = vec![(root.to_owned(), String::new(), false)];
    while let Some((path, folder, is_behind_link)) = waiting.pop() {
        let entries =
            files.list(&path).map_err(|why| report.unreadable(Location::file(&path), &why));
        let entries = match entries {
            Ok(entries) if path == root || !is_virtual_environment(&entries) => entries,
            Err(_) if path == root => return None,
            _ => continue,
        };
        for entry in entries {
            let name = names::join(&folder, entry.name());
            if !entry.is_folder() {
                // A hidden link is the business of some tool, and is never packed.
                let is_tools = entry.kind == Kind::Refused && names::is_hidden(&name);
                if !names::is_litter(&name) && !is_tools {
                    kinds.insert(name, entry.kind);
                }
            } else if !names::is_litter(&format!("{name}/"))
                && (!entry.is_link || !is_behind_link && !leads_upwards(files, &entry, &path))
            {
                // Following one link at most on any way down ends every loop.
                waiting.push((entry.path, name, is_behind_link || entry.is_link));
            }
        }
    }
    Some(Contents { path: root.to_owned(), store: Store::Folder { files, kinds } })
}

fn is_virtual_environment(entries: &[Entry]) -> bool {
    entries.iter().any(|entry| matches!(entry.name(), "pyvenv.cfg" | "conda-meta"))
}

fn leads_upwards(files: &dyn Files, link: &Entry, folder: &Path) -> bool {
    let ends = files.canonical(folder).zip(files.canonical(&link.path));
    ends.is_none_or(|(folder, target)| folder.starts_with(target))
}
