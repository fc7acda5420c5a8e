//! `manifest check`.

use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::{Args, ValueEnum};
use manifest_check::output::{MOST_SARIF_RESULTS, Output, Style, changes};
use manifest_check::{Checker, Reading, Report, Safety, Status, git};
use manifest_core::files::write;
use manifest_core::words::quote;

use super::backups::Backups;
use super::levels::LevelFlags;
use super::{fix, interactive};
use crate::context::{self, Context};
use crate::formats;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  manifest check                                    Everything at or below this folder
  manifest check --diff my-package                  See what --fix would change
  manifest check --interactive my-package           See each fix, and say yes or no
  manifest check --since origin/main                Only what this branch brought in
  manifest check --since main --format markdown     The same as a page, with what it does
  manifest check --fetch manifest.toml              Prove the install from the real downloads
  manifest check --allow 'espanso/repeated-match'   Silence a rule
  manifest check --format github --report sarif=manifest.sarif";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Check {
    /// Folders to search, or any file of a package
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    common: Common,
    /// Report only what the change since this git revision brought in, and apply the release rules
    #[arg(long, value_name = "REF")]
    since: Option<String>,

    /// Take the paths to be of this format
    #[arg(long = "as", value_name = "FORMAT", value_parser = formats::name_parser(), help_heading = "Finding packages")]
    forced: Option<String>,
    /// Take named files only if a search would, and let a deleted one stand for its package; for hooks
    #[arg(long, help_heading = "Finding packages")]
    skip_unknown: bool,
    /// Leave out the packages that match; repeatable
    #[arg(long, value_name = "GLOB", help_heading = "Finding packages")]
    exclude: Vec<String>,

    #[command(flatten)]
    options: formats::FormatFlags,
    /// The user's Espanso folder, if the doctor runs this. It keeps what a fix changes.
    #[arg(skip)]
    doctors_folder: Option<PathBuf>,
}

/// The options for reports, fixes and rules.
#[derive(Args)]
pub(crate) struct Common {
    /// The form of the report on standard output
    #[arg(long, value_enum, default_value_t)]
    format: Style,
    /// Also write a report to a file, such as `sarif=out.sarif`; repeatable
    #[arg(long, value_name = "FORMAT=FILE", value_parser = style_and_file)]
    report: Vec<(Style, PathBuf)>,
    /// Apply the safe fixes
    #[arg(long)]
    fix: bool,
    /// Show the safe fixes as a diff, and change nothing
    #[arg(long)]
    diff: bool,
    /// Let --fix and --diff take the fixes that guess, or may change what a working file does
    #[arg(long)]
    unsafe_fixes: bool,
    /// Show each fix, the unsafe ones too, and ask whether to apply it; needs a terminal
    #[arg(long, short, conflicts_with = "diff")]
    interactive: bool,

    /// Read these settings, not the nearest `.manifest.toml`
    #[arg(long, value_name = "FILE", help_heading = "Rules")]
    config: Option<PathBuf>,
    #[command(flatten)]
    levels: LevelFlags,
}

impl Check {
    /// The doctor's check of the user's Espanso `folder`.
    pub(crate) fn by_the_doctor(folder: PathBuf, common: Common) -> Self {
        Self {
            paths: vec![folder.clone()],
            common,
            since: None,
            forced: Some("espanso".to_owned()),
            skip_unknown: false,
            exclude: Vec::new(),
            options: formats::FormatFlags::default(),
            doctors_folder: Some(folder),
        }
    }

    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        if self.common.interactive {
            interactive::require_terminal()?;
        }
        let mut options = self.options.resolve(context)?;
        options.only.clone_from(&self.forced);
        let mut settings = match Session::new(&self.paths, context)
            .settings(self.common.config.as_deref(), options)
        {
            Ok(settings) => settings,
            Err(report) => {
                let session = self.session(self.common.config.as_slice(), context);
                self.write(session.output(&report), Status::CouldNotRun, context)?;
                return Ok(context::fail("the settings are not valid, so nothing was checked"));
            }
        };
        self.common.levels.apply(&mut settings)?;
        settings.exclude(&self.exclude).context("bad `--exclude`")?;
        let reading = match (self.skip_unknown, &self.forced) {
            (true, _) => Reading::Strict,
            (false, Some(_)) => Reading::Forced,
            (false, None) => Reading::Named,
        };
        let (session, checker) =
            (self.session(&self.paths, context), Checker::new(&context.disk, settings));
        let mut paths = context.all_absolute(&self.paths);
        // A hook's paths may be a stranger's links, which must not lead it elsewhere.
        if self.since.is_some() && !self.skip_unknown {
            paths = paths.iter().map(|path| git::in_its_repository(path)).collect();
        }
        let (selection, summary) = match self.since.as_ref().map(|it| git::change_since(&paths, it))
        {
            None => (checker.find(&paths, reading), None),
            Some(Ok(change)) => {
                let selection = checker.find_since(&paths, reading, &change);
                let has_page = self.styles().any(|style| style == Style::Markdown);
                let summary = has_page.then(|| checker.summarize(&selection, &change));
                (selection, summary)
            }
            Some(Err(why)) => {
                self.write(session.output(&Report::default()), Status::CouldNotRun, context)?;
                return Ok(context::fail(why));
            }
        };
        session.account_for(&selection, &checker.formats());

        let safety = if self.common.unsafe_fixes { Safety::Unsafe } else { Safety::Safe };
        let job = fix::Job { checker: &checker, selection: &selection, session: &session, safety };
        let backups = self.doctors_folder.clone().map(Backups::new);
        let outcome = match &self.common {
            Common { diff: true, format, .. } => job.preview(*format)?,
            Common { interactive: true, .. } => job.ask(backups)?,
            Common { fix: true, .. } => job.apply(backups),
            _ => job.check(),
        };
        let next_steps = self.next_steps(&outcome);
        let mut output = session.output(&outcome.report);
        (output.changes, output.next_steps) = (&outcome.changes, &next_steps);
        (output.fixed, output.safety) = (outcome.fixed, safety);
        (output.since, output.edits_settings) = (self.since.as_deref(), selection.edits_settings());
        (output.edited_settings, output.change) = (selection.edited_settings(), summary.as_ref());
        output.has_targets = !self.skip_unknown && !selection.targets().is_empty();
        output.ends_with_errors = self.doctors_folder.is_some();
        let status = match selection.has_failures() {
            true => Status::CouldNotRun,
            false => outcome.status.max(checker.status(&outcome.report)),
        };
        let status = self.write(output, status, context);
        // The process is about to end, and freeing all that was parsed takes a measurable while.
        std::mem::forget((outcome, selection, checker));
        status
    }

    /// What the doctor's user can do about this `outcome`.
    fn next_steps(&self, outcome: &fix::JobResult) -> Vec<&'static str> {
        let mut steps = Vec::new();
        if self.doctors_folder.is_none() {
            return steps;
        }
        if !outcome.changes.is_empty() {
            steps.push("To take these changes back, run `manifest espanso doctor --undo`.");
        }
        if outcome.report.diagnostics().iter().any(|found| found.fixes().next().is_some()) {
            steps.push(
                "To see each fix and say yes or no, run `manifest espanso doctor --interactive`.",
            );
        }
        steps
    }

    fn session<'c>(&self, paths: &[PathBuf], context: &'c Context) -> Session<'c> {
        let mut session = Session::new(paths, context);
        if self
            .styles()
            .any(|style| matches!(style, Style::Sarif | Style::Github | Style::Markdown))
        {
            let workspace = std::env::var_os("GITHUB_WORKSPACE").map(PathBuf::from);
            session.spelling = session.spelling.in_repositories(&context.disk, workspace);
        }
        session
    }

    fn styles(&self) -> impl Iterator<Item = Style> {
        self.common.report.iter().map(|(style, _)| *style).chain([self.common.format])
    }

    /// Writes every report of a run that has `status` so far, and gives its status after that.
    fn write(
        &self,
        mut output: Output<'_>,
        mut status: Status,
        context: &Context,
    ) -> Result<Status> {
        output.is_incomplete = status == Status::CouldNotRun;
        if self.common.diff && self.common.format.is_for_people() {
            // Standard output holds the diff, which should be fit for `patch`.
            context.tell(output.summary().join("\n"));
        } else {
            context.print(|out| output.write(self.common.format, context.color, out))?;
        }
        if !output.changes.is_empty()
            && matches!(self.common.format, Style::Json | Style::Sarif | Style::Markdown)
        {
            // These reports list no changes, and a fix must still be seen.
            let lines = changes::list(output.changes, output.spelling);
            context.tell(format_args!("Changed:\n{}", lines.join("\n")));
        }
        output.is_quiet = false;
        for (style, path) in &self.common.report {
            if let Err(why) = write::replace_with(path, |out| output.write(*style, false, out)) {
                status = context::fail(format_args!(
                    "cannot write {}: {why}",
                    quote(path.to_string_lossy())
                ));
            }
        }
        if output.report.diagnostics().len() > MOST_SARIF_RESULTS
            && self.styles().any(|it| it == Style::Sarif)
        {
            context.warn(format_args!(
                "the SARIF report holds only the gravest {MOST_SARIF_RESULTS} findings, the most that GitHub takes"
            ));
        }
        Ok(status)
    }
}

/// Parses `FORMAT=FILE`.
fn style_and_file(text: &str) -> Result<(Style, PathBuf), String> {
    let (style, file) = text
        .split_once('=')
        .filter(|(_, file)| !file.is_empty())
        .ok_or("write FORMAT=FILE, such as `json=report.json`")?;
    let style = Style::from_str(style, true)
        .map_err(|_| "the format must be human, short, json, sarif, github or markdown")?;
    Ok((style, file.into()))
}
