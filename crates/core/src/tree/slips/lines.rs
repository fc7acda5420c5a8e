//! Lines, and what lies outside their strings, in text that may not parse.

use crate::Span;

/// The line that holds `offset`, without its line end.
pub fn line_around(text: &str, offset: usize) -> Span {
    let (bytes, offset) = (text.as_bytes(), offset.min(text.len()));
    let offset = offset - usize::from(offset > 0 && bytes[offset - 1..].starts_with(b"\r\n"));
    let start = memchr::memrchr2(b'\n', b'\r', &bytes[..offset]).map_or(0, |end| end + 1);
    let length = memchr::memchr2(b'\n', b'\r', &bytes[offset..]);
    Span::new(start, length.map_or(text.len(), |length| offset + length))
}

/// Where the line after `line` starts, or the end of the text.
pub fn after_line(text: &str, line: Span) -> usize {
    let length = if text[line.end()..].starts_with("\r\n") { 2 } else { 1 };
    (line.end() + length).min(text.len())
}

/// What ends a line that is added to `text`.
pub fn line_end_of(text: &str) -> &'static str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}

/// The line that holds `offset`, and those after it.
pub fn lines_from(text: &str, offset: usize) -> impl Iterator<Item = Span> {
    std::iter::successors(Some(line_around(text, offset)), move |line| {
        Some(after_line(text, *line))
            .filter(|next| *next < text.len())
            .map(|next| line_around(text, next))
    })
}

/// The lines before the one that holds `offset`, nearest first.
pub(super) fn lines_before(text: &str, offset: usize) -> impl Iterator<Item = Span> {
    let previous = move |line: &Span| Some(line_around(text, line.start().checked_sub(1)?));
    std::iter::successors(Some(line_around(text, offset)), previous).skip(1)
}

/// `span` without the white space at its ends.
pub fn trimmed(text: &str, span: Span) -> Span {
    let rest = text[span.range()].trim_start();
    let start = span.end() - rest.len();
    Span::new(start, start + rest.trim_end().len())
}

/// The characters of `span` that lie outside strings and before any `#` comment.
pub fn outside_strings(text: &str, span: Span) -> impl Iterator<Item = (usize, char)> {
    let (mut closers, mut is_escaped, mut previous) = ("", false, ' ');
    let characters = text[span.range()].char_indices().map(move |(at, c)| (span.start() + at, c));
    let outside = characters.filter(move |&(_, c)| {
        let follows_word = std::mem::replace(&mut previous, c).is_alphanumeric();
        let was_outside = closers.is_empty();
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' if closers.starts_with('"') => is_escaped = true,
            _ if closers.contains(c) => closers = "",
            _ if !was_outside || follows_word => {}
            '"' => closers = "\"",
            '\'' => closers = "'",
            '“' | '„' | '”' => closers = "”“\"",
            _ => {}
        }
        was_outside
    });
    outside.take_while(move |&(at, c)| {
        c != '#' || at > span.start() && !text[..at].ends_with([' ', '\t'])
    })
}

/// Where the last thing in `span` ends that is no comment and no white space.
pub fn code_end(text: &str, span: Span) -> usize {
    let comment =
        outside_strings(text, span).last().map_or(span.start(), |(at, c)| at + c.len_utf8());
    let end = if text[comment..span.end()].starts_with('#') { comment } else { span.end() };
    span.start() + text[span.start()..end].trim_end().len()
}
