//! `manifest show`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use manifest_core::words::count;
use manifest_core::{Description, Levels, Reading, Severity};
use serde::Serialize;

use crate::context::{Context, Status};
use crate::formats::{self, Formats};
use crate::output::{Output, json};
use crate::selection::Criteria;

#[derive(Args)]
#[command(after_help = "Example:\n  manifest show my-package | jq .manifest.version")]
pub(crate) struct Show {
    /// One package, or any file of it
    path: PathBuf,
    /// Take the path to be of this format
    #[arg(long = "as", value_name = "FORMAT", value_parser = formats::name_parser())]
    forced: Option<String>,
}

#[derive(Serialize)]
struct Shown {
    format: &'static str,
    path: String,
    #[serde(flatten)]
    description: Description,
}

impl Show {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let formats = Formats::plain();
        let chosen = formats.chosen(self.forced.as_deref());
        let reading = if self.forced.is_some() { Reading::Forced } else { Reading::Named };
        let selection = Criteria::new(&chosen, reading).select(&[&self.path], context);
        if selection.status != Status::Passed {
            return Ok(selection.status);
        }
        let report = selection.check(&selection.disk, &Levels::default());
        let package = selection.only_package(&report, &self.path, context)?;

        let description = formats.get(package.format)?.describe(&selection.disk, &package.path);
        let Some(description) = description else {
            Output::new(&report, &selection.spelling).print_to_standard_error(context);
            return Ok(context.status(&report).max(Status::Faults));
        };
        let shown = Shown {
            format: package.format,
            path: selection.spelling.spell(&package.path),
            description,
        };
        context.print(|out| json::write(&shown, out))?;
        if !report.has_errors() {
            return Ok(Status::Passed);
        }
        let errors = count(report.count(Severity::Error), "error");
        context.warn(format_args!(
            "the package has {errors}, so values may be missing; see `manifest check`"
        ));
        Ok(Status::Faults)
    }
}
