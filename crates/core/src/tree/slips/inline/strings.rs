//! Where a badly quoted string starts and ends, among the keys and items of a line.

use super::near::Near;
use crate::Span;
use crate::tree::reader::Syntax;
use crate::tree::slips::guess::Guess;
use crate::tree::slips::kind::Doubt;
use crate::tree::slips::lines::{lines_from, trimmed};
use crate::tree::slips::quoting::{Content, is_curly_quote, requote};

/// Tries each stretch near the fault as one string.
pub(super) fn guesses(near: &Near<'_>) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for start in near.starts() {
        let rest = &near.text[start..near.line.end()];
        let is_end = |&(at, c): &(usize, char)| {
            ",]}:=".contains(c) || rest[at..].starts_with(" # ") || rest[at..].starts_with(" //")
        };
        let mut ends: Vec<_> = rest
            .char_indices()
            .filter(is_end)
            .map(|(at, _)| start + at)
            .chain([near.line.end()])
            .collect();
        // The nearest few, and the last few of the line.
        ends.drain(ends.len().min(5)..ends.len().saturating_sub(3).max(ends.len().min(5)));
        ends.extend(end_on_a_later_line(near, start));
        let before = near.previous(start).map(|(_, c)| c);
        // Quotes round a whole object would make it JSON too, but no manifest.
        if before.is_none() && rest.starts_with('{') {
            continue;
        }
        for end in ends {
            let span = trimmed(near.text, Span::new(start, end));
            if is_toml_key(near, span) || is_no_key(near, span) {
                continue;
            }
            let is_item = !matches!(before, Some(':' | '='));
            let doubt = Doubt::Swallows(swallowed(&near.text[span.range()], is_item));
            let readings = requote(near.text, span, near.syntax, Content::Text);
            guesses.extend(readings.into_iter().map(|guess| guess.doubted(doubt)));
        }
    }
    guesses
}

/// Whether `span` is a key that needs no quotes. With them, a dotted one would be another key.
fn is_toml_key(near: &Near<'_>, span: Span) -> bool {
    // A string of several lines reaches past this one.
    let [before, after] = [near.line.start()..span.start(), span.end()..near.line.end()]
        .map(|range| near.text.get(range).unwrap_or_default());
    near.syntax == Syntax::Toml
        && (matches!(before, "[" | "[[")
            || after.trim_start().starts_with('=') && before.trim().is_empty())
        && !near.text[span.range()].contains(|c| "\"'".contains(c) || is_curly_quote(c))
}

/// Whether `span` stands where a key does, but is no word. Quotes would make a key of anything.
fn is_no_key(near: &Near<'_>, span: Span) -> bool {
    let separator = if near.syntax == Syntax::Toml { '=' } else { ':' };
    let written = &near.text[span.range()];
    let is_in_key = |c: char| c.is_alphanumeric() || "_-.$ \"'`".contains(c) || is_curly_quote(c);
    near.text[span.end()..].trim_start_matches(' ').starts_with(separator)
        && (written.starts_with('-') || !written.chars().all(is_in_key))
}

/// Where a string that starts at `start` ends, if it was broken over lines.
fn end_on_a_later_line(near: &Near<'_>, start: usize) -> Option<usize> {
    const LONGEST: usize = 50;
    // `"a.ttf,` is sooner an item that lacks its closing quote.
    let is_item = |rest: &str| rest.ends_with(',') && !rest.contains(' ');
    near.text[start..near.line.end()]
        .strip_prefix('"')
        .filter(|rest| !rest.contains('"') && !is_item(rest))?;
    let line = lines_from(near.text, start)
        .skip(1)
        .take(LONGEST)
        .find(|line| near.text[line.range()].contains('"'))?;
    let (inside, after) = near.text[line.range()].split_once('"')?;
    after.trim_matches([' ', ',', ']', '}']).is_empty().then_some(line.start() + inside.len() + 1)
}

/// How many borders between items one string would take in, as `"a", "b"` has one.
fn swallowed(written: &str, is_item: bool) -> usize {
    let is_quote = |c: char| "\"'".contains(c) || is_curly_quote(c);
    let parts_items = |&(at, c): &(usize, char)| {
        let (before, after) = (written[..at].trim_end(), written[at + c.len_utf8()..].trim_start());
        match c {
            ',' | ':' | '=' => {
                after.starts_with(is_quote)
                    || before.ends_with(is_quote)
                        && (c != ',' || before.matches(is_quote).count() == 2)
                    || is_item && !written.starts_with(is_quote)
                    || written.starts_with('[')
            }
            ' ' => {
                before.len() == at
                    && at > 1
                    && before.ends_with(is_quote)
                    && after.starts_with(is_quote)
                    || after.starts_with("# ") && !written.starts_with(is_quote)
            }
            _ => false,
        }
    };
    written.char_indices().filter(parts_items).count()
}
