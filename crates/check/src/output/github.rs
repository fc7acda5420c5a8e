//! Workflow commands, which GitHub Actions turns into annotations.

use std::io::{self, Write};

use manifest_core::words::printable;
use manifest_core::{Diagnostic, Location, Severity};

use super::excuses::{self, EDITED_SETTINGS};
use super::shown::{Item, MOST_REPEATS, more};
use super::{Output, Spelling};

pub(super) fn write(output: &Output<'_>, out: &mut dyn Write) -> io::Result<()> {
    for file in output.edited_settings {
        let annotation = Annotation {
            command: "warning",
            title: "Edited settings",
            text: EDITED_SETTINGS.to_owned(),
        };
        annotation.write(&Location::file(file), output.spelling, out)?;
    }
    for excuse in output.report.excuses().iter().take(MOST_REPEATS) {
        let text = format!("The change {}", excuses::predicate(excuse));
        Annotation { command: "notice", title: "A milder check", text }.write(
            &excuse.place,
            output.spelling,
            out,
        )?;
    }
    output.items(MOST_REPEATS).try_for_each(|item| match item {
        Item::Finding(found) => Annotation::of(found).write(&found.location, output.spelling, out),
        Item::More(like, count) => {
            writeln!(out, "{}", more(like, count, &output.spelling.spell(like.location.path())))
        }
    })
}

/// The message and the hint, after the place inside an archive, which a viewer cannot show.
pub(super) fn annotation_text(found: &Diagnostic) -> String {
    let inside = match (found.location.member(), found.location.positions()) {
        (Some(member), Some((start, _))) => format!("{member}:{}:{}: ", start.line, start.column),
        (Some(member), None) => format!("{member}: "),
        (None, _) => String::new(),
    };
    let hint = found.hint.as_ref().map(|hint| format!("\nhint: {}", printable(hint)));
    format!("{}{}{}", printable(&inside), printable(&found.message), hint.unwrap_or_default())
}

struct Annotation {
    command: &'static str,
    title: &'static str,
    text: String,
}

impl Annotation {
    fn of(found: &Diagnostic) -> Self {
        let command = match found.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "notice",
        };
        Self { command, title: found.rule.code, text: annotation_text(found) }
    }

    fn write(
        &self,
        location: &Location,
        spelling: &Spelling,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (command, path) = (self.command, spelling.spell_in_repository(location.path()));
        write!(out, "::{command} file={}", property(&path))?;
        // GitHub annotates only the first ten of a kind, and its log shows nothing but the message.
        let mut place = printable(&path);
        if location.member().is_none()
            && let Some((start, end)) = location.positions()
        {
            place += &format!(":{}:{}", start.line, start.column);
            write!(out, ",line={},endLine={}", start.line, end.line)?;
            // GitHub takes columns only within one line.
            if start.line == end.line {
                write!(out, ",col={},endColumn={}", start.column, end.column)?;
            }
        }
        let message = data(&format!("{place}: {}", self.text));
        writeln!(out, ",title={}::{message}", property(self.title))
    }
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    printable(&data(text)).replace(':', "%3A").replace(',', "%2C")
}
