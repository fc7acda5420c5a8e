//! One case, and how to run it.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Output};

use anyhow::{Context, Result, bail};
use manifest_check::{Files, Level, Reading, Settings};
use manifest_download::Downloads;

/// One input and its verdict.
#[derive(Clone, Debug, Default)]
pub struct Case {
    /// Its name, which is unique in its file.
    pub name: String,
    /// What it shows.
    pub why: String,
    /// What follows `manifest check`.
    pub(super) arguments: Vec<String>,
    pub(super) paths: Vec<String>,
    pub(super) errors: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// Whether warnings other than the listed ones fail it.
    pub(super) is_clean: bool,
    pub(super) files: Vec<Body>,
}

/// One file, folder or archive member, as written in the case.
#[derive(Clone, Debug)]
pub(super) struct Body {
    pub(super) name: String,
    pub(super) flags: Vec<String>,
    pub(super) text: String,
}

impl Case {
    /// Whether the verdict lists an error.
    pub fn expects_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether it passes an option to the command.
    pub fn has_options(&self) -> bool {
        !self.arguments.is_empty()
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

    /// The paths that it names.
    pub fn paths(&self) -> Vec<&str> {
        if self.paths.is_empty() {
            vec!["."]
        } else {
            self.paths.iter().map(String::as_str).collect()
        }
    }

    /// What its arguments ask of a [`Checker`](manifest_check::Checker), where it is laid out in `folder`.
    pub fn settings(&self, files: &dyn Files, folder: &Path) -> Result<(Settings, Reading)> {
        let Ok(mut settings) = Settings::load(files, folder, None) else {
            bail!("its settings are not valid")
        };
        let (mut reading, mut arguments) = (Reading::Named, self.arguments.iter());
        while let Some(flag) = arguments.next() {
            let mut value = || arguments.next().with_context(|| format!("{flag} needs a value"));
            let options = &mut settings.options;
            match flag.as_str() {
                "--allow-unsigned" => options.allow_unsigned = true,
                "--as" => (options.only, reading) = (Some(value()?.clone()), Reading::Forced),
                "--publish" => options.publish = true,
                "--source-dir" => {
                    options.downloads =
                        Some(Downloads::builder().source_dir(folder.join(value()?)).build());
                }
                "--typy-version" => {
                    options.typy_version = Some(value()?.parse().map_err(anyhow::Error::msg)?)
                }
                "--warn" => settings.set_level(value()?, Level::Warn)?,
                _ => bail!("`Case::settings` does not know {flag} yet"),
            }
        }
        Ok((settings, reading))
    }

    /// Runs `binary check` in the folder where the case is laid out, with `extra` arguments.
    pub fn run(&self, binary: &Path, folder: &Path, extra: &[&str]) -> Result<Output> {
        self.run_on(binary, folder, extra, &self.paths)
    }

    /// Like [`Case::run`], on `paths` in place of the case's own.
    pub fn run_on(
        &self,
        binary: &Path,
        folder: &Path,
        extra: &[&str],
        paths: &[impl AsRef<OsStr>],
    ) -> Result<Output> {
        let mut command = Command::new(binary);
        command.current_dir(folder).arg("check").args(extra).args(&self.arguments).args(paths);
        command.output().with_context(|| format!("cannot run {}", binary.display()))
    }
}
