//! The styles for people, and the limit on repeats that they share with GitHub's.

use std::collections::BTreeMap;
use std::io;

use manifest_core::render::Renderer;
use manifest_core::render::termcolor::{Color, ColorSpec, WriteColor};
use manifest_core::words::printable;
use manifest_core::{Diagnostic, Report, Severity};

/// How many findings of one rule are shown for one file, unless they are errors.
const SHOWN_REPEATS: usize = 10;

pub(super) enum Item<'r> {
    Finding(&'r Diagnostic),
    /// Stands for this many more findings like the given one.
    More(&'r Diagnostic, usize),
}

/// The findings down to severity `least`, with each file's surplus repeats counted after it.
pub(super) fn items(report: &Report, least: Severity) -> impl Iterator<Item = Item<'_>> {
    let same_file = |a: &Diagnostic, b: &Diagnostic| {
        a.location.path().as_os_str() == b.location.path().as_os_str()
            && a.location.member() == b.location.member()
    };
    report.diagnostics().chunk_by(same_file).flat_map(move |file| {
        let mut counts: BTreeMap<&str, (&Diagnostic, usize)> = BTreeMap::new();
        let mut items = Vec::new();
        for found in file.iter().filter(|found| found.severity <= least) {
            let (_, count) = counts.entry(found.rule.code).or_insert((found, 0));
            *count += usize::from(!found.is_error());
            if found.is_error() || *count <= SHOWN_REPEATS {
                items.push(Item::Finding(found));
            }
        }
        let surplus = counts.into_values().filter(|(_, count)| *count > SHOWN_REPEATS);
        items.extend(surplus.map(|(like, count)| Item::More(like, count - SHOWN_REPEATS)));
        items
    })
}

pub(super) fn more(like: &Diagnostic, count: usize, path: &str) -> String {
    format!(
        "... and {count} more of {} in {}; `--format json` lists all",
        like.rule.code,
        printable(path)
    )
}

pub(super) fn human(
    report: &Report,
    least: Severity,
    renderer: &Renderer<'_>,
    out: &mut dyn WriteColor,
) -> io::Result<()> {
    items(report, least).try_for_each(|item| match item {
        Item::Finding(found) => renderer.human(found, out),
        Item::More(like, count) => {
            writeln!(out, "{}\n", more(like, count, &renderer.path(&like.location)))
        }
    })
}

pub(super) fn short(
    report: &Report,
    least: Severity,
    renderer: &Renderer<'_>,
    out: &mut dyn WriteColor,
) -> io::Result<()> {
    items(report, least).try_for_each(|item| match item {
        Item::Finding(found) => {
            let color = match found.severity {
                Severity::Error => Color::Red,
                Severity::Warning => Color::Yellow,
                Severity::Note => Color::Green,
            };
            let line = renderer.short(found);
            let tag = format!("{}[{}]", found.severity, found.rule.code);
            let (place, message) = line.split_once(&tag).unwrap_or((&line, ""));
            // Vim and Emacs follow only what has a line.
            match (found.location.span(), place.strip_suffix(": ")) {
                (None, Some(path)) => write!(out, "{path}:1:1: ")?,
                _ => write!(out, "{place}")?,
            }
            out.set_color(ColorSpec::new().set_fg(Some(color)).set_bold(true))?;
            write!(out, "{tag}")?;
            out.reset()?;
            writeln!(out, "{message}")
        }
        Item::More(like, count) => {
            writeln!(out, "{}", more(like, count, &renderer.path(&like.location)))
        }
    })
}
