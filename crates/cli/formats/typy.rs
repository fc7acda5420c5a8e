//! The options and commands of typy.

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::{Args, Subcommand};
use manifest_core::files::{Disk, write};
use manifest_core::words::quote;
use manifest_typy::{Typy, TypyVersion};

use crate::context::{Context, Status};
use crate::output::{Output, Style};
use crate::selection::Spelling;

#[derive(Args, Default)]
#[group(skip)]
pub(super) struct Options {
    /// typy: the version of typy that each package must admit
    #[arg(long, value_name = "X")]
    typy_version: Option<TypyVersion>,
}

pub(super) fn configured(options: &Options) -> Typy {
    let mut typy = Typy::default();
    typy.typy_version.clone_from(&options.typy_version);
    typy
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Check a folder and pack it as a `.typy` archive
    Pack(Pack),
}

impl Command {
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

        let packed = manifest_typy::pack(&Disk::new([&folder]), &folder, &output);
        if !packed.report.diagnostics().is_empty() {
            let spelling = Spelling::new(&[&self.folder, &self.output], context);
            Output::new(&packed.report, &spelling).print(Style::Human, context)?;
        }
        let status = context.status(&packed.report);
        let Some(archive) = packed.archive.filter(|_| status == Status::Passed) else {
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
