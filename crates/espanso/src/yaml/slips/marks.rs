//! Slips in the dash and the colon.

use manifest_core::Span;
use manifest_core::tree::Shape;
use manifest_core::tree::slips::{Guess, Odds, line_end_of, look_alike, outside_strings, trimmed};
use manifest_core::words::quote;

use super::line::{Line, Lines};
use crate::yaml::scalar::first_word;

/// What people put between a key and its value. The longer ones need their space, or they could be the
/// start of a trigger.
const NOT_COLONS: [&str; 9] = ["=> ", "-> ", "== ", ":= ", ":: ", ". ", ", ", "=", ";"];

pub(super) fn guesses(lines: &Lines<'_>) -> Vec<Guess> {
    let of_line = |(index, distance): (usize, usize)| {
        let line = &lines.all[index];
        let guesses = [colon(lines, line), dash(lines, line), second_key(lines, line)];
        guesses
            .into_iter()
            .flatten()
            .filter(|_| !line.is_in_block)
            .map(move |it| it.doubted(distance.min(1)))
    };
    lines.suspects().into_iter().flat_map(of_line).collect()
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
    });
    let content = written.trim_start_matches(is_blank);
    let item = content.strip_prefix('-').unwrap_or(content);
    let value = after_key.map_or(item, |(_, rest)| rest).trim_start_matches(is_blank);
    let value = Span::new(line.end() - value.len(), line.end());
    let before =
        text[line.start()..value.start()].char_indices().map(|(at, c)| (line.start() + at, c));
    let has_marks = text[value.range()].starts_with(['"', '\'', '[', '{', '|', '｜', '［', '>'])
        && content.len() != value.range().len();
    before.chain(outside_strings(text, value).filter(|_| has_marks)).collect()
}

fn colon(lines: &Lines<'_>, line: &Line<'_>) -> Option<Guess> {
    let (key, end) = (quote(line.word), line.body + line.word.len());
    let rest = Some(&lines.text[end..line.span.end()])
        .filter(|_| !line.has_key && !line.word.is_empty())?;
    let mark = rest.trim_start_matches(' ');
    // After any other word, a full stop or a comma is part of a sentence.
    let mut marks =
        NOT_COLONS.into_iter().filter(|it| line.is_known || !it.starts_with(['.', ',']));
    let wrong = marks.find(|it| mark.starts_with(it)).map(str::trim_end);
    let value = mark.get(wrong.map_or(1, str::len)..).unwrap_or_default().trim_start_matches(' ');
    let (gap, proper) =
        (Span::new(end, line.span.end() - value.len()), if value.is_empty() { ":" } else { ": " });
    let (odds, span) =
        (if line.is_known { Odds::Likely } else { Odds::Plausible }, trimmed(lines.text, gap));
    // The names of form fields are the author's own, so only what follows shows them to be keys.
    let holds_keys = || {
        let next = lines.all.iter().find(|other| other.span > line.span);
        line.indent > 0 && next.is_some_and(|it| it.is_structure() && it.indent > line.column())
    };
    Some(match wrong {
        _ if mark.chars().take(2).any(|c| look_alike(c).is_some()) => return None,
        Some(wrong) => {
            let message =
                format!("YAML has a colon between the key {key} and its value, not `{wrong}`");
            Guess::new(odds, span, message, "Write a colon").edit(gap, proper)
        }
        _ if rest.starts_with(':') || mark.starts_with(':') && value.starts_with(['"', '\'']) => {
            let message = format!("the colon after {key} needs a space after it");
            Guess::new(odds, span, message, "Add a space after the colon").edit(gap, proper)
        }
        _ if line.is_known || mark.is_empty() && holds_keys() => {
            let message = format!("the colon after the key {key} is missing");
            let gap = Span::new(end, line.span.end() - mark.len());
            Guess::new(odds, Span::new(line.body, end), message, "Add a colon")
                .edit(gap, if mark.is_empty() { ":" } else { ": " })
        }
        _ => return None,
    })
}

fn dash(lines: &Lines<'_>, line: &Line<'_>) -> Option<Guess> {
    let (body, mark) =
        (&lines.text[line.body..line.span.end()], Span::new(line.body, line.body + 1));
    let rest = body.strip_prefix(['-', '*', '+', '_']).unwrap_or(body);
    let is_before_key = lines.shape.has_key(first_word(rest.trim_start()));
    let gap = lines.text[line.indentation().end()..line.body].trim_start_matches('-');
    let guess = |span, message: String, title| Guess::new(Odds::Likely, span, message, title);
    Some(match body.chars().next()? {
        '-' if line.has_dash || body.starts_with("-- ") => {
            let doubled = Span::new(
                line.body,
                line.span.end() - rest.trim_start_matches(|c| line.has_dash && c == ' ').len(),
            );
            guess(mark, "this item has two dashes".to_owned(), "Remove one dash").edit(doubled, "")
        }
        '-' if !body.starts_with("---") => {
            let message = "the dash of an item needs a space after it".to_owned();
            // Keys that were put in line with the first one must move with it.
            let inner = lines.all.iter().skip_while(|other| other.span <= line.span);
            let inner = Vec::from_iter(inner.take_while(|other| other.indent > line.indent));
            let is_lined_up = inner.first().is_some_and(|next| next.indent == line.indent + 1);
            let moved = inner.into_iter().filter(|_| is_lined_up);
            let first = guess(mark, message, "Add a space after the dash").write("- ");
            moved.fold(first, |guess, line| guess.edit(Span::point(line.span.start()), " "))
        }
        _ if line.has_dash && gap.contains('\t') => {
            let message = "a space must follow the dash of an item, not a tab".to_owned();
            guess(Span::new(line.body - gap.len(), line.body), message, "Write a space").write(" ")
        }
        wrong @ ('*' | '+' | '_') if is_before_key => {
            guess(mark, format!("an item starts with a dash, not with `{wrong}`"), "Write a dash")
                .write("-")
        }
        _ if line.has_dash && line.is_structure() => {
            let dash = Span::new(line.indentation().end(), line.indentation().end() + 1);
            let message = format!(
                "this dash starts a new item, which cuts {} off from the one above",
                quote(line.word)
            );
            let guess = guess(dash, message, "Remove the dash").doubted(1);
            let is_outer = |other: &&Line<'_>| other.span < line.span && other.indent < line.indent;
            // Where the dash itself is in line with the keys, its key moves into its place.
            match lines.all.iter().rfind(is_outer).is_some_and(|it| it.column() == line.indent) {
                true => guess.edit(Span::new(dash.start(), line.body), ""),
                false => guess.write(" "),
            }
        }
        _ => return None,
    })
}

fn second_key(lines: &Lines<'_>, line: &Line<'_>) -> Option<Guess> {
    let mut spaces =
        outside_strings(lines.text, line.value).filter(|(_, c)| *c == ' ' && line.has_key);
    let (space, key) = spaces.find_map(|(at, _)| {
        let rest = &lines.text[at + 1..line.span.end()];
        let word = first_word(rest);
        (rest[word.len()..].starts_with(": ") && lines.shape.has_key(word)).then_some((at, word))
    })?;
    let value_end = lines.text[..space].trim_end_matches([' ', ',']).len();
    let line_end = line_end_of(lines.text);
    let message = format!("the key {} must start a line of its own", quote(key));
    let guess = Guess::new(
        Odds::Plausible,
        Span::new(space + 1, space + 1 + key.len()),
        message,
        "Start a new line",
    );
    Some(
        guess.edit(
            Span::new(value_end, space + 1),
            format!("{line_end}{}", " ".repeat(line.column())),
        ),
    )
}
