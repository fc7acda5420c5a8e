//! Which files of a folder go into its archive, and writing them there.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, ReadError, name_of};
use manifest_core::words::{quote, size};
use manifest_core::{Location, Report, declare_rules};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use crate::contents::{Contents, NeededFile};
use crate::file_names::{MANIFEST_FILE, PYTHON_FILE};
use crate::{limits, names};

declare_rules! {
    CANNOT_PACK = Rule::error("typy/cannot-pack", "A file cannot be given its place in the archive.")
        .why("Packing moves the entry to `templates/`, and will not overwrite a file that is there. \
              It leaves out what git ignores, and needs every name to be Unicode.")
        .conditional();
}

#[derive(Clone)]
pub(super) enum MemberContent {
    File(PathBuf),
    /// A file, and the content that it gets in the archive.
    Rewritten(PathBuf, Vec<u8>),
    /// Text that packing writes.
    Made(String),
}

/// The members, in the order in which they are written.
pub(super) type Members = BTreeMap<String, MemberContent>;

/// Gives the members, and the names of the files that git ignores.
pub(super) fn choose(
    files: &dyn Files,
    contents: &Contents<'_>,
    needs: &[NeededFile],
    output: &Path,
    is_ignored: &dyn Fn(&Path) -> bool,
    report: &mut Report,
) -> (Members, Vec<String>) {
    let root = files.canonical(&contents.path).unwrap_or_default();
    // `manifest typy render` writes this by default, perhaps with real data in it.
    let rendered = format!("{}.pdf", name_of(&contents.path));
    let is_rendered = |name: &str| name == rendered && needs.iter().all(|it| it.name != name);
    let (mut members, mut ignored, mut total) = (Members::new(), Vec::new(), 0_u64);
    for name in contents.names().filter(|name| names::is_packed(name) && !is_rendered(name)) {
        let path = contents.path.join(name);
        if path == output {
            continue;
        }
        if is_ignored(&path) {
            ignored.push(name.to_owned());
            continue;
        }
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
    report_left_out(contents, needs, &members, &ignored, report);
    (members, ignored)
}

/// Reports each file that a render needs, and that the archive would lack. `ignored` is sorted.
fn report_left_out(
    contents: &Contents<'_>,
    needs: &[NeededFile],
    members: &Members,
    ignored: &[String],
    report: &mut Report,
) {
    let roots = [MANIFEST_FILE, PYTHON_FILE].map(|name| NeededFile {
        name: name.to_owned(),
        place: Location::file(contents.path.join(name)),
        rule: &CANNOT_PACK,
    });
    let mut seen = HashSet::new();
    for NeededFile { name, place, rule } in
        roots.iter().chain(needs).filter(|it| seen.insert(&it.name))
    {
        let (cause, hint) = if members.contains_key(name) {
            continue;
        } else if ignored.binary_search(name).is_ok() {
            ("git ignores it", "take it out of `.gitignore`, or track it with `git add --force`")
        } else if names::is_hidden(name) {
            (
                "it is hidden",
                "give it, and each folder above it, a name that does not start with `.`",
            )
        } else if !names::is_packed(name) {
            ("it is named as an archive", "give it another ending than `.typy`")
        } else {
            continue;
        };
        let message =
            format!("a render needs {}, which is not packed because {cause}", quote(name));
        report.add(rule, place.clone(), message).hint(hint);
    }
}

pub(super) fn write(members: &Members, files: &dyn Files) -> Result<Vec<u8>, ReadError> {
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
            MemberContent::Rewritten(_, bytes) => archive.write_all(bytes)?,
            MemberContent::Made(text) => archive.write_all(text.as_bytes())?,
        }
    }
    Ok(archive.finish().map_err(io::Error::from)?.into_inner())
}
