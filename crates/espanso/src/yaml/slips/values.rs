//! Slips in how a value is quoted.

use manifest_core::Span;
use manifest_core::tree::Syntax;
use manifest_core::tree::slips::{
    Guess, Odds, code_end, inline_guesses, is_curly_quote, line_end_of, requote, trimmed,
};
use manifest_core::words::quote;

use super::line::{Line, Lines};
use crate::yaml::verdict::is_printable;

pub(super) fn guesses(lines: &Lines<'_>, offset: usize) -> Vec<Guess> {
    let Some(own) = lines.all.get(lines.own) else { return Vec::new() };
    // An open quote takes in every line up to the next quote, and only there does the parser stop.
    let open = (0..lines.own).rev().filter(|index| is_open(lines, &lines.all[*index])).take(2);
    let mut indices: Vec<_> =
        lines.suspects().into_iter().map(|(index, _)| index).chain(open).collect();
    indices.sort_unstable();
    indices.dedup();
    let mut guesses: Vec<_> =
        indices.into_iter().flat_map(|index| of_value(lines, index)).collect();
    guesses.extend(control_character(lines.text, offset));

    let has_marks = |line: &Line<'_>| {
        lines.slice(line.value).starts_with(['"', '\'', '[', '{', ']', '}', '/', ';'])
    };
    let above = lines.own.checked_sub(1).map(|index| &lines.all[index]);
    let is_continued = above.is_some_and(|line| {
        lines.slice(line.value).starts_with(['[', '{']) || lines.slice(line.value).ends_with(',')
    });
    if !own.is_in_block && (has_marks(own) || is_continued) {
        guesses.extend(
            inline_guesses(lines.text, offset, Syntax::Yaml)
                .into_iter()
                .map(|guess| guess.doubted(1).only_for_faults()),
        );
    }
    guesses
}

/// Whether the value of `line` starts with a quote that the line does not seem to close.
fn is_open(lines: &Lines<'_>, line: &Line<'_>) -> bool {
    let value = &lines.text[line.value.start()..code_end(lines.text, line.value)];
    let Some(mark) = value.chars().next().filter(|c| "\"'".contains(*c) && !line.is_in_block)
    else {
        return false;
    };
    value.ends_with("\\\"") || value.matches(mark).count() % 2 == 1
}

fn of_value(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let (text, line) = (lines.text, &lines.all[index]);
    let written = lines.slice(line.value);
    if line.is_in_block
        || lines.opens_block(line)
        || !(line.has_key || line.has_dash && !line.is_known)
    {
        return Vec::new();
    }
    let is_quoted = written.starts_with(|c| "\"'".contains(c) || is_curly_quote(c));
    let up_to =
        |end| requote(text, trimmed(text, Span::new(line.value.start(), end)), Syntax::Yaml);
    let mut guesses = Vec::new();
    match written
        .rfind(" # ")
        .or_else(|| written.rfind("\" #").or(written.rfind("' #")).map(|at| at + 1))
    {
        Some(comment) => {
            guesses.extend(up_to(line.value.start() + comment));
            guesses.extend(
                up_to(line.value.end())
                    .into_iter()
                    .map(|guess| guess.doubted(usize::from(!is_quoted))),
            );
        }
        None => guesses.extend(up_to(line.value.end())),
    }
    let continues = |later: &&Line<'_>| {
        !later.is_structure() && (later.indent > line.column() || !later.has_key && !later.has_dash)
    };
    if let Some(last) =
        lines.all[index + 1..].iter().take_while(continues).last().filter(|_| is_open(lines, line))
    {
        guesses.extend(up_to(last.span.end()));
    }
    // Brackets with several items in them were meant as a list, even where none belongs.
    if written.starts_with(['[', '{']) && written.contains([',', '"', '\'', ':']) {
        // The parser notices an open bracket only on a later line.
        if written.matches('[').count() > written.matches(']').count() {
            let inline = inline_guesses(text, line.value.start(), Syntax::Yaml);
            guesses.extend(inline.into_iter().map(|guess| guess.doubted(1)));
        }
        guesses = guesses.into_iter().map(Guess::only_for_faults).collect();
    }
    match text_beside_bar(lines, line) {
        // Alone on its line, `> text` is more often a quotation.
        Some(bar) if written.starts_with('>') => guesses.push(bar.doubted(1)),
        Some(bar) => guesses = vec![bar],
        None => guesses.extend(mark_beside_bar(lines, index)),
    }
    guesses
}

/// `replace: ||`, with the text below it.
fn mark_beside_bar(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = &lines.all[index];
    lines.all.get(index + 1).filter(|next| next.indent > line.column())?;
    let stray = lines.slice(line.value).strip_prefix(['|', '>']).filter(|rest| rest.len() == 1)?;
    let span = Span::new(line.value.end() - 1, line.value.end());
    let message = format!("{} does not belong after the mark that starts block text", quote(stray));
    Some(Guess::new(Odds::Likely, span, message, "Remove it").write(""))
}

/// `replace: | Hello`
fn text_beside_bar(lines: &Lines<'_>, line: &Line<'_>) -> Option<Guess> {
    let written = lines.slice(line.value);
    let (mark, rest) = written
        .split_once(' ')
        .filter(|(mark, rest)| ["|", "|-", ">", ">-"].contains(mark) && !rest.contains('|'))?;
    let gap =
        Span::new(line.value.start() + mark.len(), line.value.end() - rest.trim_start().len());
    let line_end = line_end_of(lines.text);
    let next = lines
        .all
        .iter()
        .find(|other| other.span > line.span)
        .filter(|next| next.indent > line.column());
    let indent = " ".repeat(next.map_or(line.column() + 2, |next| next.indent));
    let message = format!("the text after `{mark}` must start on the next line");
    let guess = Guess::new(
        Odds::Likely,
        Span::new(line.value.start(), gap.start()),
        message,
        "Move the text to the next line",
    );
    Some(guess.edit(gap, format!("{line_end}{indent}")))
}

fn control_character(text: &str, offset: usize) -> Option<Guess> {
    let character = text.get(offset..)?.chars().next().filter(|c| !is_printable(*c))?;
    let message =
        format!("YAML cannot hold the control character {}", quote(character.to_string()));
    // A crash can leave a long run of zeros in a file, and that is one slip.
    let span = Span::new(
        offset,
        text.len() - text[offset..].trim_start_matches(|c| !is_printable(c)).len(),
    );
    Some(Guess::new(Odds::Plausible, span, message, "Remove the control character").write(""))
}
