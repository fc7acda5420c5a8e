//! The options and commands of typy.

mod pack;
mod python;
mod render;

use std::io;
use std::path::Path;

use anyhow::Result;
use clap::{Args, Subcommand};
use manifest_check::Status;
use manifest_core::files::{parent_of, write};
use manifest_typy::TypyVersion;

use crate::context::Context;

#[derive(Args, Default)]
#[group(skip)]
pub(super) struct TypyFlags {
    /// typy: the version of typy that each package must admit
    #[arg(long, value_name = "X")]
    pub(super) typy_version: Option<TypyVersion>,
}

#[derive(Subcommand)]
pub(crate) enum TypyCommand {
    /// Check a folder and pack it as a `.typy` archive
    Pack(pack::Pack),
    /// Have your own typy make a PDF of a package. This runs the package's Python
    ///
    /// Its `template.py` runs with all your rights, as under typy itself, so render only packages that
    /// you trust. No other command runs anything from a package.
    Render(render::Render),
}

impl TypyCommand {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        match self {
            Self::Pack(pack) => pack.run(context),
            Self::Render(render) => render.run(context),
        }
    }
}

/// Writes a command's result, and the folders on the way to it.
fn save(path: &Path, content: &[u8]) -> io::Result<()> {
    std::fs::create_dir_all(parent_of(path))?;
    write::replace(path, content)
}
