//! Workflow commands, which GitHub Actions turns into annotations.

use std::io::{self, Write};

use manifest_core::words::printable;
use manifest_core::{Diagnostic, Severity};

use super::shown::{Item, MOST_REPEATS, more};
use super::{Output, Spelling};

pub(super) fn write(output: &Output<'_>, out: &mut dyn Write) -> io::Result<()> {
    output.items(MOST_REPEATS).try_for_each(|item| match item {
        Item::Finding(found) => annotate(found, output.spelling, out),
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

fn annotate(found: &Diagnostic, spelling: &Spelling, out: &mut dyn Write) -> io::Result<()> {
    let command = match found.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "notice",
    };
    let path = spelling.spell_in_repository(found.location.path());
    write!(out, "::{command} file={}", property(&path))?;
    // GitHub annotates only the first ten of a kind, and its log shows nothing but the message.
    let mut place = printable(&path);
    if found.location.member().is_none()
        && let Some((start, end)) = found.location.positions()
    {
        place += &format!(":{}:{}", start.line, start.column);
        write!(out, ",line={},endLine={}", start.line, end.line)?;
        // GitHub takes columns only within one line.
        if start.line == end.line {
            write!(out, ",col={},endColumn={}", start.column, end.column)?;
        }
    }
    let message = data(&format!("{place}: {}", annotation_text(found)));
    writeln!(out, ",title={}::{message}", property(found.rule.code))
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    printable(&data(text)).replace(':', "%3A").replace(',', "%2C")
}
