//! Text that is meant for people, but is not marked as a comment of the file's language.

use super::guess::Guess;
use super::kind::GuessKind;
use super::lines::{after_line, line_around, lines_from, outside_strings, trimmed};
use crate::Span;
use crate::tree::reader::Syntax;
use crate::words::quote;

/// Other languages start a comment with these. The first three may follow a value too.
const COMMENT_MARKS: [&str; 5] = ["//", "/*", "#", ";", "--"];

/// A comment of another language on `line`, where a parser stopped at `offset`.
pub(super) fn foreign_comment(
    text: &str,
    line: Span,
    offset: usize,
    syntax: Syntax,
) -> Option<Guess> {
    let first = trimmed(text, line).start();
    let mark_at = |at: usize| {
        let marks = if at == first { &COMMENT_MARKS[..] } else { &COMMENT_MARKS[..3] };
        // The `//` of `https://` starts no comment.
        if text[..at].ends_with(':') {
            return None;
        }
        marks.iter().find(|mark| text[at..].starts_with(**mark)).map(|mark| (at, *mark))
    };
    let (start, mark) =
        outside_strings(text, line).map(|(at, _)| at).chain([offset]).find_map(mark_at)?;
    let close = if mark == "/*" { text[start..].find("*/") } else { None };
    let comment = Span::new(start, close.map_or(line.end(), |at| start + at + 2));
    let span = Span::new(start, start + mark.len());
    if syntax == Syntax::Json {
        let is_alone = start == first && comment.end() >= line.end();
        let gone = match is_alone {
            true => Span::new(line.start(), after_line(text, line_around(text, comment.end()))),
            false => Span::new(text[..start].trim_end_matches([' ', '\t']).len(), comment.end()),
        };
        let guess = Guess::new(GuessKind::RemoveWords, span, "JSON has no comments").of("comment");
        return Some(guess.edit(gone, ""));
    }
    let message = format!("a comment in {} starts with `#`, not with `{mark}`", syntax.name());
    let guess = Guess::new(GuessKind::WriteCommentMark, span, message).write("#");
    let later = lines_from(text, start).skip(1).take_while(|line| line.start() < comment.end());
    (mark != "#")
        .then(|| later.fold(guess, |guess, line| guess.edit(Span::point(line.start()), "# ")))
}

/// Makes a comment of `line`, if it is a heading, a sentence or a comment of another language.
pub fn remark(text: &str, line: Span, syntax: Syntax) -> Option<Guess> {
    let span = trimmed(text, line);
    let written = &text[span.range()];
    if COMMENT_MARKS.iter().any(|mark| written.starts_with(mark)) && !written.starts_with("---") {
        return foreign_comment(text, line, span.start(), syntax);
    }
    let message = format!("the line {} has no key, and is not marked as a comment", quote(written));
    let guess = Guess::new(GuessKind::MakeComment, span, message);
    is_prose(written).then(|| guess.edit(Span::point(span.start()), "# "))
}

/// Words before or after the braces of a JSON file, if `line` holds some of them.
pub(super) fn words_around_json(text: &str, line: Span) -> Option<Guess> {
    let is_remark = |line: &Span| {
        let written = text[line.range()].trim();
        written.is_empty() || is_prose(written)
    };
    let end = lines_from(text, line.start()).find(|line| !is_remark(line));
    let end = end.map_or(text.len(), |line| line.start());
    let (before, after) = (text[..line.start()].trim_end(), text[end..].trim_start());
    let place = match (before.chars().next_back(), after.chars().next()) {
        (None, Some('{')) => "before the opening",
        (Some('}'), None) => "after the closing",
        _ => return None,
    };
    let span = trimmed(text, line);
    let message = format!("the text {} stands {place} brace", quote(&text[span.range()]));
    let guess = Guess::new(GuessKind::RemoveWords, span, message).of("text");
    (end > line.start()).then(|| guess.edit(Span::new(line.start(), end), ""))
}

/// Whether `line` has words, and none of the marks of a key or a value.
fn is_prose(line: &str) -> bool {
    let is_framed_heading = line.starts_with('=') && line.ends_with('=');
    line.contains(char::is_alphabetic)
        && (is_framed_heading || !line.contains('='))
        && !line.contains(": ")
        && !line.contains(['"', '[', ']', '{', '}'])
}
