//! Reads one package, with every rule that needs no other.

use std::path::Path;

use manifest_core::files::{Files, parent_of};
use manifest_core::words::{nearest, quote};
use manifest_core::{Location, Report, Source, declare_rules};

use crate::file_names::MANIFEST_FILE;
use crate::loaded::Loaded;
use crate::read::{self, Unread};
use crate::schema::{self, Schemas};
use crate::{compiler, publish, texts};

declare_rules! {
    MISSING_MANIFEST = Rule::error("kintsu/missing-manifest", "There is no `schema.toml`.")
        .why("The compiler reads exactly that name, though its own messages say `kintsu.toml`.");
}

/// `target` is the package's folder, or a manifest of another name.
pub(crate) fn load(
    files: &dyn Files,
    target: &Path,
    publish: bool,
    report: &mut Report,
) -> Option<(Loaded, Option<Schemas>)> {
    let (folder, path) = match files.has_folder(target) {
        true => (target, target.join(MANIFEST_FILE)),
        false => (parent_of(target), target.to_owned()),
    };
    let file = match files.has_file(&path) {
        true => report.read_text(files, &path),
        false => report_missing(files, folder, report),
    };
    let (file, manifest) = match file.map(|file| (read::manifest(&file, report), file)) {
        Some((Ok(manifest), file)) => (file, manifest),
        Some((Err(Unread::Workspace), _)) => return None,
        Some((Err(Unread::Malformed), _)) | None => {
            schema::check(files, folder, None, report);
            return None;
        }
    };
    let package = Loaded { folder: folder.to_owned(), file, manifest };
    let schemas = schema::check(files, folder, Some(&package.manifest), report);
    let lengths = texts::check(files, &package, report);
    compiler::check(&package, schemas.as_ref(), report);
    if publish {
        publish::check(&package, &lengths, report);
    }
    Some((package, schemas))
}

fn report_missing(files: &dyn Files, folder: &Path, report: &mut Report) -> Option<Source> {
    let entries = files.list(folder).unwrap_or_default();
    let names = || entries.iter().map(|entry| entry.name());
    let slip =
        names().find(|name| *name == "kintsu.toml").or_else(|| nearest(MANIFEST_FILE, names()));
    let hint = match slip {
        Some(slip) => {
            format!("rename {} to `{MANIFEST_FILE}`, the only name that is read", quote(slip))
        }
        None => "add it; `manifest init kintsu DIR` writes an example".to_owned(),
    };
    report
        .add(&MISSING_MANIFEST, Location::file(folder), format!("there is no `{MANIFEST_FILE}`"))
        .hint(hint);
    None
}
