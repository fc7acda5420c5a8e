//! The two folders with a `package.json`: the page, and the VS Code extension.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::tools;

pub(crate) struct NpmProject {
    pub(crate) folder: PathBuf,
}

impl NpmProject {
    /// The one at `path` in the checkout, with Node.js and its packages installed.
    pub(crate) fn installed(path: impl AsRef<Path>) -> Result<Self> {
        let project = Self { folder: xtask::root().join(path) };
        if !tools::succeeds(project.npm().arg("--version")) {
            tools::install_debian(&["nodejs", "npm"]).context("this needs Node.js and npm")?;
        }
        let changed = |name| project.folder.join(name).metadata().and_then(|it| it.modified()).ok();
        if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
            tools::run(project.npm().args(["ci", "--ignore-scripts"]))?;
        }
        Ok(project)
    }

    /// Runs one of the scripts that `package.json` names.
    pub(crate) fn run(&self, script: &str) -> Result<()> {
        tools::run(self.npm().args(["run", "--silent", script]))
    }

    pub(crate) fn node(&self) -> Command {
        self.command("node")
    }

    fn npm(&self) -> Command {
        self.command(if cfg!(windows) { "npm.cmd" } else { "npm" })
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder);
        command
    }
}
