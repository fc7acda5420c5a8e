//! `manifest stage`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use manifest_check::{Options, Reading, Status};
use manifest_core::words::{count, quote};

use crate::context::Context;
use crate::formats::{crosspack, downloads};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  manifest stage example-sans --into trial
  manifest stage demo.toml --into trial --target aarch64-apple-darwin --source-dir dist";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Stage {
    /// One foton manifest, or one Crosspack manifest or release
    path: PathBuf,
    /// The folder to fill, which must be empty or new
    #[arg(long, value_name = "DIR")]
    into: PathBuf,
    /// Crosspack: whose artifact to stage [default: this machine's]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// The root of the registry
    #[arg(long, value_name = "DIR")]
    registry_root: Option<PathBuf>,
    #[command(flatten)]
    crosspack: crosspack::CrosspackFlags,
    #[command(flatten)]
    downloads: downloads::DownloadFlags,
}

impl Stage {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let into = quote(self.into.to_string_lossy());
        let is_used = fs::read_dir(&self.into).is_ok_and(|mut entries| entries.next().is_some());
        ensure!(!is_used, "{into} is not empty\nhint: name a new folder");
        ensure!(!self.into.is_file(), "{into} is a file\nhint: name a new folder");
        let (session, mut options) = (Session::new(&[&self.path], context), Options::default());
        options.downloads = Some(self.downloads.require(context)?);
        options.registry_root = self.registry_root.as_ref().map(|root| context.absolute(root));
        options.allow_unsigned = self.crosspack.allow_unsigned;
        options.triple = self.target.clone().or_else(manifest_crosspack::host_target);

        let checker = session.checker(options)?;
        let selection = checker.find(&[context.absolute(&self.path)], Reading::Named);
        session.account_for(&selection, &checker.formats());
        if selection.has_failures() {
            return Ok(Status::CouldNotRun);
        }
        let format = checker.only_package(&selection)?.format;
        ensure!(
            self.target.is_none() || format == "crosspack",
            "`--target` is for Crosspack; {format} has no targets"
        );
        let staged = checker.stage(&selection, &self.into);
        let staged = staged
            .with_context(|| format!("cannot stage {}", quote(self.path.to_string_lossy())))?;
        session.print_findings(&staged.report)?;
        let Some(installed) = staged.installed else {
            context.tell("Staged nothing");
            return Ok(checker.status(&staged.report).max(Status::Faults));
        };
        installed.warnings.iter().for_each(|warning| context.warn(warning));
        if let Some(files) = installed.files {
            context.tell(format_args!("Staged {} in {into}", count(files, "file")));
        }
        Ok(Status::Passed)
    }
}
