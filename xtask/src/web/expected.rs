//! What `manifest check` finds in each case, for the page to be compared with.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;
use serde_json::Value;
use xtask::cases;

#[derive(Serialize)]
struct Expected {
    name: String,
    /// What to drop on the page.
    path: PathBuf,
    /// The command's JSON report on that, with paths from the folder that holds it.
    report: Value,
}

/// Lays out the cases that need no option below `folder`. Gives the paths of a list of their reports,
/// and of one of each file's errors.
pub(super) fn write(folder: &Path) -> Result<[PathBuf; 2]> {
    let [binary] = crate::cargo::build("test", ["manifest"])?;
    let (mut all, mut faults) = (Vec::new(), Vec::new());
    for (format, file) in cases::files()? {
        for case in cases::read(&file)?.into_iter().filter(|case| !case.has_options()) {
            let name = format!("{format}/{}", case.name);
            let whole = folder.join(&name);
            case.lay_out(&whole)?;
            let mut add = |path: PathBuf| -> Result<()> {
                let (above, own) = (path.parent().unwrap_or(folder), path.iter().next_back());
                let output = case.run_on(&binary, above, &["--format=json"], own.as_slice())?;
                // With status 2, the command has found nothing to check.
                if output.status.code() != Some(2) {
                    let report = serde_json::from_slice(&output.stdout)?;
                    all.push(Expected { name: name.clone(), path, report });
                }
                Ok(())
            };
            add(whole.clone())?;
            // The page cannot see what lies around that which is dropped.
            let entries = Vec::from_iter(std::fs::read_dir(&whole)?.flatten());
            if let [only] = &entries[..] {
                add(only.path())?;
            }
            faults.push(super::faults::of(&case, name, &whole, &binary)?);
        }
    }
    let lists = ["expected.json", "faults.json"].map(|name| folder.join(name));
    std::fs::write(&lists[0], serde_json::to_vec(&all)?)?;
    std::fs::write(&lists[1], serde_json::to_vec(&faults)?)?;
    Ok(lists)
}
