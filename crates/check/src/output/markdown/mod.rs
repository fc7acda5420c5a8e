//! One page for a pull request: the verdict, the findings, and what the change does.

mod change;
mod fit;
mod text;

use manifest_core::{Diagnostic, Excuse, Severity};

use self::fit::PageSection;
use self::text::{code, sentence};
use super::shown::{Item, MOST_REPEATS, more};
use super::{Output, excuses};
use crate::status::Status;

/// GitHub refuses a longer comment. A job's summary may be 16 times as long.
const MOST_BYTES: usize = 65_536;

pub(super) fn page(output: &Output<'_>) -> String {
    let mut top = format!("## {}\n\n", headline(output));
    top.extend(output.verdict().iter().rev().map(|line| format!("- {}\n", sentence(line))));
    let excuses = output.report.excuses().iter().map(|it| excuse(output, it));
    let sections = [
        PageSection {
            title: "What the change silences",
            noun: "more of them",
            blocks: excuses.collect(),
        },
        PageSection { title: "Findings", noun: "more findings", blocks: findings(output) },
        PageSection {
            title: "What the change does",
            noun: "more versions, commands and scripts",
            blocks: output.change.map(|it| change::blocks(it, output.spelling)).unwrap_or_default(),
        },
    ];
    let room = MOST_BYTES.saturating_sub(top.len());
    top + &fit::sections(&sections, room)
}

fn headline(output: &Output<'_>) -> &'static str {
    match Status::of(output.report, output.warnings_as_errors) {
        _ if output.is_incomplete => "The check could not be finished",
        Status::CouldNotRun => "The check could not be finished",
        Status::Faults => "The check failed",
        Status::Passed if !output.report.excuses().is_empty() => {
            "The check passed, but the change makes it milder"
        }
        Status::Passed if output.report.count(Severity::Warning) > 0 => {
            "The check passed, but has warnings"
        }
        Status::Passed if output.report.skipped().next().is_some() => {
            "The check passed, but did not verify everything"
        }
        Status::Passed => "The check passed",
    }
}

fn excuse(output: &Output<'_>, excuse: &Excuse) -> String {
    let place = code(&output.spelling.spell_place(&excuse.place));
    format!("- At {place}, it {}.\n", sentence(&excuses::predicate(excuse)))
}

/// The gravest come first, so that a cut spares them.
fn findings(output: &Output<'_>) -> Vec<String> {
    let mut items = Vec::from_iter(output.items(MOST_REPEATS));
    items.sort_by_key(|(Item::Finding(found) | Item::More(found, _))| found.severity);
    let block = |item| match item {
        Item::Finding(found) => finding(output, found),
        Item::More(like, count) => {
            let path = output.spelling.spell_in_repository(like.location.path());
            format!("- {}\n", code(&more(like, count, &path)))
        }
    };
    items.into_iter().map(block).collect()
}

fn finding(output: &Output<'_>, found: &Diagnostic) -> String {
    let (place, message) =
        (code(&output.spelling.spell_place(&found.location)), sentence(&found.message));
    let hint = found.hint.as_ref().map(|hint| format!("<br>Hint: {}", sentence(hint)));
    format!(
        "- **{}** `{}` at {place}<br>{message}{}\n",
        found.severity,
        found.rule.code,
        hint.unwrap_or_default()
    )
}
