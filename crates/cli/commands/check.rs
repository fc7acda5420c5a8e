//! `manifest check`.

use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::Args;
use manifest_core::files::{Disk, parent_of, write};
use manifest_core::words::quote;
use manifest_core::{Reading, Report, Rule};

use super::fix;
use super::levels::LevelFlags;
use crate::context::{self, Context, Status};
use crate::filter::Globs;
use crate::formats::{self, Formats};
use crate::output::{Output, Style};
use crate::selection::{Criteria, Spelling};
use crate::settings::{self, Settings};

const EXAMPLES: &str = "\
Examples:
  manifest check                                    Everything at or below this folder
  manifest check --diff my-package                  See what --fix would change
  manifest check --fetch manifest.toml              Prove the install from the real downloads
  manifest check --allow 'espanso/repeated-match'   Silence a rule
  manifest check --format github --report sarif=manifest.sarif";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Check {
    /// Folders to search, or any file of a package
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The form of the report on standard output
    #[arg(long, value_enum, default_value_t)]
    format: Style,
    /// Also write a report to a file, such as `sarif=out.sarif`; repeatable
    #[arg(long, value_name = "FORMAT=FILE", value_parser = Style::with_file)]
    report: Vec<(Style, PathBuf)>,
    /// Apply the safe fixes
    #[arg(long)]
    fix: bool,
    /// Show the safe fixes as a diff, and change nothing
    #[arg(long)]
    diff: bool,

    /// Take the paths to be of this format
    #[arg(long = "as", value_name = "FORMAT", value_parser = formats::name_parser(), help_heading = "Finding packages")]
    forced: Option<String>,
    /// Pass over named files that a search would not take; for hooks
    #[arg(long, help_heading = "Finding packages")]
    skip_unknown: bool,
    /// Leave out the packages that match; repeatable
    #[arg(long, value_name = "GLOB", help_heading = "Finding packages")]
    exclude: Vec<String>,

    /// Read these settings, not the nearest `.manifest.toml`
    #[arg(long, value_name = "FILE", help_heading = "Rules")]
    config: Option<PathBuf>,
    #[command(flatten)]
    levels: LevelFlags,
    #[command(flatten)]
    options: formats::Options,
}

impl Check {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let formats = Formats::new(&self.options, context)?;
        let rules = formats.rules();
        let Settings { excluded, mut levels } = match self.settings(&rules, context) {
            Ok(settings) => settings,
            Err(report) => {
                let spelling = Spelling::new(self.config.as_slice(), context);
                self.write(&Output::new(&report, &spelling), context)?;
                return Ok(context::fail("the settings are not valid, so nothing was checked"));
            }
        };
        self.levels.apply(&mut levels, &rules)?;

        let also_excluded =
            Globs::new(&context.working_directory, &self.exclude).context("bad `--exclude`")?;
        let reading = match (self.skip_unknown, &self.forced) {
            (true, _) => Reading::Strict,
            (false, Some(_)) => Reading::Forced,
            (false, None) => Reading::Named,
        };
        let chosen = formats.chosen(self.forced.as_deref());
        let criteria =
            Criteria { formats: &chosen, reading, excluded, also_excluded: Some(also_excluded) };
        let selection = criteria.select(&self.paths, context);

        let outcome = if self.diff {
            fix::preview(&selection, &levels, self.format, context)?
        } else if self.fix {
            fix::apply(&selection, &levels)
        } else {
            fix::Outcome::unfixed(selection.check(&selection.disk, &levels))
        };
        let mut output = Output::new(&outcome.report, &selection.spelling);
        output.fixed = outcome.fixed;
        let written = self.write(&output, context)?;
        let status = [selection.status, outcome.status, written, context.status(&outcome.report)];
        // The process is about to end, and freeing a large report takes a measurable while.
        std::mem::forget(outcome);
        Ok(status.into_iter().fold(Status::Passed, Status::max))
    }

    fn settings(&self, rules: &[&'static Rule], context: &Context) -> Result<Settings, Report> {
        let named = self.config.as_ref().map(|path| context.absolute(path));
        let Some(path) = named.clone().or_else(|| settings::find(&context.working_directory))
        else {
            return Ok(Settings::default());
        };
        settings::load(&path, &Disk::new([named.as_deref().unwrap_or(parent_of(&path))]), rules)
    }

    fn write(&self, output: &Output<'_>, context: &Context) -> Result<Status> {
        if self.diff && self.format.is_for_people() {
            // Standard output holds the diff, which should be fit for `patch`.
            context.tell(output.summary(context.warnings_as_errors).join("\n"));
        } else {
            output.print(self.format, context)?;
        }
        let mut status = Status::Passed;
        for (style, path) in &self.report {
            let mut text = Vec::new();
            let saved =
                output.save(*style, context, &mut text).and_then(|()| write::replace(path, &text));
            if let Err(why) = saved {
                status = context::fail(format_args!(
                    "cannot write {}: {why}",
                    quote(path.to_string_lossy())
                ));
            }
        }
        Ok(status)
    }
}
