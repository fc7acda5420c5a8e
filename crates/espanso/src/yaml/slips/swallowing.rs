//! Text of several lines that has taken in a match, or has let its own lines fall out.

use manifest_core::Span;
use manifest_core::tree::Shape;
use manifest_core::tree::slips::{Guess, GuessKind, line_around, lines_from};
use manifest_core::words::{count, quote};

use super::blocks::{self, indent_to, shifted};
use super::line::Line;
use super::lines::Lines;
use super::signs::Scalar;
use crate::keys::{CAUSES, EFFECTS};

/// The readings of such a slip in `scalar`, which is quoted or block text.
pub(super) fn of(scalar: &Scalar<'_>, shape: &'static Shape) -> Vec<Guess> {
    let Some(key) = scalar.field.key.filter(|key| *key < scalar.field.span()) else {
        return Vec::new();
    };
    if !scalar.value.is_empty() && !scalar.written.contains('\n') {
        return Vec::new();
    }
    let key_line = Line::new(scalar.file, line_around(scalar.file, key.start()), shape);
    if !scalar.file[key_line.value.range()].starts_with(['|', '>']) {
        return Vec::from_iter(by_quote(scalar, &key_line, shape));
    }
    if scalar.value.trim().is_empty() {
        return fallen_out(&Lines::from(scalar.file, key.start(), shape));
    }
    Vec::from_iter(by_block(scalar, &key_line, shape))
}

fn lines_of<'s>(scalar: &Scalar<'s>, shape: &Shape) -> Vec<Line<'s>> {
    let span = scalar.field.span();
    let lines = lines_from(scalar.file, span.start()).take_while(|line| line.start() < span.end());
    let filled = lines.filter(|line| !scalar.file[line.range()].trim().is_empty());
    filled.map(|line| Line::new(scalar.file, line, shape)).collect()
}

/// An item that is indented further than the one above, which YAML takes for more of that one's text.
pub(super) fn by_item(scalar: &Scalar<'_>, shape: &Shape) -> Option<Guess> {
    if !scalar.field.is_item || !scalar.value.contains(" - ") {
        return None;
    }
    let lines = lines_of(scalar, shape);
    let (first, rest) = lines.split_first().filter(|(first, _)| first.has_dash)?;
    let item = rest.iter().find(|line| line.has_dash)?;
    let message = "this item is indented further than the one above, so it becomes part of that";
    let moves = rest.iter().filter(|line| line.has_dash).map(|line| indent_to(line, first.indent));
    let guess =
        Guess::new(GuessKind::Indent, item.head(), message).of(count(first.indent, "space"));
    Some(guess.edits(moves))
}

/// A quote that is left open, and that one on a later line happens to close. The guess has no edits:
/// the search finds those, in pieces that are cut between the two quotes.
fn by_quote(scalar: &Scalar<'_>, key_line: &Line<'_>, shape: &Shape) -> Option<Guess> {
    let is_key = |line: &Line<'_>| line.is_structure() && line.indent <= key_line.column();
    let key = lines_of(scalar, shape).into_iter().skip(1).find(is_key)?;
    let message = format!(
        "this quote is not closed on its line, so the text takes in {}",
        quote(scalar.file[key.span.range()].trim())
    );
    Some(Guess::new(GuessKind::CloseQuote, scalar.field.span(), message))
}

/// An empty block with lines straight below it, which YAML takes for comments or keys.
fn fallen_out(lines: &Lines<'_>) -> Vec<Guess> {
    let Some(header) = lines.all.first() else { return Vec::new() };
    let Some(below) = lines_from(lines.text, header.span.start()).nth(1) else { return Vec::new() };
    if lines.slice(below).trim().is_empty() {
        return Vec::new();
    }
    let readings = blocks::unindented(lines, 0);
    // Further out than the key, `# Notes` may as well be a comment on what follows.
    let first = Line::new(lines.text, below, lines.shape);
    let has_words = lines.all.get(1).is_some_and(|next| next.header.is_some());
    if has_words || first.indent >= header.column() {
        return readings;
    }
    readings.into_iter().map(Guess::without_edits).collect()
}

/// A whole match at the end of block text, because it is indented like that text.
fn by_block(scalar: &Scalar<'_>, key_line: &Line<'_>, shape: &Shape) -> Option<Guess> {
    // A snippet that writes a match has a place to fill in, or is that match and nothing else.
    let is_template = ["$|$", "{{", "[[", "matches:", "```"];
    if !scalar.value.contains("- trigger") && !scalar.value.contains("- regex")
        || !EFFECTS.contains(&scalar.field.name)
        || is_template.iter().any(|mark| scalar.value.contains(mark))
    {
        return None;
    }
    let lines = lines_of(scalar, shape);
    let is_item = |line: &Line<'_>| line.has_dash && line.has_key && CAUSES.contains(&line.word);
    let item = &lines[lines.iter().position(is_item).filter(|at| *at > 0)?..];
    item.iter().find(|line| line.has_key && EFFECTS.contains(&line.word))?;
    let span = Span::new(item[0].indentation().end(), item[0].span.end());
    let message = "this match is indented so far that it is swallowed by the text above";
    let edits = shifted(item, item[0].indent, key_line.column().checked_sub(2)?);
    Some(Guess::new(GuessKind::FreeMatch, span, message).edits(edits))
}
