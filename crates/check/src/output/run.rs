use std::path::PathBuf;

use manifest_core::{Diagnostic, Report, Safety, Severity};

use super::Spelling;
use super::changes::ChangedFile;
use crate::since::ChangeSummary;

/// A settled report, and what else a reader is told about the run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Output<'o> {
    /// The findings.
    pub report: &'o Report,
    /// How to show their paths.
    pub spelling: &'o Spelling,
    /// How many findings were fixed, if that was asked for.
    pub fixed: Option<usize>,
    /// What that changed.
    pub changes: &'o [ChangedFile],
    /// What the user could do next, as the last lines of the summary.
    pub next_steps: &'o [&'o str],
    /// The least safe fixes that `--fix` would apply.
    pub safety: Safety,
    /// Whether warnings fail the run.
    pub warnings_as_errors: bool,
    /// Whether to leave notes and the summary out of the forms for people.
    pub is_quiet: bool,
    /// Whether something could not be checked, so that the findings are not all there are.
    pub is_incomplete: bool,
    /// The revision that the findings are new since, if a change was judged.
    pub since: Option<&'o str>,
    /// Whether that change edits the settings that judged it.
    pub edits_settings: bool,
    /// The settings files that it edits.
    pub edited_settings: &'o [PathBuf],
    /// What it does, for the Markdown report.
    pub change: Option<&'o ChangeSummary>,
    /// Whether anything was found to check, if only a registry that has no package.
    pub has_targets: bool,
    /// Whether people are shown the errors after all else, where a terminal leaves them in sight.
    pub ends_with_errors: bool,
}

impl<'o> Output<'o> {
    /// The output of a plain, complete check.
    pub fn new(report: &'o Report, spelling: &'o Spelling) -> Self {
        Self {
            report,
            spelling,
            fixed: None,
            changes: &[],
            next_steps: &[],
            safety: Safety::Safe,
            warnings_as_errors: false,
            is_quiet: false,
            is_incomplete: false,
            since: None,
            edits_settings: false,
            edited_settings: &[],
            change: None,
            has_targets: false,
            ends_with_errors: false,
        }
    }

    /// The least severity that people are shown.
    pub(super) fn least(&self) -> Severity {
        if self.is_quiet { Severity::Warning } else { Severity::Note }
    }

    pub(super) fn is_fixable(&self, found: &Diagnostic) -> bool {
        found.chosen_fix(self.safety).is_some()
    }

    /// How many findings have a fix of exactly this safety that needs no choice.
    pub(super) fn fixes(&self, safety: Safety) -> usize {
        let chosen =
            self.report.diagnostics().iter().filter_map(|it| it.chosen_fix(Safety::Unsafe));
        chosen.filter(|offer| offer.safety == safety).count()
    }
}
