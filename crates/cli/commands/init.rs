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
    /// The folder to make it in, which also gives it its name; for Espanso and foton, NAME/VERSION too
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
        let new = self.scaffold(format, &folder, context)?;
        let files: Memory = new.iter().map(|file| (folder.join(&file.path), &*file.text)).collect();

        let taken =
            files.iter().map(|(path, _)| path).filter(|path| path.symlink_metadata().is_ok());
        let taken: Vec<_> = taken.map(|path| spelling.spell(path)).collect();
        if !taken.is_empty() {
            bail!("nothing was written, so as not to overwrite {}", list(taken, "and"));
        }
        let mut report =
            manifest_core::check(format, &Overlay::new(&Disk::new([&folder]), &files), &folder);
        let is_own = |path: &Path| path == folder || files.get(path).is_some();
        report.retain(|found| found.is_error() && is_own(found.location.path()));
        if report.has_errors() {
            Output::new(&report, &spelling).print_to_standard_error(context);
            let better = Some(to_kebab(name_of(&folder))).filter(|it| {
                !it.is_empty() && it != name_of(&folder) && version_of(&folder).is_none()
            });
            let hint = better.map(|it| format!("\nhint: use a folder such as {}", quote(it)));
            bail!(
                "nothing was written, since a package there would not pass{}",
                hint.unwrap_or_default()
            );
        }

        for (path, content) in files.iter() {
            let shown = quote(spelling.spell(path));
            create(path, content).with_context(|| format!("cannot write {shown}"))?;
            context.tell(format_args!("Created {shown}"));
        }
        Ok(Status::Passed)
    }

    fn scaffold(
        &self,
        format: &dyn Format,
        folder: &Path,
        context: &Context,
    ) -> Result<Vec<NewFile>> {
        let (name, outer, version) =
            (name_of(folder), name_of(parent_of(folder)), version_of(folder));
        match (&self.url, format.name()) {
            (None, _) => {
                let versioned = version.and_then(|version| format.scaffold_version(outer, version));
                Ok(versioned.unwrap_or_else(|| format.scaffold(name)))
            }
            (Some(url), "foton") => {
                let name = if version.is_some() { outer } else { name };
                foton::scaffold(name, version, url, &self.downloads, context)
            }
            (Some(url), "crosspack") => crosspack::scaffold(name, url, &self.downloads, context),
            (Some(_), other) => {
                bail!("`--url` is for foton and Crosspack; {other} packages have no downloads")
            }
        }
    }
}

/// The name of `folder`, if that is a version, as in `packages/demo/0.1.0`.
fn version_of(folder: &Path) -> Option<&str> {
    let (name, is_part) =
        (name_of(folder), |c: char| c.is_ascii_alphanumeric() || ".-".contains(c));
    (name.starts_with(|c: char| c.is_ascii_digit())
        && name.contains('.')
        && name.chars().all(is_part))
    .then_some(name)
}

fn create(path: &Path, content: &[u8]) -> std::io::Result<()> {
    std::fs::create_dir_all(parent_of(path))?;
    write::create(path, content)
}
