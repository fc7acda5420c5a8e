//! Slips in the marks between a key and its value, and between items.

use super::near::Near;
use crate::Span;
use crate::tree::reader::Syntax;
use crate::tree::slips::guess::Guess;
use crate::tree::slips::kind::GuessKind;
use crate::tree::slips::lines::{code_end, trimmed};
use crate::words::quote;

pub(super) fn guesses(near: &Near<'_>) -> Vec<Guess> {
    let mut guesses = Vec::from_iter(near.starts().into_iter().flat_map(|at| after_key(near, at)));
    for (span, character) in [near.previous(near.at), near.own()].into_iter().flatten() {
        guesses.extend(after_value(near, span, character));
    }
    // At `;` or `.`, the comma is mistyped and not left out.
    if near.own().is_none_or(|(_, character)| !";.".contains(character)) {
        guesses.extend(missing_comma(near));
    }
    guesses
}

/// A wrong or missing mark between the key at `start` and its value.
fn after_key(near: &Near<'_>, start: usize) -> Vec<Guess> {
    let (mark, spaced) = if near.syntax == Syntax::Toml { ("=", " = ") } else { (":", ": ") };
    let rest = &near.text[start..near.line.end()];
    let length = match rest.strip_prefix('"') {
        Some(inside) => inside.find('"').map_or(0, |end| end + 2),
        None => rest.find(|c: char| !c.is_alphanumeric() && !"_-.".contains(c)).unwrap_or(0),
    };
    let (key, after) = rest.split_at(length);
    let mut value = after.trim_start_matches([' ', '\t', ':', '=', '>', ';']);
    // In `version >=1`, the marks after the last space start the value.
    if let Some(space) = after[..after.len() - value.len()].rfind(' ')
        && !value.starts_with(['"', '\'', '[', '{'])
    {
        value = &after[space + 1..];
    }
    let gap = Span::new(start + length, near.line.end() - value.len());
    let (written, key) = (near.text[gap.range()].trim(), key.trim_matches('"'));
    if key.is_empty() || value.is_empty() || value.starts_with([',', ']', '}']) || written == mark {
        return Vec::new();
    }
    let key = quote(key);
    if !written.is_empty() {
        let name = near.syntax.name();
        let message =
            format!("{name} has `{mark}` between the key {key} and its value, not `{written}`");
        let guess = Guess::new(GuessKind::WriteSeparator, trimmed(near.text, gap), message);
        return vec![guess.of(quote(mark)).edit(gap, spaced)];
    }
    let message = format!("the `{mark}` after the key {key} is missing");
    let missing = Guess::new(GuessKind::AddSeparator, Span::new(start, start + length), message);
    let mut guesses = vec![missing.of(mark).edit(gap, spaced)];
    if near.syntax == Syntax::Toml && value.contains('=') {
        let join = Guess::new(GuessKind::JoinKey, gap, "a key cannot have a space in it");
        guesses.extend(["-", "_"].map(|with| join.clone().of(with).write(with)));
    }
    guesses
}

/// A mark at `span` that does not belong after the value before it.
fn after_value(near: &Near<'_>, span: Span, character: char) -> Vec<Guess> {
    let text = near.text;
    let closing_quote = text[..span.start()].chars().next_back().filter(|c| "\"'".contains(*c));
    let ends_line = code_end(text, near.line) == span.end();
    let name = match (character, closing_quote) {
        (',', _) => "comma",
        (';', _) => "semicolon",
        (':', Some(_)) if ends_line => "colon",
        ('.', Some(_)) => "full stop",
        ('!', Some(_)) => "exclamation mark",
        ('?', Some(_)) => "question mark",
        _ => return Vec::new(),
    };
    let message = match text[span.end()..].trim_start().starts_with([']', '}']) {
        true if ",;".contains(character) => format!("a {name} follows the last item"),
        _ => format!("no {name} belongs after this value"),
    };
    let removal = Guess::new(GuessKind::RemoveSeparator, span, message.clone()).of(name).write("");
    let mut guesses = match closing_quote {
        // `"Hello".` may be a sentence whose last mark has slipped out.
        Some(quote) if ".!?".contains(character) => {
            let both = Span::new(span.start() - 1, span.end());
            let inside = Guess::new(GuessKind::MoveIntoQuotes, span, message).of(name);
            let inside = inside.edit(both, format!("{character}{quote}"));
            vec![inside, removal.called(GuessKind::RemoveAfterQuotes)]
        }
        _ => vec![removal],
    };
    if ";.".contains(character) {
        let message = format!("a comma belongs here, not a {name}");
        guesses.push(Guess::new(GuessKind::WriteSeparator, span, message).of("a comma").write(","));
    }
    guesses
}

fn missing_comma(near: &Near<'_>) -> Vec<Guess> {
    // A parser may notice only inside the item that follows.
    let is_new_item = |(at, c): &(usize, char)| *at <= near.at && "\"'{".contains(*c);
    let item = near.marks().filter(is_new_item).last().and_then(|(at, _)| near.previous(at));
    let mut guesses = Vec::new();
    for (last, character) in [near.previous(near.at), item].into_iter().flatten() {
        // In `""a"` and `"a"",` one quote is too many, and no item starts after it.
        let after = &near.text[last.end()..];
        let is_doubled = after.starts_with(char::is_alphanumeric)
            || after.strip_prefix('"').is_some_and(|rest| rest.starts_with([',', ';', '.']));
        if ",:=[{".contains(character) || is_doubled {
            continue;
        }
        let guess = Guess::new(GuessKind::AddComma, last, "the comma after this value is missing");
        guesses.push(guess.edit(Span::point(last.end()), ","));
        if "\"'".contains(character) && near.text[..last.start()].ends_with(',') {
            let both = Span::new(last.start() - 1, last.end());
            let guess =
                Guess::new(GuessKind::MoveOutOfQuotes, both, "the comma is inside the quotes");
            guesses.push(guess.of("comma").write(format!("{character},")));
        }
    }
    guesses
}
