//! Small inputs with the verdict that `manifest check` must give. `fixtures/README.md` has the syntax.

mod build;
mod parse;
mod verdict;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result};
pub use build::signing_key;
pub use verdict::{Finding, JsonReport};

/// One input and its verdict.
#[derive(Clone, Debug, Default)]
pub struct Case {
    /// Its name, which is unique in its file.
    pub name: String,
    /// What it shows.
    pub why: String,
    /// What follows `manifest check`.
    arguments: Vec<String>,
    paths: Vec<String>,
    errors: Vec<String>,
    warnings: Vec<String>,
    /// Whether warnings other than the listed ones fail it.
    is_clean: bool,
    files: Vec<Body>,
}

/// One file, folder or archive member, as written in the case.
#[derive(Clone, Debug)]
struct Body {
    name: String,
    flags: Vec<String>,
    text: String,
}

/// The files of cases, each with its name: that of a format.
pub fn files() -> Result<BTreeMap<String, PathBuf>> {
    let mut found = BTreeMap::new();
    for entry in std::fs::read_dir(crate::root().join("fixtures/cases"))? {
        let path = entry?.path();
        found.insert(path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), path);
    }
    Ok(found)
}

/// Reads one file of cases.
pub fn read(path: &Path) -> Result<Vec<Case>> {
    parse::cases(&std::fs::read_to_string(path)?).with_context(|| format!("in {}", path.display()))
}

impl Case {
    /// Whether the verdict lists an error.
    pub fn expects_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Writes the case's files below `folder`.
    pub fn lay_out(&self, folder: &Path) -> Result<()> {
        for (name, content) in self.build()? {
            let path = folder.join(&name);
            if name.ends_with('/') {
                std::fs::create_dir_all(path)?;
            } else {
                std::fs::create_dir_all(path.parent().unwrap_or(folder))?;
                std::fs::write(path, content)?;
            }
        }
        Ok(())
    }

    /// Runs `binary check` in the folder where the case is laid out, with `extra` arguments.
    pub fn run(&self, binary: &Path, folder: &Path, extra: &[&str]) -> Result<Output> {
        let mut command = Command::new(binary);
        command
            .current_dir(folder)
            .arg("check")
            .args(extra)
            .args(&self.arguments)
            .args(&self.paths);
        command.output().with_context(|| format!("cannot run {}", binary.display()))
    }
}
