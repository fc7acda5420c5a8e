//! `manifest init`.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::Args;
use manifest_check::{Checker, GivenUrl, Options, Status};
use manifest_core::files::{parent_of, write};
use manifest_core::words::{list, quote};

use crate::context::Context;
use crate::formats::{self, downloads};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  manifest init espanso my-snippets
  manifest init foton example-sans --url https://example.com/example-sans-2.0.zip
  manifest init crosspack releases/demo --url URL --url aarch64-apple-darwin=URL";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Init {
    /// The package's format
    #[arg(value_parser = formats::name_parser())]
    format: String,
    /// The folder to make it in, which also gives it its name; NAME/VERSION too. In a registry, the files go
    /// where that keeps them
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// foton and Crosspack: fill in the digest and the paths from this download; one for each source or target
    #[arg(long, value_name = "[TARGET=]URL", value_parser = downloads::given_url)]
    url: Vec<GivenUrl>,
    #[command(flatten)]
    downloads: downloads::DownloadFlags,
}

impl Init {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let (session, mut options) = (Session::new(&[&self.folder], context), Options::default());
        options.only = Some(self.format.clone());
        if !self.url.is_empty() {
            options.downloads = Some(self.downloads.require(context)?);
        }
        // Faulty settings should not keep anyone from starting a package.
        let checker = match session.settings(None, options.clone()) {
            Ok(settings) => Checker::new(&context.disk, settings),
            Err(_) => session.plain_checker(options),
        };
        let format = checker.formats().pop().context("unknown format")?;
        let new = checker.scaffold_with(format, &context.absolute(&self.folder), &self.url)?;

        let taken =
            new.files.iter().map(|(path, _)| path).filter(|path| path.symlink_metadata().is_ok());
        let taken: Vec<_> = taken.map(|path| session.spelling.spell(path)).collect();
        if !taken.is_empty() {
            bail!("nothing was written, so as not to overwrite {}", list(taken, "and"));
        }
        if new.errors.has_errors() {
            session.print_to_standard_error(&new.errors);
            let hint =
                new.better_name.map(|it| format!("\nhint: use a folder such as {}", quote(it)));
            bail!(
                "nothing was written, since a package there would not pass{}",
                hint.unwrap_or_default()
            );
        }
        for (path, content) in new.files.iter() {
            let shown = session.shown(path);
            create(path, content).with_context(|| format!("cannot write {shown}"))?;
            context.tell(format_args!("Created {shown}"));
        }
        // A package without downloads is full of placeholders, which its comments point out.
        if !self.url.is_empty() && !context.quiet {
            session.print_to_standard_error(&new.warnings);
        }
        Ok(Status::Passed)
    }
}

fn create(path: &Path, content: &[u8]) -> std::io::Result<()> {
    std::fs::create_dir_all(parent_of(path))?;
    write::create(path, content)
}
