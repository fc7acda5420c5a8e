//! `manifest stage`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use clap::Args;
use manifest_core::words::{count, quote};
use manifest_core::{Format, Levels, Reading, Report};
use manifest_crosspack::{Crosspack, StageError};
use manifest_download::Staged;
use manifest_foton::Foton;

use crate::context::{Context, Status};
use crate::formats::{crosspack, downloads, foton};
use crate::output::{Output, Style};
use crate::selection::{Criteria, Selection};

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
    crosspack: crosspack::Options,
    #[command(flatten)]
    downloads: downloads::Options,
}

/// One manifest, found and free of errors so far.
struct Chosen<'c> {
    selection: &'c Selection<'c>,
    path: &'c Path,
    context: &'c Context,
}

impl Stage {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let is_used = fs::read_dir(&self.into).is_ok_and(|mut entries| entries.next().is_some());
        ensure!(!is_used, "{} is not empty\nhint: name a new folder", self.shown());
        ensure!(!self.into.is_file(), "{} is a file\nhint: name a new folder", self.shown());
        let downloads = Some(self.downloads.require(context)?);
        let root = self.registry_root.as_ref().map(|root| context.absolute(root));
        let mut crosspack = crosspack::configured(&self.crosspack, root.clone(), None);
        let offline = (crosspack.clone(), foton::configured(root.clone(), None));

        // Nothing is downloaded until the path is known to mean one sound manifest.
        let formats: [&dyn Format; 2] = [&offline.0, &offline.1];
        let selection = Criteria::new(&formats, Reading::Named).select(&[&self.path], context);
        if selection.status != Status::Passed {
            return Ok(selection.status);
        }
        let report = selection.check(&selection.disk, &Levels::default());
        let package = selection.only_package(&report, &self.path, context)?;
        let chosen = Chosen { selection: &selection, path: &package.path, context };
        if report.has_errors() {
            return chosen.refuse(&report);
        }
        if package.format == crosspack.name() {
            crosspack.downloads = downloads;
            return self.stage_crosspack(crosspack, &chosen);
        }
        ensure!(self.target.is_none(), "`--target` is for Crosspack; foton has no targets");
        self.stage_foton(&foton::configured(root, downloads), &chosen)
    }

    fn stage_foton(&self, foton: &Foton, chosen: &Chosen<'_>) -> Result<Status> {
        let trial = foton.stage(&chosen.selection.disk, chosen.path, &self.into);
        let trial = trial.with_context(|| format!("cannot write {}", self.shown()))?;
        let Some(staged) = trial.staged else { return chosen.refuse(&trial.report) };
        chosen.print(&trial.report)?;
        self.announce(&staged, chosen.context);
        Ok(chosen.context.status(&trial.report))
    }

    fn stage_crosspack(&self, mut crosspack: Crosspack, chosen: &Chosen<'_>) -> Result<Status> {
        crosspack.target = self.target.clone().or_else(manifest_crosspack::host_target);
        let (Some(target), Some(downloads)) = (&crosspack.target, &crosspack.downloads) else {
            bail!("Crosspack does not run on this system\nhint: pass `--target`");
        };
        let (files, context) = (&chosen.selection.disk, chosen.context);
        let report = manifest_core::check(&crosspack, files, chosen.path);
        if report.has_errors()
            || report.skipped().any(|(kind, _)| kind == manifest_download::NOT_VERIFIED)
        {
            return chosen.refuse(&report);
        }
        chosen.print(&report)?;
        let subject = || format!("cannot stage {}", quote(self.path.to_string_lossy()));
        match manifest_crosspack::stage(files, chosen.path, target, downloads, &self.into) {
            Ok(staged) => self.announce(&staged, context),
            Err(why @ StageError::Installer(_)) => {
                context.warn(format_args!("nothing was staged: {why}"))
            }
            Err(why @ StageError::NoArtifact { .. }) => {
                bail!("{}: {why}\nhint: pass `--target`", subject())
            }
            Err(StageError::Folder(why)) => bail!("cannot write {}: {why}", self.shown()),
            Err(why) => bail!("{}: {why}", subject()),
        }
        Ok(context.status(&report))
    }

    fn announce(&self, staged: &Staged, context: &Context) {
        for link in &staged.left_out {
            let link = quote(link.to_string_lossy());
            context.warn(format_args!(
                "left out the link {link}, which does not stay inside the folder"
            ));
        }
        context.tell(format_args!("Staged {} in {}", count(staged.files, "file"), self.shown()));
    }

    fn shown(&self) -> String {
        quote(self.into.to_string_lossy())
    }
}

impl Chosen<'_> {
    fn print(&self, report: &Report) -> Result<()> {
        if report.diagnostics().is_empty() {
            return Ok(());
        }
        Output::new(report, &self.selection.spelling).print(Style::Human, self.context)
    }

    fn refuse(&self, report: &Report) -> Result<Status> {
        self.print(report)?;
        self.context.tell("Staged nothing");
        Ok(self.context.status(report).max(Status::Faults))
    }
}
