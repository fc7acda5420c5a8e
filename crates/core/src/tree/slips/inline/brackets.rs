//! Brackets that are missing, doubled, mistyped or inside a string.

use super::near::Near;
use crate::Span;
use crate::tree::reader::Syntax;
use crate::tree::slips::guess::Guess;
use crate::tree::slips::kind::{Doubt, GuessKind};
use crate::tree::slips::lines::{
    code_end, line_around, lines_before, lines_from, outside_strings, trimmed,
};
use crate::words::quote;

const PAIRS: [(&str, &str); 2] = [("[", "]"), ("{", "}")];

pub(super) fn guesses(near: &Near<'_>) -> Vec<Guess> {
    let mut guesses = unclosed(near);
    guesses.extend(near.starts().into_iter().flat_map(|start| unopened(near, start)));
    if near.syntax != Syntax::Yaml {
        guesses.extend(unopened_block(near));
        guesses.extend(opened_above(near));
        guesses.extend(opened_within_line(near));
    }
    guesses.extend(wrong_character(near));
    guesses
}

/// A closing bracket that is missing before the fault, or at the end of its line or the one above.
fn unclosed(near: &Near<'_>) -> Vec<Guess> {
    let text = near.text;
    let before_comma = |(span, c): (Span, char)| if c == ',' { span.start() } else { span.end() };
    let above = near.previous(near.line.start());
    // In TOML a comma there may be the last of a list, and not the one between two entries.
    let after_comma =
        if near.syntax == Syntax::Toml { above.map(|(span, _)| span.end()) } else { None };
    let ends = [near.previous(near.at), above].map(|last| last.map(before_comma));
    let places = [after_comma, ends[0], ends[1], Some(code_end(text, near.line))];
    let mut guesses = Vec::new();
    for at in places.into_iter().flatten().filter(|at| *at > 0) {
        // In YAML, a bracket straight after a colon would become a part of the key.
        if near.syntax == Syntax::Yaml && text[..at].ends_with(':') {
            continue;
        }
        let last = Span::new(text.floor_char_boundary(at - 1), at);
        for (open, close) in PAIRS {
            // Before TOML 1.1, no comma may stand before a closing brace.
            if close == "}" && text[..at].ends_with(',') {
                continue;
            }
            let guess = closing(last, close);
            // JSON allows no comma before the bracket that follows, so this one takes its place.
            let rest = text[at..].strip_prefix(',').map(str::trim_start);
            let has_last_comma =
                near.syntax == Syntax::Json && rest.is_some_and(|it| it.starts_with([']', '}']));
            guesses.push(guess.edit(Span::new(at, at + usize::from(has_last_comma)), close));
            guesses.extend(inside_quotes(text, at, open, close));
        }
    }
    guesses
}

/// `"b]"`, which ends at `end`, for `"b"]`.
fn inside_quotes(text: &str, end: usize, open: &str, close: &str) -> Option<Guess> {
    let line = &text[line_around(text, end).start()..end];
    let mark = line.chars().next_back().filter(|c| "\"'".contains(*c))?;
    let (_, inside) = line[..line.len() - 1].strip_suffix(close)?.rsplit_once(mark)?;
    let message = format!("the closing bracket `{close}` is inside the quotes");
    let guess =
        Guess::new(GuessKind::MoveOutOfQuotes, Span::new(end - 2, end), message).of("bracket");
    (!inside.contains(open)).then(|| guess.write(format!("{mark}{close}")))
}

/// An opening bracket that is missing or doubled at `start`.
fn unopened(near: &Near<'_>, start: usize) -> Vec<Guess> {
    let (text, end) = (near.text, code_end(near.text, near.line));
    let first = Span::new(start, text.ceil_char_boundary(start + 1));
    let mut guesses = Vec::new();
    // At the start of a line, two brackets are more likely a header that lacks its last one.
    if start > near.line.start() && ["[[", "{{"].iter().any(|it| text[start..].starts_with(it)) {
        guesses.push(doubled(text, start));
    }
    let count = |mark: &str| text[near.line.range()].matches(mark).count();
    for (open, close) in PAIRS {
        // In `[ name = "a" }`, the bracket that closes shows which one should open.
        if text[start..].starts_with(['[', '{', '(']) && count(open) < count(close) {
            let wrong = quote(&text[first.range()]);
            let message = format!("the bracket `{open}` belongs here, not {wrong}");
            guesses.push(Guess::new(GuessKind::WriteBracket, first, message).of(open).write(open));
        }
        if near.syntax == Syntax::Json || count(open) < count(close) {
            let message = format!("an opening bracket `{open}` is missing before this");
            let guess = Guess::new(GuessKind::OpenBracket, first, message).of(open);
            guesses.push(guess.edit(Span::point(start), open));
        }
    }
    let values = text.get(start..end).unwrap_or_default().trim_end_matches(',');
    if values.starts_with(['"', '\'']) && (values.contains("\",") || values.contains("',")) {
        let span = Span::new(start, start + values.len());
        let guess =
            Guess::new(GuessKind::AddBrackets, span, "a list of values needs square brackets");
        guesses.push(guess.edit(Span::point(start), "[").edit(Span::point(span.end()), "]"));
    }
    guesses
}

/// A list or table of several lines that is closed, but whose key has no bracket after it.
fn unopened_block(near: &Near<'_>) -> Option<Guess> {
    const LONGEST: usize = 50;
    let code = |line: Span| &near.text[line.start()..code_end(near.text, line)];
    let mut above = [near.line].into_iter().chain(lines_before(near.text, near.at).take(LONGEST));
    let key = above.find(|line| code(*line).ends_with([':', '=']))?;
    let mut below = lines_from(near.text, key.start()).skip(1).take(LONGEST).map(code);
    let next =
        below.find(|it| it.ends_with(['[', '{']) || it.trim_start().starts_with([']', '}']))?;
    let open = match next.trim_start().chars().next()? {
        ']' => '[',
        '}' => '{',
        _ => return None,
    };
    let end = code_end(near.text, key);
    let message = format!("an opening bracket `{open}` is missing after this");
    let guess = Guess::new(GuessKind::OpenBracket, Span::new(end - 1, end), message).of(open);
    Some(guess.edit(Span::point(end), format!(" {open}")))
}

/// A bracket that ends an earlier line, and is doubled or is not closed where its indented lines end.
/// A parser notices either only much later.
fn opened_above(near: &Near<'_>) -> Vec<Guess> {
    const LONGEST: usize = 200;
    let text = near.text;
    let code = |line: Span| text[line.start()..code_end(text, line)].trim_start();
    let indent = |line: Span| trimmed(text, line).start() - line.start();
    let mut guesses = Vec::new();
    for line in [near.line].into_iter().chain(lines_before(text, near.at).take(LONGEST)) {
        if let Some(at) = code(line).find(" [[")
            && !code(line).contains("]]")
        {
            let start = trimmed(text, line).start() + at + 1;
            guesses.push(doubled(text, start));
        }
        let Some((_, close)) = PAIRS.into_iter().find(|(open, _)| code(line).ends_with(open))
        else {
            continue;
        };
        if code(line).ends_with("{{") {
            guesses.push(doubled(text, code_end(text, line) - 1));
        }
        let mut below = lines_from(text, line.start()).skip(1).filter(|it| !code(*it).is_empty());
        let is_indented = below.next().is_some_and(|first| indent(first) > indent(line));
        let after = below.take(LONGEST).find(|later| indent(*later) <= indent(line));
        if let Some(after) = after.filter(|it| is_indented && !code(*it).starts_with(close))
            && let Some((last, character)) = near.previous(after.start())
            && after.start() <= near.at
        {
            let is_between = character == ',' && (near.syntax == Syntax::Json || close == "}");
            let at = if is_between { last.start() } else { last.end() };
            guesses.push(closing(last, close).edit(Span::point(at), close));
        }
    }
    guesses
}

/// A table that opens in the middle of a line, and may have ended at any comma after that:
/// `{"a": {"b": 1, "c": 2}` can lack its brace after `1` as well as after `2`.
fn opened_within_line(near: &Near<'_>) -> Vec<Guess> {
    const LONGEST: usize = 200;
    const MOST_PLACES: usize = 12;
    let text = near.text;
    let mut guesses = Vec::new();
    for line in [near.line].into_iter().chain(lines_before(text, near.at).take(LONGEST)) {
        let (mut open, mut commas) = (Vec::new(), Vec::new());
        for (at, mark) in outside_strings(text, line) {
            match mark {
                '{' | '[' => open.push(mark),
                '}' | ']' => _ = open.pop(),
                ',' if open.last() == Some(&'{') => commas.push(at),
                _ => {}
            }
        }
        // Its author put the entries of this line together, so the table takes them all.
        if let Some(&last) = commas.last()
            && last + 1 == code_end(text, line)
        {
            commas = vec![last];
        }
        if open.contains(&'{') {
            for at in commas.into_iter().take(MOST_PLACES.saturating_sub(guesses.len())) {
                let Some((last, _)) = near.previous(at) else { continue };
                guesses.push(closing(last, "}").edit(Span::point(last.end()), "}"));
            }
        }
    }
    guesses
}

fn doubled(text: &str, at: usize) -> Guess {
    let message = format!("the bracket `{}` is doubled", &text[at..=at]);
    Guess::new(GuessKind::RemoveDoubled, Span::new(at, at + 1), message).write("")
}

fn closing(last: Span, close: &str) -> Guess {
    let message = format!("a closing bracket `{close}` is missing after this");
    Guess::new(GuessKind::CloseBracket, last, message).of(close)
}

/// One mark that is too many, or stands for a bracket or a comma.
fn wrong_character(near: &Near<'_>) -> Vec<Guess> {
    let Some((span, character)) = near.own() else { return Vec::new() };
    let (before, after) = (&near.text[..span.start()], &near.text[span.end()..]);
    let is_bracket = "()[]{}".contains(character);
    // A mark that touches a word is part of it, as the colon is of `:sig` and of `key:`.
    let touches_word =
        before.ends_with(char::is_alphanumeric) || after.starts_with(char::is_alphanumeric);
    if character.is_alphanumeric() || "\"'".contains(character) || touches_word && !is_bracket {
        return Vec::new();
    }
    let shown = quote(character.to_string());
    let mut guesses = vec![
        match is_bracket && before.ends_with(character) {
            true => Guess::new(
                GuessKind::RemoveDoubled,
                span,
                format!("the bracket {shown} is doubled"),
            )
            .doubted(Doubt::Rarer),
            false => {
                Guess::new(GuessKind::RemoveMark, span, format!("{shown} does not belong here"))
            }
        }
        .write(""),
    ];
    if !is_bracket && near.syntax == Syntax::Yaml {
        return guesses;
    }
    for right in ["]", "}", "[", "{", ","] {
        let name = if right == "," { "comma" } else { "bracket" };
        let kind =
            if is_bracket && right != "," { GuessKind::WriteBracket } else { GuessKind::WriteMark };
        let message = format!("the {name} `{right}` belongs here, not {shown}");
        guesses.push(Guess::new(kind, span, message).of(right).write(right));
    }
    guesses
}
