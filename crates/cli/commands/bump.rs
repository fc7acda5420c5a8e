//! `manifest bump`.

use std::io;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::Args;
use manifest_check::output::diff;
use manifest_check::{Checker, Files, GivenUrl, Memory, Options, Reading, Status};
use manifest_core::files::{TEXT_LIMIT, draft};
use manifest_core::words::{printable, quote};

use crate::context::{self, Context};
use crate::formats::{crosspack, downloads};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  manifest bump packages/greetings 0.2.0        Copy the version before it in a registry
  manifest bump releases/demo/1.4.0.toml patch  Copy that very version, as 1.4.1
  manifest bump packages/sans 3.0 --url URL     Give an address that holds no version
  manifest bump releases/demo 1.3.0 --diff      See the new URLs and digests, and write nothing
  manifest bump my-template minor               Raise the version of a package that stands alone";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Bump {
    /// A package, its folder in a registry, or any file of it
    path: PathBuf,
    /// The new version; or `major`, `minor` or `patch`, where versions are SemVer
    #[arg(id = "new_version", value_name = "VERSION")]
    version: String,
    /// foton and Crosspack: the new address of a download, if it does not follow from the old one. TARGET is
    /// a Crosspack target or `source_build`, or the number of a foton source; repeatable
    #[arg(long, value_name = "[TARGET=]URL", value_parser = downloads::given_url)]
    url: Vec<GivenUrl>,
    /// Show the result, and write nothing
    #[arg(long)]
    diff: bool,
    /// foton and Crosspack: the root of the registry
    #[arg(long, value_name = "DIR")]
    registry_root: Option<PathBuf>,
    // Taken so that one set of options serves `check` too. A new release is never signed yet.
    #[command(flatten)]
    crosspack: crosspack::CrosspackFlags,
    #[command(flatten)]
    downloads: downloads::DownloadFlags,
}

impl Bump {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let (session, mut options) = (Session::new(&[&self.path], context), Options::default());
        options.downloads = Some(self.downloads.require(context)?);
        options.registry_root = self.registry_root.as_ref().map(|root| context.absolute(root));
        let checker = session.checker(options)?;
        let selection = checker.find(&[context.absolute(&self.path)], Reading::Named);
        session.account_for(&selection, &checker.formats());
        if selection.has_failures() {
            return Ok(Status::CouldNotRun);
        }
        let bump = checker.bump_with(&selection, &self.version, &self.url);
        let bump =
            bump.with_context(|| format!("cannot bump {}", quote(self.path.to_string_lossy())))?;
        let status = checker.status(&bump.report);
        for url in &bump.kept {
            context.warn(format_args!(
                "{} stays as it was\nhint: if this version has a new one, give its address with `--url`",
                quote(url)
            ));
        }
        if self.diff {
            session.print_to_standard_error(&bump.report);
            show(&bump.files, &*checker.files_of(&selection), &session)?;
            return Ok(status);
        }
        session.print_findings(&bump.report)?;
        if status != Status::Passed {
            context.tell(format_args!(
                "Wrote nothing, since version {} would not pass",
                quote(&bump.version)
            ));
            return Ok(status);
        }
        write(&bump, &checker).context("nothing was written")?;
        let verb = if bump.copy.is_some() { "Created" } else { "Updated" };
        bump.files
            .iter()
            .for_each(|(path, _)| context.tell(format_args!("{verb} {}", session.shown(path))));
        if let Some([model, _]) = &bump.copy {
            context.tell(format_args!("It was made from {}", session.shown(model)));
        }
        if bump.version != self.version {
            context.tell(format_args!("The version is now {}", quote(&bump.version)));
        }
        if bump.report.skipped().any(|(kind, _)| kind == manifest_crosspack::UNSIGNED) {
            context.tell("It has no signature yet: run `manifest crosspack sign`, unless the registry signs after the merge");
        }
        Ok(Status::Passed)
    }
}

fn write(bump: &manifest_check::Bump, checker: &Checker<'_>) -> io::Result<()> {
    match &bump.copy {
        Some([old, new]) => draft::create(new, &bump.files, old),
        None => draft::replace(
            &bump.files.iter().map(|(path, new)| (checker.real_path(path), new)).collect(),
        ),
    }
}

fn show(changes: &Memory, files: &dyn Files, session: &Session<'_>) -> Result<()> {
    session.context.print(|out| {
        changes.iter().try_for_each(|(path, new)| {
            let (name, old) = (session.spelling.spell(path), files.read(path, TEXT_LIMIT).ok());
            match str::from_utf8(new) {
                Ok(_) => {
                    diff::write(&name, old.as_deref(), new, context::is_read(&io::stdout()), out)
                }
                // An image has no lines to show.
                Err(_) => writeln!(out, "Create {}", printable(&name)),
            }
        })
    })
}
