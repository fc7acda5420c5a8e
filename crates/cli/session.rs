//! One command's dealings with the checker: its settings, its paths, and its reports.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use manifest_check::output::{Output, Spelling, Style};
use manifest_check::{
    Checker, Format, Options, Report, Selection, Settings, Target, TargetKind, Verdict, git,
};
use manifest_core::words::{count, quote};

use crate::context::{self, Context};

pub(crate) struct Session<'s> {
    pub(crate) context: &'s Context,
    pub(crate) spelling: Spelling,
    arguments: Vec<PathBuf>,
}

impl<'s> Session<'s> {
    /// `arguments` are the paths as the user wrote them.
    pub(crate) fn new(arguments: &[impl AsRef<Path>], context: &'s Context) -> Self {
        let spelling = Spelling::new(arguments, &context.working_directory);
        Self {
            context,
            spelling,
            arguments: arguments.iter().map(|it| it.as_ref().to_owned()).collect(),
        }
    }

    /// The settings in the file `named` or else the nearest one, or the report on their faults.
    pub(crate) fn settings(
        &self,
        named: Option<&Path>,
        options: Options,
    ) -> Result<Settings, Box<Report>> {
        let context = self.context;
        let settings = Settings::load(&context.disk, &context.working_directory, named)?;
        match &settings.file {
            Some(file) => {
                context.explain(format_args!("Read the settings in {}", self.shown(file)))
            }
            None => context.explain("Found no `.manifest.toml` at or above the working directory"),
        }
        Ok(self.with_flags(settings, options))
    }

    /// A checker under the nearest settings.
    pub(crate) fn checker(&self, options: Options) -> Result<Checker<'s>> {
        match self.settings(None, options) {
            Ok(settings) => Ok(Checker::new(&self.context.disk, settings)),
            Err(report) => {
                self.print_to_standard_error(&report);
                bail!("the settings are not valid, so nothing was done")
            }
        }
    }

    /// A checker for a command that judges nothing by the user's settings.
    pub(crate) fn plain_checker(&self, options: Options) -> Checker<'s> {
        let settings = Settings::new(&self.context.working_directory);
        Checker::new(&self.context.disk, self.with_flags(settings, options))
    }

    fn with_flags(&self, mut settings: Settings, options: Options) -> Settings {
        settings.options = options;
        settings.warnings_as_errors = self.context.warnings_as_errors;
        settings.tracked_files = Some(git::tracked_but_ignored);
        settings
    }

    /// Reports each argument that gave nothing to check and, if asked to, what the others gave.
    pub(crate) fn account_for(&self, selection: &Selection, formats: &[&dyn Format]) {
        for (argument, named) in self.arguments.iter().zip(selection.named()) {
            let path = quote(argument.to_string_lossy());
            let problem = match &named.verdict {
                Verdict::Taken(targets) => {
                    self.explain_targets(&path, targets);
                    continue;
                }
                Verdict::PassedOver(reason) => {
                    self.context.explain(format_args!("Passed over {path}, because {reason}"));
                    continue;
                }
                Verdict::Unreadable(why) => format!("cannot read {path}: {why}"),
                Verdict::EmptyFolder => {
                    format!("found nothing to check in {path}. {}", recognised(formats))
                }
                _ => format!("{path} is not part of a package. {}", recognised(formats)),
            };
            context::fail(problem);
        }
    }

    fn explain_targets(&self, path: &str, targets: &[Target]) {
        self.context.explain(format_args!("Took {path} as {}:", count(targets.len(), "target")));
        if !self.context.verbose {
            return;
        }
        for target in targets {
            let what = match target.kind {
                TargetKind::Package => "package",
                TargetKind::Registry => "registry",
                _ => "stray entry",
            };
            let root = target.registry.as_ref().filter(|root| **root != target.path);
            let home = root.map(|root| format!(", in the registry at {}", self.shown(root)));
            let (format, path, home) =
                (target.format, self.shown(&target.path), home.unwrap_or_default());
            self.context.explain(format_args!("  {format} {what} {path}{home}"));
        }
    }

    /// `path` as a message quotes it.
    pub(crate) fn shown(&self, path: &Path) -> String {
        quote(self.spelling.spell(path))
    }

    pub(crate) fn output<'o>(&'o self, report: &'o Report) -> Output<'o> {
        let mut output = Output::new(report, &self.spelling);
        (output.warnings_as_errors, output.is_quiet) =
            (self.context.warnings_as_errors, self.context.quiet);
        output
    }

    /// Writes the findings and the summary on standard output, if there is any finding.
    pub(crate) fn print_findings(&self, report: &Report) -> Result<()> {
        if report.diagnostics().is_empty() {
            return Ok(());
        }
        self.context.print(|out| self.output(report).write(Style::Human, self.context.color, out))
    }

    /// Writes the findings alone, for a command whose standard output is something else.
    pub(crate) fn print_to_standard_error(&self, report: &Report) {
        let mut output = self.output(report);
        output.is_quiet = true;
        // With standard error gone there is nobody left to tell.
        let _ = output.write(Style::Human, false, &mut io::stderr().lock());
    }
}

fn recognised(formats: &[&dyn Format]) -> String {
    let mut message = "These are recognised:".to_owned();
    for format in formats {
        message += &format!("\n  {:<10} {}", format.name(), format.recognises());
    }
    if formats.len() > 1 {
        message += "\nhint: `--as FORMAT` overrides detection";
    }
    message
}
