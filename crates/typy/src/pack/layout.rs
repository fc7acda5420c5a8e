//! Gives the entry, and the files around it, their places in the archive.

use std::collections::HashSet;

use manifest_core::files::{Files, TEXT_LIMIT};
use manifest_core::words::quote;
use manifest_core::{Report, declare_rules};

use super::Rewriting;
use super::members::{CANNOT_PACK, MemberContent, Members};
use crate::contents::NeededFile;
use crate::entry::{EntryPoint, MAIN_FILE};
use crate::file_names::{MANIFEST_FILE, PYTHON_FILE, TEMPLATES_FOLDER};
use crate::{names, python, typst};

declare_rules! {
    MOVED_PATH = Rule::warning("typy/moved-path", "`template.py` uses a path that packing moves.")
        .why("Packing moves the entry to `templates/` and rewrites only `__template_path__`, so in \
              the archive any other path to the old place leads nowhere.")
        .conditional();
}

/// The file or folder of the package that becomes the archive's entry.
fn taken(entry: &EntryPoint) -> &str {
    entry.widened_to.as_ref().unwrap_or(&entry.name)
}

/// What `__template_path__` must name in the archive, unless it can stay as it is written.
pub(super) fn new_home(entry: &EntryPoint) -> Option<String> {
    match taken(entry) {
        "" => Some(TEMPLATES_FOLDER.to_owned()),
        name if !names::is_in_templates(name) => {
            Some(names::join(TEMPLATES_FOLDER, names::last_part(name)))
        }
        name => (entry.is_relative || entry.widened_to.is_some()).then(|| name.to_owned()),
    }
}

/// Moves the entry to `home`, and adds what lets typy start it there.
pub(super) fn arrange(
    members: Members,
    entry: &EntryPoint,
    home: &str,
    needs: &[NeededFile],
    report: &mut Report,
) -> Option<Members> {
    let from = taken(entry);
    let moved = match from {
        _ if from == home => Ok(members),
        "" => move_root(members, entry, needs),
        _ => {
            warn_of_old_paths(entry, home, report);
            move_part(members, from, home)
        }
    };
    let mut members = match moved {
        Ok(members) => members,
        Err(other) => {
            let message = format!(
                "the entry must move to {}, but {} is in the way",
                quote(home),
                quote(other)
            );
            report
                .add(&CANNOT_PACK, entry.setting.location(), message)
                .hint("rename or remove one of the two");
            return None;
        }
    };
    if entry.widened_to.is_some() {
        add_starters(&mut members, names::below(from, &entry.main_file())?, home);
    }
    Some(members)
}

/// Fails with the name of a member that is in the way.
fn move_part(members: Members, from: &str, home: &str) -> Result<Members, String> {
    if let Some(other) = members.keys().find(|name| is_at(home, name)) {
        return Err(other.clone());
    }
    let place =
        |(name, content): (String, _)| (after_move(&name, from, home).unwrap_or(name), content);
    Ok(members.into_iter().map(place).collect())
}

/// Moves the whole package into `templates/`, but for what belongs in the root. A file that both
/// Python and Typst may name gets both places. Fails with a name that two files would have.
fn move_root(
    members: Members,
    entry: &EntryPoint,
    needs: &[NeededFile],
) -> Result<Members, String> {
    let of_python = python::other_paths(&entry.setting);
    let of_typst = needs.iter().filter(|it| it.place.path() != entry.setting.source.path());
    let of_typst: HashSet<_> = of_typst.map(|it| it.name.as_str()).collect();
    let mut arranged = Members::new();
    for (name, content) in members {
        let is_root_file = belongs_in_root(&name);
        let stays = is_root_file || of_python.iter().any(|path| is_at(path, &name));
        let moves = !is_root_file || of_typst.contains(name.as_str());
        let new = names::join(TEMPLATES_FOLDER, &name);
        for (place, is_wanted) in [(name, stays), (new, moves)] {
            if is_wanted && arranged.insert(place.clone(), content.clone()).is_some() {
                return Err(place);
            }
        }
    }
    Ok(arranged)
}

fn belongs_in_root(name: &str) -> bool {
    let stem = name.split(['.', '-']).next().unwrap_or(name).to_ascii_uppercase();
    let is_about_it = ["README", "LICENSE", "LICENCE", "CHANGELOG"].contains(&stem.as_str());
    [MANIFEST_FILE, PYTHON_FILE].contains(&name)
        || is_about_it && !name.contains('/') && !names::is_typst(name)
}

/// typy starts with `main.typ`, and writes its own two files beside that. If the author's `first`
/// file has another name or lies deeper, small files lead there and back.
fn add_starters(members: &mut Members, first: &str, home: &str) {
    if first == MAIN_FILE {
        return;
    }
    let path = first.replace('\\', "\\\\").replace('"', "\\\"");
    members.insert(
        names::join(home, MAIN_FILE),
        MemberContent::Made(format!("#include \"{path}\"\n")),
    );
    if let Some((folder, _)) = first.rsplit_once('/') {
        for generated in typst::GENERATED {
            let text = format!("#import \"/{}\": *\n", generated.file);
            members
                .insert(format!("{home}/{folder}/{}", generated.file), MemberContent::Made(text));
        }
    }
}

/// Has the archive's `template.py` find `home` from `__file__`.
pub(super) fn point_at(
    home: &str,
    entry: &EntryPoint,
    members: &mut Members,
    files: &dyn Files,
    report: &mut Report,
) -> Option<Rewriting> {
    let (source, edits) = (&entry.setting.source, entry.setting.edits_to_name(home));
    let stored = files.read(source.path(), TEXT_LIMIT);
    let stored = stored.map_err(|why| report.unreadable(source.whole(), &why)).ok()?;
    let rewritten = python::edit_stored(&stored, &entry.setting, &edits);
    members.insert(
        PYTHON_FILE.to_owned(),
        MemberContent::Rewritten(source.path().to_owned(), rewritten),
    );
    Some(Rewriting { source: source.clone(), edits })
}

fn is_at(place: &str, name: &str) -> bool {
    name == place || names::below(place, name).is_some()
}

/// What `name` becomes when `from` moves to `home`, if it moves too.
fn after_move(name: &str, from: &str, home: &str) -> Option<String> {
    is_at(from, name).then(|| format!("{home}{}", &name[from.len()..]))
}

fn warn_of_old_paths(entry: &EntryPoint, home: &str, report: &mut Report) {
    let setting = &entry.setting;
    for path in python::other_paths(setting) {
        let Some(moved) = after_move(&path.value, taken(entry), home) else { continue };
        let message = format!(
            "this path leads to {}, which packing moves to {}",
            quote(&path.value),
            quote(moved)
        );
        report.add(&MOVED_PATH, setting.source.at(path.span), message).hint(format!(
            "move {} to {} yourself and correct the paths to it, or build this one from `__template_path__`",
            quote(taken(entry)),
            quote(home)
        ));
    }
}
