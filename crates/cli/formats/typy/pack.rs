//! `manifest typy pack`.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use manifest_check::Status;
use manifest_core::files::relative;
use manifest_core::words::{count, list, printable, quote};
use manifest_typy::Packed;

use crate::context::Context;
use crate::session::Session;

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
    pub(super) fn run(self, context: &Context) -> Result<Status> {
        let (folder, output) = (context.absolute(&self.folder), context.absolute(&self.output));
        let shown = quote(self.output.to_string_lossy());
        ensure!(folder.is_dir(), "{} is not a folder", quote(self.folder.to_string_lossy()));
        let is_archive = output.extension().is_some_and(|extension| extension == "typy");
        ensure!(
            is_archive || !output.starts_with(&folder) || !output.exists(),
            "{shown} is a file of the package\nhint: end the archive's name in `.typy`"
        );

        let session = Session::new(&[&self.folder, &self.output], context);
        let packed = session.checker(manifest_check::Options::default())?.packed(&folder, &output);
        session.print_findings(&packed.report)?;
        let status = context.status(&packed.report);
        let Some(archive) = &packed.archive else {
            context.tell(format_args!("Did not write {shown}"));
            return Ok(status.max(Status::Faults));
        };
        super::save(&output, archive).with_context(|| format!("cannot write {shown}"))?;
        context.tell(format_args!("Packed {shown}, with {}:", count(packed.files.len(), "file")));
        describe(&packed, &folder, context);
        if !is_archive {
            context.warn("typy renders an archive only if its name ends in `.typy`");
        }
        Ok(status)
    }
}

/// Lists what the archive holds, so that nothing is published unseen.
fn describe(packed: &Packed, folder: &Path, context: &Context) {
    for file in &packed.files {
        let origin = match file.source.as_ref().map(|path| relative(path, folder)) {
            Some(own) if own == file.name => String::new(),
            Some(own) => format!("  (from {})", printable(&own)),
            None => "  (added, to lead typy to your files)".to_owned(),
        };
        context.tell(format_args!("  {}{origin}", printable(&file.name)));
    }
    if let Some(entry) = &packed.entry {
        context.tell(format_args!("In the archive, `__template_path__` is {}", quote(entry)));
    }
    if !packed.ignored.is_empty() {
        context.tell(format_args!("Left out what git ignores: {}", list(&packed.ignored, "and")));
    }
}
