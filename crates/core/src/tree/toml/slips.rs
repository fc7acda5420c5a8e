//! Slips that only TOML has.

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use crate::Span;
use crate::tree::reader::Shape;
use crate::tree::slips::{
    Doubt, Guess, GuessKind, after_line, line_around, lines_from, outside_strings, trimmed,
};
use crate::words::quote;

pub(super) fn guesses(text: &str, offset: usize, shape: &Shape) -> Vec<Guess> {
    let line = line_around(text, offset);
    let mut guesses = repeats(text, line);
    let kinds = [value_below, bullet, block_end, second_key];
    guesses.extend(kinds.into_iter().filter_map(|kind| kind(text, line)));
    guesses.extend(lone_returns(text).into_iter().chain(header(text, line, shape)));
    guesses
}

pub(super) fn key_of(line: &str) -> Option<&str> {
    let key = line.split_once('=')?.0.trim();
    key.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)).then_some(key)
}

/// The readings of a key that its table has already, where each value takes one line.
fn repeats(text: &str, line: Span) -> Vec<Guess> {
    let Some(key) = key_of(&text[line.range()]) else { return Vec::new() };
    let header = text[..line.start()].rfind("\n[").map_or(0, |end| end + 1);
    let mut earlier = lines_from(text, header).take_while(|other| *other < line);
    let Some(first) = earlier.find(|other| key_of(&text[other.range()]) == Some(key)) else {
        return Vec::new();
    };
    let start = line.end() - text[line.range()].trim_start().len();
    let remove = |(gone, kind): (Span, _)| {
        let end = after_line(text, gone);
        let message = format!("duplicate key {}: it is given twice", quote(key));
        Guess::new(kind, Span::new(start, start + key.len()), message)
            .edit(Span::new(gone.start(), end), "")
    };
    if text[first.range()] == text[line.range()] {
        return vec![remove((line, GuessKind::RemoveRepeat))];
    }
    [(line, GuessKind::KeepFirstValue), (first, GuessKind::KeepLastValue)].map(remove).into()
}

/// Line ends as classic Mac OS wrote them.
fn lone_returns(text: &str) -> Option<Guess> {
    let lone = text.match_indices('\r').filter(|(at, _)| !text[*at..].starts_with("\r\n"));
    let mut lone = lone.map(|(at, _)| Span::new(at, at + 1)).peekable();
    let message = "a carriage return alone does not end a line in TOML";
    let guess = Guess::new(GuessKind::WriteLineEnds, *lone.peek()?, message);
    Some(lone.fold(guess, |guess, span| guess.edit(span, "\n")))
}

/// Whether `line` is `[]` or `[[]]`, as an editor leaves it after `[[`.
pub(super) fn is_nameless_header(line: &str) -> bool {
    matches!(&*line.replace([' ', '\t'], ""), "[]" | "[[]]")
}

fn is_header(line: &str) -> bool {
    line.starts_with('[') && line.trim_end().ends_with(']') && !line.contains(['"', '\'', ','])
}

/// A value on the line after its `=`, as YAML and JSON allow.
fn value_below(text: &str, line: Span) -> Option<Guess> {
    let end = trimmed(text, line).end();
    if !text[..end].ends_with('=') {
        return None;
    }
    let key = key_of(&text[line.range()])?;
    let value = trimmed(text, lines_from(text, line.start()).nth(1)?);
    let message = format!("the value of {} must start on the line of its `=`", quote(key));
    let guess = Guess::new(GuessKind::MoveValueUp, Span::new(end - 1, end), message);
    let written = &text[value.range()];
    (written.starts_with(['"', '\'', '{']) || written.starts_with('[') && !is_header(written))
        .then(|| guess.edit(Span::new(end, value.start()), " "))
}

/// The name of a table in the wrong marks, or in none. The format's keys tell how many pairs of square
/// brackets it needs.
fn header(text: &str, line: Span, shape: &Shape) -> Vec<Guess> {
    let span = trimmed(text, line);
    let written = &text[span.range()];
    let name = written.trim_matches(|c| "[](){}<>: ".contains(c));
    let headers = [format!("[{name}]"), format!("[[{name}]]")];
    if headers.iter().any(|it| it == written) || !name.split('.').all(|key| shape.has_key(key)) {
        return Vec::new();
    }
    let has_brackets = written.contains(['[', ']']);
    let needs = if has_brackets { "as many brackets on each side" } else { "square brackets" };
    let message = format!("the header of the table {} needs {needs}", quote(name));
    let guess =
        Guess::new(GuessKind::SquareBrackets, span, message).doubted_if(has_brackets, Doubt::Rarer);
    headers.map(|header| guess.clone().write(header)).into()
}

/// Two entries on one line.
fn second_key(text: &str, line: Span) -> Option<Guess> {
    let (equals, _) = outside_strings(text, line).filter(|(_, c)| *c == '=').nth(1)?;
    let (before, key) = text[line.start()..equals].trim_end().rsplit_once(' ')?;
    // The keys of `a = { b = 1 }` belong on one line.
    if before.matches('{').count() > before.matches('}').count() {
        return None;
    }
    let start = line.start() + before.len() + 1;
    let gap = Span::new(line.start() + before.trim_end_matches([' ', ',', ';']).len(), start);
    Some(Guess::new_line(text, Span::new(start, start + key.len()), gap, 0))
}

/// A dash before a key, as in a list of YAML or Markdown.
fn bullet(text: &str, line: Span) -> Option<Guess> {
    let start = trimmed(text, line).start();
    let key = key_of(text[start..line.end()].strip_prefix("- ")?)?;
    let message = format!("TOML has no dash before the key {}", quote(key));
    let guess = Guess::new(GuessKind::RemoveDash, Span::new(start, start + 1), message);
    Some(guess.edit(Span::new(start, start + 2), ""))
}

/// The three quotes that open a string which runs to the end of `text`.
pub(super) fn unclosed_block(text: &str) -> Option<Span> {
    let last = Source::new(text).lex().filter(|token| token.kind() != TokenKind::Eof).last()?;
    let start = last.span().start();
    let (quotes, rest) = text.get(start..)?.split_at_checked(3)?;
    let is_block = matches!(last.kind(), TokenKind::MlBasicString | TokenKind::MlLiteralString);
    (is_block && !rest.ends_with(quotes)).then_some(Span::new(start, start + 3))
}

/// Closes the string that three quotes on `line` open, before the next entry or table.
fn block_end(text: &str, line: Span) -> Option<Guess> {
    if !["\"\"\"", "'''"].iter().any(|quotes| text[line.range()].contains(quotes)) {
        return None;
    }
    let open = unclosed_block(text).filter(|open| line.range().contains(&open.start()))?;
    let is_next = |it: &Span| key_of(&text[it.range()]).is_some() || is_header(&text[it.range()]);
    let next = lines_from(text, line.start()).skip(1).find(is_next);
    let end = text[..next.map_or(text.len(), Span::start)].trim_end().len();
    let quotes = &text[open.range()];
    // One or two of the closing quotes may be there.
    let start = open.end() + text[open.end()..end].trim_end_matches(&quotes[..1]).len();
    let message = format!("this {} is never closed", quote(quotes));
    let guess = Guess::new(GuessKind::CloseTripleQuotes, open, message);
    Some(guess.edit(Span::new(start, end), quotes))
}
