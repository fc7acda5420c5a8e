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
    let is_in_table = has_table_brace(&near.text[near.line.range()]);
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
            if is_in_table && reaches_past_one_value(&near.text[span.range()], near.syntax) {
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

/// Whether `text` has a brace that is not that of a placeholder, such as `{name}` or `{{name}}`.
fn has_table_brace(text: &str) -> bool {
    let is_in_name = |c: char| c.is_alphanumeric() || "_-.".contains(c);
    text.match_indices(['{', '}']).any(|(at, brace)| match brace {
        "{" => !text[at + 1..].trim_start_matches(is_in_name).starts_with(['{', '}']),
        _ => !text[..at].trim_end_matches(is_in_name).ends_with(['{', '}']),
    })
}

/// Whether `written`, on the line of a table, has marks that part one entry from the next. In
/// `{ path = "a, tag = "b" }`, quotes round all of `a, tag = "b"` would cost the table its `tag`.
fn reaches_past_one_value(written: &str, syntax: Syntax) -> bool {
    let quotes = written.matches(is_quote).count();
    let ends_in_quotes = [written.starts_with(is_quote), written.ends_with(is_quote)];
    if quotes == 2 && ends_in_quotes == [true, true] {
        return false;
    }
    // A comma after the opening quote of `"One, two` is more likely part of the text.
    let lacks_one_quote = quotes == 1 && ends_in_quotes[0];
    let separator = if syntax == Syntax::Toml { " =" } else { ": " };
    written.contains(',') && !lacks_one_quote
        || written.contains(separator)
        || written.matches('[').count() != written.matches(']').count()
        || has_table_brace(written)
}

fn is_quote(character: char) -> bool {
    "\"'".contains(character) || is_curly_quote(character)
}

/// Whether `span` is a key that needs no quotes. With them, a dotted one would be another key.
fn is_toml_key(near: &Near<'_>, span: Span) -> bool {
    // A string of several lines reaches past this one.
    let [before, after] = [near.line.start()..span.start(), span.end()..near.line.end()]
        .map(|range| near.text.get(range).unwrap_or_default());
    near.syntax == Syntax::Toml
        && (matches!(before, "[" | "[[")
            || after.trim_start().starts_with('=') && before.trim().is_empty())
        && !near.text[span.range()].contains(is_quote)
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
    let ends_in_lone_quote = written.ends_with('"') && written.matches(is_quote).count() == 1;
    let parts_items = |&(at, c): &(usize, char)| {
        let (before, after) = (written[..at].trim_end(), written[at + c.len_utf8()..].trim_start());
        match c {
            // The comma of `>=1,<2"` is sooner part of a text that has lost its opening quote.
            ',' if ends_in_lone_quote && !written[at + 1..].starts_with(' ') => false,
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
