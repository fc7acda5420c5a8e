//! Turns a folder into a `.typy` archive.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, Memory, ReadError, TEXT_LIMIT};
use manifest_core::words::{quote, size};
use manifest_core::{Levels, Location, Report, declare_rules};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use crate::contents::Contents;
use crate::entry::EntryPoint;
use crate::file_names::{FORMAT, PYTHON_FILE, TEMPLATES_FOLDER};
use crate::{archive, folder, limits, names, package, python};

declare_rules! {
    CANNOT_PACK = Rule::error("typy/cannot-pack", "A file cannot be given its place in the archive.")
        .why("Packing moves the entry to `templates/`, and will not overwrite a file that is there. \
              It cannot move the package's root, and needs every name to be Unicode.")
        .conditional();
    MOVED_PATH = Rule::warning("typy/moved-path", "`template.py` uses a path that packing moves.")
        .why("Packing moves the entry to `templates/` and rewrites only `__template_path__`, so in \
              the archive any other path to the old place leads nowhere.")
        .conditional();
}

/// The outcome of [`pack`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Packed {
    /// The archive's bytes, unless the report has an error.
    pub archive: Option<Vec<u8>>,
    /// The findings in the folder, and any error in the archive made from it.
    pub report: Report,
}

/// Checks `folder` and packs it in memory. The same files always give the same bytes.
///
/// `output` is where the caller will write the archive. It names the archive in findings, and is
/// never packed itself.
///
/// ```
/// use manifest_typy::manifest_core::{Format, files::Memory};
///
/// let new = manifest_typy::Typy::default().scaffold("demo");
/// let files: Memory = new.iter().map(|file| (format!("demo/{}", file.path), &*file.text)).collect();
/// let packed = manifest_typy::pack(&files, "demo".as_ref(), "demo.typy".as_ref());
/// assert!(packed.archive.unwrap().starts_with(b"PK"));
/// ```
pub fn pack(files: &dyn Files, folder: &Path, output: &Path) -> Packed {
    let (mut report, levels) = (Report::default(), Levels::default());
    let archive = pack_under(files, folder, output, &levels, &mut report);
    report.settle(&levels, None);
    Packed { archive, report }
}

/// Like [`pack`], where `levels` says what is an error. The findings go to `report`, unsettled.
pub fn pack_under(
    files: &dyn Files,
    folder: &Path,
    output: &Path,
    levels: &Levels,
    report: &mut Report,
) -> Option<Vec<u8>> {
    report.add_package(FORMAT, folder);
    let archive = build(files, folder, output, levels, report);
    report.attribute(FORMAT);
    if report.has_errors_under(levels) { None } else { archive }
}

enum MemberContent {
    File(PathBuf),
    Rewritten(Vec<u8>),
}

/// The members, in the order in which they are written.
type Members = BTreeMap<String, MemberContent>;

fn build(
    files: &dyn Files,
    root: &Path,
    output: &Path,
    levels: &Levels,
    report: &mut Report,
) -> Option<Vec<u8>> {
    let contents = folder::open(files, root, report)?;
    let checked = package::check(&contents, None, report);
    let mut members = choose(files, &contents, output, report);
    if report.has_errors_under(levels) {
        return None;
    }
    if let Some(entry) = &checked.entry {
        members = relocate(members, entry, files, report)?;
    }
    let bytes =
        write(&members, files).map_err(|why| report.unreadable(Location::file(root), &why)).ok()?;
    verify(&bytes, output, report);
    Some(bytes)
}

fn choose(
    files: &dyn Files,
    contents: &Contents<'_>,
    output: &Path,
    report: &mut Report,
) -> Members {
    let root = files.canonical(&contents.path).unwrap_or_default();
    let wanted =
        contents.names().filter(|it| !folder::is_hidden(it) && !it.ends_with(names::EXTENSION));
    let (mut members, mut total) = (Members::new(), 0_u64);
    for (name, path) in wanted.map(|it| (it, contents.path.join(it))).filter(|(_, it)| it != output)
    {
        let leaves = files.canonical(&path).is_some_and(|real| !real.starts_with(&root));
        match if leaves { Err(ReadError::LeavesTree) } else { files.open(&path) } {
            Ok((_, size)) => total = total.saturating_add(size),
            Err(ReadError::NotFound) if name.contains(char::REPLACEMENT_CHARACTER) => {
                let message = format!("the name of {} is not Unicode", quote(name));
                report.add(&CANNOT_PACK, contents.location(), message).hint("rename it");
            }
            Err(why) => drop(report.unreadable(Location::file(&path), &why)),
        }
        members.insert(name.to_owned(), MemberContent::File(path));
    }
    if total > limits::INFLATED || members.len() > limits::MEMBERS {
        let (bytes, count) = (size(limits::INFLATED), limits::MEMBERS);
        let what = format!("the folder passes an archive's limit of {bytes} or {count} members");
        limits::exceeded(
            report,
            contents.location(),
            what,
            "move out what the template does not need",
        );
    }
    members
}

/// Moves an entry in source layout to `templates/`, and has `template.py` find it from `__file__`.
fn relocate(
    members: Members,
    entry: &EntryPoint,
    files: &dyn Files,
    report: &mut Report,
) -> Option<Members> {
    let has_typst = members.keys().any(|it| names::is_in_templates(it) && names::is_typst(it));
    if entry.name.is_empty() && !has_typst {
        refuse_root(entry, report);
        return None;
    }
    let stays = entry.name.is_empty() || names::is_in_templates(&entry.name);
    if stays && !entry.is_relative {
        return Some(members);
    }
    let home = match stays {
        true => entry.name.clone(),
        false => names::join(TEMPLATES_FOLDER, names::last_part(&entry.name)),
    };
    if let Some(taken) = members.keys().find(|name| !stays && is_at(&home, name)) {
        let message =
            format!("the entry must move to {}, but {} is in the way", quote(&home), quote(taken));
        report
            .add(&CANNOT_PACK, entry.setting.location(), message)
            .hint("rename or remove one of the two");
        return None;
    }
    if !stays {
        warn_of_old_paths(entry, &home, report);
    }
    let moved = members.into_iter().map(|(name, content)| {
        let moved = if stays { None } else { after_move(&name, entry, &home) };
        (moved.unwrap_or(name), content)
    });
    let mut members: Members = moved.collect();
    let source = &entry.setting.source;
    let stored = files
        .read(source.path(), TEXT_LIMIT)
        .map_err(|why| report.unreadable(source.whole(), &why))
        .ok()?;
    let rewritten =
        python::edit_stored(&stored, &entry.setting, &entry.setting.edits_to_name(&home));
    members.insert(PYTHON_FILE.to_owned(), MemberContent::Rewritten(rewritten));
    Some(members)
}

fn is_at(place: &str, name: &str) -> bool {
    name == place || names::below(place, name).is_some()
}

/// What `name` becomes when the entry moves to `home`, if it moves too.
fn after_move(name: &str, entry: &EntryPoint, home: &str) -> Option<String> {
    is_at(&entry.name, name).then(|| format!("{home}{}", &name[entry.name.len()..]))
}

fn refuse_root(entry: &EntryPoint, report: &mut Report) {
    let message = "`__template_path__` is the package's root, which cannot move to `templates/`";
    report.add(&CANNOT_PACK, entry.setting.location(), message).hint(format!(
        "move `main.typ` and the files that it uses to `templates/`, and write {}",
        quote(entry.setting.expression_for(TEMPLATES_FOLDER))
    ));
}

fn warn_of_old_paths(entry: &EntryPoint, home: &str, report: &mut Report) {
    let setting = &entry.setting;
    for path in python::other_paths(setting) {
        let Some(moved) = after_move(&path.value, entry, home) else { continue };
        let message = format!(
            "this path leads to {}, which packing moves to {}",
            quote(&path.value),
            quote(moved)
        );
        report.add(&MOVED_PATH, setting.source.at(path.span), message).hint(format!(
            "move {} to {} yourself and correct the paths to it, or build this one from `__template_path__`",
            quote(&entry.name),
            quote(home)
        ));
    }
}

fn write(members: &Members, files: &dyn Files) -> Result<Vec<u8>, ReadError> {
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .last_modified_time(DateTime::default())
        .system(zip::System::Unix)
        .unix_permissions(0o644);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(name, options).map_err(io::Error::from)?;
        match content {
            MemberContent::File(path) => drop(io::copy(&mut files.open(path)?.0, &mut archive)?),
            MemberContent::Rewritten(bytes) => archive.write_all(bytes)?,
        }
    }
    Ok(archive.finish().map_err(io::Error::from)?.into_inner())
}

/// Leaving files out, or moving the entry, can break what worked in the folder.
fn verify(bytes: &[u8], output: &Path, report: &mut Report) {
    let (files, mut own) = (Memory::from_iter([(output, bytes)]), Report::default());
    if let Some(contents) = Contents::of_archive(&files, output, &mut own) {
        package::check(&contents, None, &mut own);
    }
    let of_container = archive::rules();
    report.adopt(own, |found| {
        let is_of_container = of_container.contains(&found.rule);
        if !is_of_container {
            found.message.insert_str(0, "once packed, ");
            found.hint(
                "packing moves only the entry, and leaves hidden files out: put all that a render \
                 needs in `templates/`, with `main.typ`, and point `__template_path__` at that folder",
            );
        }
        is_of_container || found.is_error()
    });
}
