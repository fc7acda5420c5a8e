//! YAML by its indentation, a line at a time, so that a slip spoils little beyond its own line.

use super::brackets;
use super::parts::{ROOT, Role, Sketch, Token};
use super::scanner::{Scanner, is_line_end, is_mark, starts_comment};
use crate::Span;

/// A key or item that later lines may lie in.
struct OpenBlock {
    part: usize,
    role: Role,
    column: usize,
}

pub(super) fn read(scanner: &mut Scanner<'_>, sketch: &mut Sketch<'_>) {
    let mut open = Vec::new();
    while scanner.peek().is_some() {
        read_line(&mut open, scanner, sketch);
        scanner.end = scanner.text.len();
        scanner.skip_to_line_end();
        scanner.skip_while(is_line_end);
    }
}

fn read_line(open: &mut Vec<OpenBlock>, scanner: &mut Scanner<'_>, sketch: &mut Sketch<'_>) {
    let (line, mut has_key) = (scanner.at, false);
    scanner.skip_spaces();
    while scanner.peek().is_some_and(|byte| byte != b'#' && !is_line_end(byte)) {
        let (start, column) = (scanner.at, scanner.at - line);
        let is_item = !has_key && scanner.has_mark(b'-');
        // A list may stand at the column of its own key.
        let is_closed = |it: &mut OpenBlock| {
            it.column > column || it.column == column && !(is_item && it.role == Role::Key)
        };
        while open.pop_if(is_closed).is_some() {}
        let parent = open.last().map_or(ROOT, |it| it.part);
        if is_item {
            scanner.at += 1;
            let part = sketch.add(parent, Role::Item, Token::bare(Span::new(start, scanner.at)));
            open.push(OpenBlock { part, role: Role::Item, column });
        } else if matches!(scanner.peek(), Some(b'&' | b'!')) {
            scanner.skip_while(|byte| !byte.is_ascii_whitespace());
        } else if let Some(key) = (!has_key).then(|| key(scanner)).flatten() {
            open.push(OpenBlock {
                part: sketch.add(parent, Role::Key, key),
                role: Role::Key,
                column,
            });
            has_key = true;
        } else {
            return value(parent, open.last().map(|it| it.column), scanner, sketch);
        }
        scanner.skip_spaces();
    }
}

/// Reads a key and its colon, or else nothing.
fn key(scanner: &mut Scanner<'_>) -> Option<Token> {
    let mut line = Scanner { ..*scanner };
    line.skip_to_line_end();
    (line.at, line.end) = (scanner.at, line.at);
    let token = match line.peek()? {
        b'{' | b'[' => return None,
        b'"' | b'\'' => line.string(),
        _ => line.word(|rest| is_mark(rest, b':') || starts_comment(rest)),
    };
    line.skip_spaces();
    line.has_mark(b':').then(|| {
        scanner.at = line.at + 1;
        token
    })
}

/// Reads the value of `owner`, which stands at `column` unless it is the whole file.
fn value(owner: usize, column: Option<usize>, scanner: &mut Scanner<'_>, sketch: &mut Sketch<'_>) {
    let (start, first) = (scanner.at, scanner.peek());
    if matches!(first, Some(b'|' | b'>' | b'"' | b'\'' | b'{' | b'[')) {
        scanner.end = column.map_or(scanner.end, |column| end_of_deeper_lines(scanner, column));
    }
    let token = match first {
        Some(b'{' | b'[') => return brackets::read_value(owner, scanner, sketch),
        Some(b'"' | b'\'') => scanner.string(),
        Some(b'|' | b'>') => {
            scanner.skip_to_line_end();
            let inner = Span::new(scanner.at, scanner.end);
            scanner.at = scanner.end;
            Token { span: Span::new(start, scanner.end), inner }
        }
        _ => scanner.word(starts_comment),
    };
    sketch.add(owner, Role::Value, token);
}

/// The end of this line, or of the last of the lines after it that start past `column`.
fn end_of_deeper_lines(scanner: &Scanner<'_>, column: usize) -> usize {
    let mut ahead = Scanner { ..*scanner };
    ahead.skip_to_line_end();
    let mut end = ahead.at;
    loop {
        ahead.skip_while(is_line_end);
        let line = ahead.at;
        ahead.skip_spaces();
        match ahead.peek() {
            Some(byte) if is_line_end(byte) => {}
            Some(_) if ahead.at - line > column => {
                ahead.skip_to_line_end();
                end = ahead.at;
            }
            _ => return end,
        }
    }
}
