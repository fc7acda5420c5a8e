//! Small inputs with the verdict that `manifest check` must give. `fixtures/README.md` has the syntax.

mod build;
mod case;
mod parse;
mod verdict;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
pub use build::signing_key;
use manifest_check::Memory;
pub use verdict::{Finding, JsonReport};

pub use self::case::Case;

/// The files of cases, each with its name: that of a format.
pub fn files() -> Result<BTreeMap<String, PathBuf>> {
    let mut found = BTreeMap::new();
    for entry in std::fs::read_dir(crate::root().join("fixtures/cases"))? {
        let path = entry?.path();
        found.insert(path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), path);
    }
    Ok(found)
}

/// The files of each case.
pub fn in_memory() -> Result<Vec<Memory>> {
    let mut all = Vec::new();
    for path in files()?.values() {
        for case in read(path)? {
            all.push(case.build()?.into_iter().filter(|(name, _)| !name.ends_with('/')).collect());
        }
    }
    Ok(all)
}

/// Reads one file of cases.
pub fn read(path: &Path) -> Result<Vec<Case>> {
    parse::cases(&std::fs::read_to_string(path)?).with_context(|| format!("in {}", path.display()))
}
