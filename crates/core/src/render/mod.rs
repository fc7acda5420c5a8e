//! Findings as text for people. Whatever came from a package is made [printable] on the way.

mod excerpt;

use std::io;
use std::path::Path;

use codespan_reporting::diagnostic::{self as codespan, LabelStyle};
pub use codespan_reporting::term::termcolor;
use codespan_reporting::term::{self, Chars, Config, Styles, StylesWriter};
use excerpt::Excerpts;
use termcolor::WriteColor;

use crate::words::{count, printable};
use crate::{Diagnostic, Location, Severity};

/// One cause can lead to hundreds of places, and a few show the pattern.
const MOST_LABELS: usize = 4;

/// Shows findings, with paths spelled the way the caller wants them.
pub struct Renderer<'r> {
    spell: &'r dyn Fn(&Path) -> String,
    config: Config,
    styles: Styles,
}

impl Default for Renderer<'_> {
    fn default() -> Self {
        Self::new(&crate::files::with_slashes)
    }
}

impl<'r> Renderer<'r> {
    /// A renderer that writes each path as `spell` does.
    pub fn new(spell: &'r dyn Fn(&Path) -> String) -> Self {
        let config = Config { chars: Chars::ascii(), ..Config::default() };
        Self { spell, config, styles: Styles::default() }
    }

    /// The path of `location`; for a member of an archive, `archive!member`.
    pub fn path(&self, location: &Location) -> String {
        let path = (self.spell)(location.path());
        match location.member() {
            Some(member) => format!("{path}!{member}"),
            None => path,
        }
    }

    /// One line: `path:line:column: severity[code]: message`.
    pub fn short(&self, found: &Diagnostic) -> String {
        let place = self.place(&found.location);
        // A line that starts with `::` is a command to GitHub's runner.
        let guard = if place.trim_start().starts_with("::") { "./" } else { "" };
        let (severity, code) = (found.severity, found.rule.code);
        format!("{guard}{place}: {severity}[{code}]: {}", printable(&found.message))
    }

    /// The message, the lines in question with the value underlined, and the hint.
    pub fn human(&self, found: &Diagnostic, out: &mut dyn WriteColor) -> io::Result<()> {
        let severity = match found.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Note => codespan::Severity::Note,
        };
        let mut shown = codespan::Diagnostic::new(severity).with_code(found.rule.code);
        shown.message = printable(&found.message);
        let mut excerpts = Excerpts::default();
        let primary = (LabelStyle::Primary, &found.location, "");
        let others = found.labels.iter().map(|l| (LabelStyle::Secondary, &l.location, &*l.message));
        for (style, location, message) in [primary].into_iter().chain(others.take(MOST_LABELS)) {
            let (name, message) = (printable(&self.path(location)), printable(message));
            match excerpts.add(&name, location) {
                Some((id, range)) => {
                    shown.labels.push(codespan::Label::new(style, id, range).with_message(message));
                }
                // The header is the only place for a path that has no line to show.
                None if style == LabelStyle::Primary => shown.message += &format!("\n --> {name}"),
                None => shown.notes.push(format!("note: {name}: {message}")),
            }
        }
        if let more @ 1.. = found.labels.len().saturating_sub(MOST_LABELS) {
            shown.notes.push(format!("note: `--format json` lists {}", count(more, "more place")));
        }
        shown.notes.extend(found.hint.iter().map(|hint| format!("hint: {}", printable(hint))));
        let mut out = StylesWriter::new(out, &self.styles);
        term::emit_to_write_style(&mut out, &self.config, &excerpts, &shown).map_err(|error| {
            match error {
                codespan_reporting::files::Error::Io(error) => error,
                other => io::Error::other(other),
            }
        })
    }

    fn place(&self, location: &Location) -> String {
        let path = printable(&self.path(location));
        match location.positions() {
            Some((start, _)) => format!("{path}:{}:{}", start.line, start.column),
            None => path,
        }
    }
}
