//! `manifest show`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use manifest_check::output::json;
use manifest_check::{Options, Reading, Severity, Status};
use manifest_core::Description;
use manifest_core::words::count;
use serde::Serialize;

use crate::context::Context;
use crate::formats;
use crate::session::Session;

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
        let (session, mut options) = (Session::new(&[&self.path], context), Options::default());
        let reading = if self.forced.is_some() { Reading::Forced } else { Reading::Named };
        options.only = self.forced;
        let checker = session.checker(options)?;
        let selection = checker.find(&[context.absolute(&self.path)], reading);
        session.account_for(&selection, &checker.formats());
        if selection.has_failures() {
            return Ok(Status::CouldNotRun);
        }
        let (package, report) = (checker.only_package(&selection)?, checker.check(&selection));
        let description =
            if report.rests_on_guesses() { None } else { checker.describe(&selection, package) };
        let Some(description) = description else {
            session.print_to_standard_error(&report);
            return Ok(checker.status(&report).max(Status::Faults));
        };
        let shown = Shown {
            format: package.format,
            path: session.spelling.spell(&package.path),
            description,
        };
        context.print(|out| json::write(&shown, out))?;
        if !report.has_errors() {
            return Ok(Status::Passed);
        }
        let errors = count(report.count(Severity::Error), "error");
        context
            .warn(format_args!("it has {errors}, so values may be missing; see `manifest check`"));
        Ok(Status::Faults)
    }
}
