//! Slips in how a value is quoted, or put in brackets.

use manifest_core::Span;
use manifest_core::fix::Edit;
use manifest_core::tree::Syntax;
use manifest_core::tree::slips::{
    Content, Doubt, Guess, GuessKind, inline_guesses, is_curly_quote, quoted, requote, trimmed,
    whole_strings,
};
use manifest_core::words::quote;

use super::blocks::{mark_beside_bar, text_beside_bar};
use super::line::Line;
use super::lines::Lines;
use crate::keys::EFFECTS;
use crate::yaml::verdict::is_printable;

pub(super) fn guesses(lines: &Lines<'_>, offset: usize) -> Vec<Guess> {
    let Some(own) = lines.all.get(lines.own) else { return Vec::new() };
    // An open quote takes in every line up to the next quote, and only there does the parser stop.
    let is_open = |index: &usize| lines.open_quote(&lines.all[*index]).is_some();
    let open = (0..lines.own).rev().filter(is_open).take(2);
    let mut indices: Vec<_> =
        lines.suspects().into_iter().map(|(index, _)| index).chain(open).collect();
    indices.sort_unstable();
    indices.dedup();
    let mut guesses = Vec::from_iter(indices.into_iter().flat_map(|index| of_value(lines, index)));
    guesses.extend(control_character(lines.text, offset));

    let has_marks = lines.slice(own.value).starts_with(['"', '\'', '[', '{', ']', '}', '/', ';']);
    let is_continued = lines.all[..lines.own].last().is_some_and(|above| {
        lines.slice(above.value).starts_with(['[', '{']) || lines.slice(above.value).ends_with(',')
    });
    if own.header.is_none() && (has_marks || is_continued) {
        guesses.extend(inline(lines, own, offset));
        guesses.extend(comma_before_key(lines, own, offset));
    }
    guesses
}

/// `{type: date params: {}}`. YAML takes `params` for more text, and stops at its colon.
fn comma_before_key(lines: &Lines<'_>, line: &Line<'_>, offset: usize) -> Option<Guess> {
    let (before, word) = lines.text.get(line.span.start()..offset)?.rsplit_once(' ')?;
    let value = before.trim_end();
    let is_key = lines.text[offset..].starts_with(':') && lines.shape.has_key(word);
    if !is_key || !value.contains(": ") || value.ends_with([',', ':', '{']) {
        return None;
    }
    let message = format!("the comma before the key {} is missing", quote(word));
    let guess = Guess::new(GuessKind::AddComma, Span::new(offset - word.len(), offset), message);
    Some(guess.edit(Span::point(line.span.start() + value.len()), ",").only_for_faults())
}

/// The guesses that TOML and JSON have too, about `offset` in `line`.
fn inline(lines: &Lines<'_>, line: &Line<'_>, offset: usize) -> Vec<Guess> {
    let mut guesses = inline_guesses(lines.text, offset, Syntax::Yaml);
    if EFFECTS.contains(&line.word) || line.word == "trigger" {
        guesses.retain(|guess| guess.kind() != GuessKind::AddBrackets);
    }
    guesses.into_iter().map(|guess| guess.doubted(Doubt::Rarer).only_for_faults()).collect()
}

fn of_value(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    let has_value = line.has_key || line.has_dash && !line.is_known;
    if !has_value || line.header.is_some() || lines.opens_block(line) {
        return Vec::new();
    }
    let written = lines.slice(line.value);
    let mut guesses = as_text(lines, index);
    // Brackets with several items in them were meant as a list, even where none belongs.
    if written.starts_with(['[', '{']) && written.contains([',', '"', '\'', ':']) {
        for guess in &mut guesses {
            if guess.kind() == GuessKind::AddQuotes {
                *guess = guess.clone().doubted(Doubt::LooksOtherwise).only_for_faults();
            }
        }
        // The parser notices an open bracket only on a later line.
        let count = |marks: [char; 2]| written.matches(marks).count();
        if count(['[', '{']) > count([']', '}']) || written.ends_with(['"', '\'']) {
            guesses.extend(inline(lines, line, line.value.start()));
        }
    }
    guesses.extend(braces_for_a_list(lines, line).into_iter().chain(several_triggers(lines, line)));
    guesses.extend(unopened_item(lines, line).into_iter().chain(hashtags(lines, line)));
    match text_beside_bar(lines, index) {
        // Alone on its line, `> text` is more often a quotation.
        Some(bar) if written.starts_with('>') => guesses.push(bar.doubted(Doubt::Rarer)),
        Some(bar) => guesses = vec![bar],
        None => guesses.extend(mark_beside_bar(lines, index)),
    }
    guesses
}

/// The readings of the value at `index` as one text, for each place where that may end.
fn as_text(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let (text, line) = (lines.text, &lines.all[index]);
    let (written, start) = (lines.slice(line.value), line.value.start());
    let content = if line.word == "regex" { Content::Pattern } else { Content::Text };
    let up_to = |end| requote(text, trimmed(text, Span::new(start, end)), Syntax::Yaml, content);
    let closing = |kind: GuessKind| {
        move |guess: Guess| {
            if guess.kind() == GuessKind::CloseQuote { guess.called(kind) } else { guess }
        }
    };
    let mut guesses = up_to(line.value.end());
    let after_quote = written.rfind("\" #").or(written.rfind("' #")).map(|at| at + 1);
    if let Some(comment) = written.rfind(" # ").or(after_quote) {
        let is_quoted = written.starts_with(|c| "\"'".contains(c) || is_curly_quote(c));
        guesses = guesses.into_iter().map(|it| it.doubted_if(!is_quoted, Doubt::Rarer)).collect();
        guesses
            .extend(up_to(start + comment).into_iter().map(closing(GuessKind::CloseBeforeComment)));
    }
    if lines.open_quote(line).is_none() {
        return guesses;
    }
    // The trigger `btw ` is not `btw`.
    if text[line.value.end()..].starts_with(' ') {
        let spaced = requote(text, Span::new(start, line.span.end()), Syntax::Yaml, content);
        let spaced = spaced.into_iter().filter(|guess| guess.kind() == GuessKind::CloseQuote);
        let closes = guesses.iter().any(|guess| guess.kind() == GuessKind::CloseQuote);
        if closes || written.len() == 1 {
            guesses.extend(spaced.map(closing(GuessKind::CloseAfterSpace)));
        }
    }
    let continues = |later: &&Line<'_>| {
        !later.is_structure() && (later.indent > line.column() || !later.has_key && !later.has_dash)
    };
    if let Some(last) = lines.all[index + 1..].iter().take_while(continues).last() {
        guesses.extend(up_to(last.span.end()));
    }
    guesses
}

/// `triggers: {":a", ":b"}`
fn braces_for_a_list(lines: &Lines<'_>, line: &Line<'_>) -> Option<Guess> {
    let inside = lines.slice(line.value).strip_prefix('{')?.strip_suffix('}')?;
    let (start, end) = (line.value.start(), line.value.end());
    let message = format!("the list {} needs square brackets, not braces", quote(line.word));
    let guess = Guess::new(GuessKind::SquareBrackets, line.value, message)
        .edit(Span::new(start, start + 1), "[")
        .edit(Span::new(end - 1, end), "]");
    (!inside.starts_with('{') && !inside.contains(": ")).then_some(guess)
}

/// `triggers: [#a, #b]`, in which the first `#` starts a comment that hides the closing bracket.
fn hashtags(lines: &Lines<'_>, line: &Line<'_>) -> Option<Guess> {
    let inside = lines.slice(line.value).strip_prefix('[')?.strip_suffix(']')?;
    let strings = whole_strings(lines.text, line.value, Syntax::Yaml);
    let (mut start, mut edits, mut first) = (line.value.start() + 1, Vec::new(), None);
    for part in inside.split(',') {
        let item = trimmed(lines.text, Span::new(start, start + part.len()));
        start += part.len() + 1;
        let written = lines.slice(item);
        let is_in_string = strings.iter().any(|it| it.span().range().contains(&item.start()));
        if written.starts_with('#') && !written.starts_with("# ") && !is_in_string {
            first.get_or_insert(item);
            let closing = written.chars().next_back().filter(|c| "\"'".contains(*c));
            let text = closing
                .map_or_else(|| quoted(written, Syntax::Yaml), |it| format!("{it}{written}"));
            edits.push(Edit { span: item, text });
        }
    }
    let message = format!(
        "the item {} needs quotes, or its `#` starts a comment",
        quote(lines.slice(first?))
    );
    Some(Guess::new(GuessKind::AddQuotes, first?, message).edits(edits).only_for_faults())
}

/// `- trigger: ":a", replace: "b"}`
fn unopened_item(lines: &Lines<'_>, line: &Line<'_>) -> Option<Guess> {
    let written = lines.slice(line.value);
    let has_spare_brace = written.matches('}').count() > written.matches('{').count();
    if !(line.has_dash && line.has_key && has_spare_brace && written.contains(',')) {
        return None;
    }
    let key = line.word_span();
    let guess =
        Guess::new(GuessKind::OpenBracket, key, "an opening bracket `{` is missing before this");
    Some(guess.of("{").edit(Span::point(key.start()), "{").only_for_faults())
}

/// `trigger: ":a", ":b"`
fn several_triggers(lines: &Lines<'_>, line: &Line<'_>) -> Option<Guess> {
    let strings = whole_strings(lines.text, line.value, Syntax::Yaml);
    let ([first, .., last], "trigger") = (&strings[..], line.word) else { return None };
    let list = Span::new(first.span().start(), last.span().end());
    let message = "several triggers go in square brackets, under `triggers`";
    let guess = Guess::new(GuessKind::ListUnder, list, message)
        .of("triggers")
        .edit(line.word_span(), "triggers")
        .edit(Span::point(list.start()), "[")
        .edit(Span::point(list.end()), "]");
    (list.start() == line.value.start()).then_some(guess)
}

fn control_character(text: &str, offset: usize) -> Option<Guess> {
    let character = text.get(offset..)?.chars().next().filter(|c| !is_printable(*c))?;
    let message =
        format!("YAML cannot hold the control character {}", quote(character.to_string()));
    // A crash can leave a long run of zeros in a file, and that is one slip.
    let end = text.len() - text[offset..].trim_start_matches(|c| !is_printable(c)).len();
    let guess = Guess::new(GuessKind::RemoveInvisible, Span::new(offset, end), message);
    Some(guess.of("control character").write("").doubted(Doubt::WeakSign))
}
