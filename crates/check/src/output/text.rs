//! The styles for a terminal.

use std::io;

use manifest_core::Severity;
use manifest_core::render::Renderer;
use manifest_core::render::termcolor::{Color, ColorSpec, WriteColor};

use super::Output;
use super::shown::{Item, MOST_REPEATS, more};

pub(super) fn human(
    output: &Output<'_>,
    renderer: &Renderer<'_>,
    out: &mut dyn WriteColor,
) -> io::Result<()> {
    output.items(output.repeats_for_a_page()).try_for_each(|item| match item {
        Item::Finding(found) => renderer.human(found, out),
        Item::More(like, count) => {
            writeln!(out, "{}\n", more(like, count, &renderer.path(&like.location)))
        }
    })
}

pub(super) fn short(
    output: &Output<'_>,
    renderer: &Renderer<'_>,
    out: &mut dyn WriteColor,
) -> io::Result<()> {
    output.items(MOST_REPEATS).try_for_each(|item| match item {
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
