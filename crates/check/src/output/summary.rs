//! The closing lines: what was checked, what was found, and what was not verified.

use std::collections::{BTreeMap, BTreeSet};

use manifest_core::words::{count, quote};
use manifest_core::{Safety, Severity};

use super::Output;

impl Output<'_> {
    /// The closing lines of the forms for people.
    pub fn summary(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(fixed) = self.fixed {
            lines.push(format!("Fixed {}.", count(fixed, "finding")));
        }
        let diagnostics = self.report.diagnostics().iter();
        let withheld =
            diagnostics.filter_map(|found| Some((found.location.path(), found.fix_withheld?)));
        for (path, reason) in withheld.collect::<BTreeSet<_>>() {
            lines.push(format!(
                "No automatic fix in {}, because {reason}.",
                quote(self.spelling.spell(path))
            ));
        }
        for (kind, number) in self.report.skipped() {
            let verb = if number == 1 { "was" } else { "were" };
            lines.push(format!(
                "{} {verb} not verified: {}.",
                count(number, kind.noun),
                kind.advice
            ));
        }
        if self.edits_settings {
            lines.push("The change edits the settings (`.manifest.toml`), and was judged by the edited ones.".to_owned());
        }
        if let Some((since, number @ 1..)) =
            self.since.map(|it| (quote(it), self.report.existing()))
        {
            lines.push(format!(
                "Left out {} that {since} has too.",
                count(number, "existing finding")
            ));
        }
        lines.push(format!("Checked {}: {}.", self.checked(), self.found()));
        lines
    }

    fn checked(&self) -> String {
        let mut formats: BTreeMap<&str, usize> = BTreeMap::new();
        for package in self.report.packages() {
            *formats.entry(package.format).or_default() += 1;
        }
        let total = self.report.packages().len();
        let parts: Vec<_> =
            formats.iter().map(|(format, number)| format!("{number} {format}")).collect();
        match (formats.keys().next(), parts.len()) {
            (None, _) => "no packages".to_owned(),
            (Some(only), 1) => count(total, &format!("{only} package")),
            _ => format!("{} ({})", count(total, "package"), parts.join(", ")),
        }
    }

    fn found(&self) -> String {
        let [errors, warnings, notes] = [Severity::Error, Severity::Warning, Severity::Note]
            .map(|severity| self.report.count(severity));
        let mut text = format!("{}, {}", count(errors, "error"), count(warnings, "warning"));
        if self.warnings_as_errors && warnings > 0 {
            text += " (counted as errors)";
        }
        if notes > 0 {
            text += &format!(", {}", count(notes, "note"));
        }
        text += &match (self.fixes(Safety::Safe), self.fixes(Safety::Unsafe)) {
            (0, 0) => String::new(),
            (safe, 0) => format!("; {safe} fixable with `--fix`"),
            (0, others) => format!("; {others} fixable with `--fix --unsafe-fixes`"),
            (safe, others) => {
                format!("; {safe} fixable with `--fix`, {others} more with `--unsafe-fixes`")
            }
        };
        text
    }
}
