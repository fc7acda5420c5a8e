//! Slips in the dash and the colon.

use manifest_core::Span;
use manifest_core::tree::Shape;
use manifest_core::tree::slips::{Doubt, Guess, GuessKind, look_alike, outside_strings, trimmed};
use manifest_core::words::quote;

use super::line::Line;
use super::lines::Lines;
use crate::keys::CAUSES;
use crate::yaml::scalar::{first_word, starts_block};

/// What people put between a key and its value. The longer ones need their space, or they could be the
/// start of a trigger.
const NOT_COLONS: [&str; 9] = ["=> ", "-> ", "== ", ":= ", ":: ", ". ", ", ", "=", ";"];

pub(super) fn guesses(lines: &Lines<'_>) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for (index, distance) in lines.suspects() {
        let line = &lines.all[index];
        if line.is_in_block {
            continue;
        }
        let own =
            [colon(lines, index), dash(lines, index), Vec::from_iter(second_key(lines, line))];
        guesses
            .extend(own.concat().into_iter().map(|it| it.doubted_if(distance > 0, Doubt::Rarer)));
        guesses.extend(stray_dash(lines, index));
    }
    guesses
}

/// The characters of a line that are no part of its value.
pub(super) fn syntax_of(text: &str, line: Span, shape: &Shape) -> Vec<(usize, char)> {
    let written = &text[line.range()];
    let plain = |c: char| look_alike(c).map_or(c.to_string(), |(plain, _)| plain.to_owned());
    let is_blank = |c: char| plain(c).trim().is_empty();
    let after_key = written.split_once([':', '：']).filter(|(key, _)| {
        let key: String = key.chars().map(plain).collect();
        shape.has_key(key.trim().trim_start_matches('-').trim_start())
            || key.trim().is_ascii() && written.contains(":\u{A0}")
            || key.trim() == first_word(key.trim()) && key.is_ascii() && written.ends_with('：')
    });
    let content = written.trim_start_matches(is_blank);
    let is_dash = |c: char| plain(c) == "-";
    let item = content.strip_prefix(is_dash).filter(|rest| rest.starts_with(is_blank));
    let item = item.or(content.strip_prefix('-')).unwrap_or(content);
    let value = after_key.map_or(item, |(_, rest)| rest).trim_start_matches(is_blank);
    let value = Span::new(line.end() - value.len(), line.end());
    let before =
        text[line.start()..value.start()].char_indices().map(|(at, c)| (line.start() + at, c));
    let has_marks = text[value.range()].starts_with(['"', '\'', '[', '{', '|', '｜', '［', '>'])
        && content.len() != value.range().len();
    if has_marks { before.chain(outside_strings(text, value)).collect() } else { before.collect() }
}

fn colon(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    let (key, end) = (quote(line.word), line.word_span().end());
    let rest = &lines.text[end..line.span.end()];
    let mark = rest.trim_start_matches(' ');
    if line.has_key || line.word.is_empty() || mark.chars().take(2).any(|c| look_alike(c).is_some())
    {
        return Vec::new();
    }
    // Each guess writes a proper colon in place of all that stands between the key and `value`.
    let guess = |kind, message: String, value: &str| {
        let gap = Span::new(end, line.span.end() - value.len());
        let blamed =
            if kind == GuessKind::AddColon { line.word_span() } else { trimmed(lines.text, gap) };
        Guess::new(kind, blamed, message)
            .edit(gap, if value.is_empty() { ":" } else { ": " })
            .doubted_if(!line.is_known, Doubt::WeakSign)
    };
    let missing =
        guess(GuessKind::AddColon, format!("the colon after the key {key} is missing"), mark);
    let is_apart = |value: &str| {
        value.is_empty() || value.starts_with([' ', '"', '\'', '[', '|']) || starts_block(value)
    };
    // After any other word, a full stop or a comma is part of a sentence.
    let mut marks =
        NOT_COLONS.into_iter().filter(|it| line.is_known || !it.starts_with(['.', ',']));
    if let Some(wrong) = marks.find(|it| mark.starts_with(it)).map(str::trim_end) {
        let value = &mark[wrong.len()..];
        let message =
            format!("YAML has a colon between the key {key} and its value, not `{wrong}`");
        let mistyped = guess(GuessKind::WriteSeparator, message, value.trim_start()).of("a colon");
        return match is_apart(value) {
            // A mark with a space before it and none after it starts the value: `trigger ;body`.
            false if mark.len() < rest.len() => vec![missing],
            false if wrong == ";" && CAUSES.contains(&line.word) => vec![mistyped, missing],
            _ => vec![mistyped],
        };
    }
    if let Some(value) = mark.strip_prefix(':') {
        let message = format!("the colon after {key} needs a space after it");
        let glued = guess(GuessKind::SpaceAfter, message, value.trim_start()).of("colon");
        if mark == rest || is_apart(value) {
            return vec![glued];
        }
        // Many a trigger starts with a colon, but few other values do.
        if line.is_known && !CAUSES.contains(&line.word) {
            return vec![glued, missing];
        }
    }
    // The names of form fields are the author's own, so only what follows shows them to be keys.
    let holds_keys = lines.all.get(index + 1).is_some_and(|next| {
        line.indent > 0 && next.indent > line.column() && (next.is_structure() || next.has_dash)
    });
    if line.is_known || mark.is_empty() && holds_keys { vec![missing] } else { Vec::new() }
}

fn dash(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    let (body, mark) =
        (&lines.text[line.body..line.span.end()], Span::new(line.body, line.body + 1));
    let Some(first) = body.chars().next() else { return Vec::new() };
    let rest = body.strip_prefix(['-', '*', '+', '_']).unwrap_or(body);
    let is_before_key = lines.shape.has_key(first_word(rest.trim_start()));
    let gap = lines.text[line.indentation().end()..line.body].trim_start_matches('-');
    let is_beside_an_item = || {
        let mut beside = lines.all[index.saturating_sub(1)..].iter().take(3);
        !line.has_dash && beside.any(|other| other.has_dash && other.indent == line.indent)
    };
    match first {
        '-' if line.has_dash && (is_before_key || rest.starts_with(' ')) => {
            // Either may be the one too many. The keys below tell which.
            let guess = Guess::new(GuessKind::UndoubleDash, mark, "this item has two dashes");
            let first_dash = Span::new(line.indentation().end(), line.indentation().end() + 1);
            let second = Span::new(line.body, line.span.end() - rest.trim_start().len());
            vec![guess.clone().edit(second, ""), guess.edit(first_dash, " ")]
        }
        '-' if body.starts_with("-- ") => {
            vec![Guess::new(GuessKind::UndoubleDash, mark, "this item has two dashes").write("")]
        }
        '-' if !line.has_dash && !body.starts_with("--") => {
            let message = "the dash of an item needs a space after it";
            let alone = Guess::new(GuessKind::SpaceAfter, mark, message).of("dash").write("- ");
            // Keys that were put in line with the first one must move with it.
            let inner = lines.all[index + 1..].iter().take_while(|it| it.indent > line.indent);
            let with_inner = inner
                .fold(alone.clone(), |guess, it| guess.edit(Span::point(it.span.start()), " "));
            let mut guesses = vec![alone, with_inner];
            if is_before_key {
                let message = format!("no dash belongs before {}", quote(first_word(rest)));
                let stray = Guess::new(GuessKind::RemoveDash, mark, message);
                guesses.extend(["", " "].map(|instead| stray.clone().write(instead)));
            }
            guesses
        }
        _ if line.has_dash && gap.contains('\t') => {
            let message = "a space must follow the dash of an item, not a tab";
            let span = Span::new(line.body - gap.len(), line.body);
            vec![Guess::new(GuessKind::WritePlain, span, message).of("a space").write(" ")]
        }
        '*' | '+' | '_' if is_before_key || rest.starts_with(' ') && is_beside_an_item() => {
            let message = format!("an item starts with a dash, not with `{first}`");
            let dash = if rest.starts_with(' ') { "-" } else { "- " };
            vec![Guess::new(GuessKind::WriteSeparator, mark, message).of("a dash").write(dash)]
        }
        _ => Vec::new(),
    }
}

/// A dash before a key that belongs to the item above.
fn stray_dash(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    if !line.has_dash || !line.is_known {
        return Vec::new();
    }
    let dash = Span::new(line.indentation().end(), line.indentation().end() + 1);
    let message = format!(
        "this dash starts a new item, which cuts {} off from the one above",
        quote(line.word)
    );
    let guess = Guess::new(GuessKind::RemoveDash, dash, message)
        .doubted_if(lines.follows_gap(index), Doubt::WeakSign);
    // Where the dash itself is in line with the keys, its key moves into its place.
    vec![guess.clone().edit(Span::new(dash.start(), line.body), ""), guess.write(" ")]
}

fn second_key(lines: &Lines<'_>, line: &Line<'_>) -> Option<Guess> {
    if !line.has_key {
        return None;
    }
    let mut spaces = outside_strings(lines.text, line.value).filter(|(_, c)| *c == ' ');
    let key = spaces.find_map(|(at, _)| {
        let rest = &lines.text[at + 1..line.span.end()];
        let word = first_word(rest);
        let is_key = rest[word.len()..].starts_with(": ") && lines.shape.has_key(word);
        is_key.then(|| Span::new(at + 1, at + 1 + word.len()))
    })?;
    let value_end = lines.text[..key.start()].trim_end_matches([' ', ',']).len();
    Some(Guess::new_line(lines.text, key, Span::new(value_end, key.start()), line.column()))
}
