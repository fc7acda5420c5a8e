//! The errors that `manifest check` has for each file of each case, for the page's law.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use xtask::cases::Case;

#[derive(Serialize)]
pub(super) struct CaseFaults {
    name: String,
    folder: PathBuf,
    /// What lies directly in the folder.
    entries: Vec<PathBuf>,
    files: Vec<FileFaults>,
}

#[derive(Serialize)]
struct FileFaults {
    /// Its path inside the case's folder.
    name: PathBuf,
    path: PathBuf,
    /// The codes of its errors, when its folder is checked or it is named where it lies.
    together: BTreeSet<String>,
    /// The same, for a copy without any neighbour.
    alone: BTreeSet<String>,
}

#[derive(Default, Deserialize)]
struct JsonFindings {
    diagnostics: Vec<JsonFault>,
}

#[derive(Deserialize)]
struct JsonFault {
    code: String,
    severity: String,
    path: String,
}

impl JsonFindings {
    fn errors_in<'r>(&'r self, file: &'r Path) -> impl Iterator<Item = String> + 'r {
        let errors = self.diagnostics.iter().filter(|it| it.severity == "error");
        let is_here = move |it: &&JsonFault| it.path.split('!').next().is_some_and(|it| file == it);
        errors.filter(is_here).map(|it| it.code.clone())
    }
}

/// Checks `case`, which is laid out in `folder`, as a whole and file by file.
pub(super) fn of(case: &Case, name: String, folder: &Path, binary: &Path) -> Result<CaseFaults> {
    let check = |folder: &Path, path: &OsStr| -> Result<JsonFindings> {
        let output = case.run_on(binary, folder, &["--format=json"], &[path])?;
        // With status 2, the command has found nothing to check.
        if output.status.code() == Some(2) {
            return Ok(JsonFindings::default());
        }
        Ok(serde_json::from_slice(&output.stdout)?)
    };
    let list = |folder: &Path| -> Result<Vec<PathBuf>> {
        Ok(std::fs::read_dir(folder)?.flatten().map(|entry| entry.path()).collect())
    };
    let (whole, entries) = (check(folder, ".".as_ref())?, list(folder)?);
    let (mut files, mut open) = (Vec::new(), entries.clone());
    while let Some(path) = open.pop() {
        if path.is_dir() {
            open.extend(list(&path)?);
            continue;
        }
        let name = path.strip_prefix(folder)?.to_owned();
        let named = check(folder, name.as_ref())?;
        let together = whole.errors_in(&name).chain(named.errors_in(&name)).collect();

        let empty = tempfile::tempdir()?;
        let own = Path::new(name.file_name().unwrap_or_default());
        std::fs::copy(&path, empty.path().join(own))?;
        let alone = check(empty.path(), own.as_ref())?.errors_in(own).collect();
        files.push(FileFaults { name, path, together, alone });
    }
    Ok(CaseFaults { name, folder: folder.to_owned(), entries, files })
}
