//! `manifest init`.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::Args;
use manifest_core::files::{Disk, Memory, Overlay, name_of, parent_of, write};
use manifest_core::values::name::to_kebab;
use manifest_core::words::{list, quote};
use manifest_core::{Format, NewFile};
use url::Url;

use crate::context::{Context, Status};
use crate::formats::{self, Formats, crosspack, downloads, foton};
use crate::output::Output;
use crate::selection::Spelling;

const EXAMPLES: &str = "\
Examples:
  manifest init espanso my-snippets
  manifest init foton example-sans --url https://example.com/example-sans-2.0.zip";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Init {
    /// The package's format
    #[arg(value_parser = formats::name_parser())]
    format: String,
    /// The folder to make it in, which also gives it its name
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// foton and Crosspack: fill in the digest and the paths from this download
    #[arg(long, value_parser = manifest_core::values::link::parse_web)]
    url: Option<Url>,
    #[command(flatten)]
    downloads: downloads::Options,
}

impl Init {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let formats = Formats::plain();
        let format = formats.get(&self.format)?;
        let folder = context.absolute(&self.folder);
        let spelling = Spelling::new(&[&self.folder], context);
        let new = self.scaffold(format, name_of(&folder), context)?;
        let files: Memory = new.iter().map(|file| (folder.join(&file.path), &*file.text)).collect();

        let taken =
            files.iter().map(|(path, _)| path).filter(|path| path.symlink_metadata().is_ok());
        let taken: Vec<_> = taken.map(|path| spelling.spell(path)).collect();
        if !taken.is_empty() {
            bail!("nothing was written, so as not to overwrite {}", list(taken, "and"));
        }
        let mut report =
            manifest_core::check(format, &Overlay::new(&Disk::new([&folder]), &files), &folder);
        report.retain(|found| found.is_error() && files.get(found.location.path()).is_some());
        if report.has_errors() {
            Output::new(&report, &spelling).print_to_standard_error(context);
            let better = quote(to_kebab(name_of(&folder)));
            bail!(
                "nothing was written, since a package there would not pass\nhint: use a folder such as {better}"
            );
        }

        for (path, content) in files.iter() {
            let shown = quote(spelling.spell(path));
            create(path, content).with_context(|| format!("cannot write {shown}"))?;
            context.tell(format_args!("Created {shown}"));
        }
        Ok(Status::Passed)
    }

    fn scaffold(&self, format: &dyn Format, name: &str, context: &Context) -> Result<Vec<NewFile>> {
        match (&self.url, format.name()) {
            (None, _) => Ok(format.scaffold(name)),
            (Some(url), "foton") => foton::scaffold(name, url, &self.downloads, context),
            (Some(url), "crosspack") => crosspack::scaffold(name, url, &self.downloads, context),
            (Some(_), other) => {
                bail!("`--url` is for foton and Crosspack; {other} packages have no downloads")
            }
        }
    }
}

fn create(path: &Path, content: &[u8]) -> std::io::Result<()> {
    std::fs::create_dir_all(parent_of(path))?;
    write::create(path, content)
}
