//! The closing lines: what was checked, what was found, and what was not verified.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use manifest_core::words::{count, quote};
use manifest_core::{Package, Safety, Severity};

use super::excuses::{self, EDITED_SETTINGS};
use super::{Output, changes};

impl Output<'_> {
    /// The closing lines of the forms for people.
    pub fn summary(&self) -> Vec<String> {
        let mut lines = self.counts_by_rule();
        if let old @ 1.. = self.old_findings() {
            lines.push(format!("Not shown: {} in versions that a higher one replaces; name such a version to see its own.", count(old, "finding")));
        }
        if let Some(fixed) = self.fixed {
            lines.push(format!("Fixed {}.", count(fixed, "finding")));
        } else if !self.changes.is_empty() {
            lines.push("Changed:".to_owned());
        }
        lines.extend(changes::list(self.changes, self.spelling));
        let waiting = self.report.diagnostics().iter().filter(|found| found.waits_for_slip());
        if let number @ 1.. = waiting.count() {
            let findings = count(number, "more finding");
            lines.push(format!(
                "{findings} can be fixed once the typing slips in the same file are."
            ));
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
        lines.extend(self.excuses());
        lines.extend(self.verdict());
        lines.extend(self.next_steps.iter().map(|step| (*step).to_owned()));
        lines
    }

    /// What was not verified or is left out, and last what was checked and found.
    pub(super) fn verdict(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (kind, number) in self.report.skipped() {
            let verb = if number == 1 { "was" } else { "were" };
            lines.push(format!(
                "{} {verb} not verified: {}.",
                count(number, kind.noun),
                kind.advice
            ));
        }
        if self.edits_settings {
            lines.push(format!("{EDITED_SETTINGS}."));
        }
        if let Some((since, number @ 1..)) =
            self.since.map(|it| (quote(it), self.report.existing()))
        {
            lines.push(format!(
                "Left out {} that {since} has too.",
                count(number, "existing finding")
            ));
        }
        lines.extend(self.read());
        lines.push(format!("Checked {}: {}.", self.checked(), self.found()));
        lines
    }

    fn excuses(&self) -> Vec<String> {
        const MOST: usize = 20;
        let (all, mut lines) = (self.report.excuses(), Vec::new());
        for excuse in all.iter().take(MOST) {
            let place = quote(self.spelling.spell_place(&excuse.place));
            lines.push(format!("At {place}, the change {}.", excuses::predicate(excuse)));
        }
        if let more @ 1.. = all.len().saturating_sub(MOST) {
            lines.push(format!("... and {more} more like that; `--format json` lists all."));
        }
        lines
    }

    /// A table of what was found most, once there is too much to see that at a glance.
    fn counts_by_rule(&self) -> Vec<String> {
        const MANY: usize = 20;
        let total = self.report.diagnostics().len();
        if total < MANY {
            return Vec::new();
        }
        let mut counts: BTreeMap<_, usize> = BTreeMap::new();
        for found in self.report.diagnostics() {
            *counts.entry((found.severity, found.rule.code)).or_default() += 1;
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&((severity, _), number)| (severity, Reverse(number)));
        let width = total.to_string().len() + 2;
        let rows = counts.into_iter().map(|((severity, code), number)| {
            format!("{number:>width$}  {:<7}  {code}", severity.to_string())
        });
        ["By rule:".to_owned()].into_iter().chain(rows).collect()
    }

    /// What the verdict on a user's own files covers.
    fn read(&self) -> Option<String> {
        let all = Vec::from_iter(self.report.packages().iter().filter_map(|it| it.contents));
        let items = count(all.iter().map(|it| it.items).sum(), all.first()?.noun);
        Some(format!("Read {items} in {}.", count(all.iter().map(|it| it.files).sum(), "file")))
    }

    fn checked(&self) -> String {
        let (others, packages): (Vec<&Package>, Vec<_>) =
            self.report.packages().iter().partition(|it| it.called.is_some());
        let mut called: BTreeMap<&str, usize> = BTreeMap::new();
        others
            .iter()
            .filter_map(|it| it.called)
            .for_each(|name| *called.entry(name).or_default() += 1);
        let own = called.into_iter().map(|(name, number)| match number {
            1 => format!("your {name}"),
            _ => count(number, name),
        });
        let rest = (others.is_empty() || !packages.is_empty()).then(|| by_format(&packages));
        own.chain(rest).collect::<Vec<_>>().join(" and ")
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

fn by_format(packages: &[&Package]) -> String {
    let mut formats: BTreeMap<&str, usize> = BTreeMap::new();
    for package in packages {
        *formats.entry(package.format).or_default() += 1;
    }
    let total = packages.len();
    let parts: Vec<_> =
        formats.iter().map(|(format, number)| format!("{number} {format}")).collect();
    match (formats.keys().next(), parts.len()) {
        (None, _) => "no packages".to_owned(),
        (Some(only), 1) => count(total, &format!("{only} package")),
        _ => format!("{} ({})", count(total, "package"), parts.join(", ")),
    }
}
