//! The options and commands of typy.

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::{Args, Subcommand};
use manifest_check::Status;
use manifest_core::files::write;
use manifest_core::words::quote;
use manifest_typy::TypyVersion;

use crate::context::Context;
use crate::session::Session;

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
    Pack(Pack),
}

impl TypyCommand {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        match self {
            Self::Pack(pack) => pack.run(context),
        }
    }
}

#[derive(Args)]
#[command(after_help = "Example:\n  manifest typy pack price-list -o price-list.typy")]
pub(crate) struct Pack {
    /// The folder with `manifest.json` and `template.py`
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The archive to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

impl Pack {
    fn run(self, context: &Context) -> Result<Status> {
        let (folder, output) = (context.absolute(&self.folder), context.absolute(&self.output));
        let shown = quote(self.output.to_string_lossy());
        ensure!(folder.is_dir(), "{} is not a folder", quote(self.folder.to_string_lossy()));
        let is_archive = output.extension().is_some_and(|extension| extension == "typy");
        ensure!(
            is_archive || !output.starts_with(&folder) || !output.exists(),
            "{shown} is a file of the package\nhint: end the archive's name in `.typy`"
        );

        let session = Session::new(&[&self.folder, &self.output], context);
        let (archive, report) =
            session.checker(manifest_check::Options::default())?.pack(&folder, &output);
        session.print_findings(&report)?;
        let status = context.status(&report);
        let Some(archive) = archive else {
            context.tell(format_args!("Did not write {shown}"));
            return Ok(status.max(Status::Faults));
        };
        write::replace(&output, &archive).with_context(|| format!("cannot write {shown}"))?;
        context.tell(format_args!("Packed {shown}"));
        if !is_archive {
            context.warn("typy renders an archive only if its name ends in `.typy`");
        }
        Ok(status)
    }
}
