//! Words, strings and comments. It stops only at ASCII, so always between characters.

use super::parts::Token;
use crate::Span;
use crate::tree::Syntax;

pub(super) struct Scanner<'t> {
    pub(super) text: &'t str,
    pub(super) syntax: Syntax,
    pub(super) at: usize,
    /// Where the text ends for the value that is being read.
    pub(super) end: usize,
}

pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl<'t> Scanner<'t> {
    pub(super) fn new(text: &'t str, syntax: Syntax) -> Self {
        Self { text, syntax, at: 0, end: text.len() }
    }

    pub(super) fn rest(&self) -> &'t [u8] {
        self.text.as_bytes().get(self.at..self.end).unwrap_or_default()
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    pub(super) fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        self.at += self.rest().iter().take_while(|byte| test(**byte)).count();
    }

    pub(super) fn skip_spaces(&mut self) {
        self.skip_while(|byte| matches!(byte, b' ' | b'\t'));
    }

    pub(super) fn skip_to_line_end(&mut self) {
        self.skip_while(|byte| !is_line_end(byte));
    }

    /// Whether `mark` is next, and then white space or the end.
    pub(super) fn has_mark(&self, mark: u8) -> bool {
        is_mark(self.rest(), mark)
    }

    pub(super) fn has_quote(&self) -> bool {
        matches!(self.peek(), Some(b'"' | b'\''))
    }

    /// Reads a string. One that is not closed ends with its first line.
    pub(super) fn string(&mut self) -> Token {
        let (start, rest) = (self.at, self.rest());
        let is_triple =
            self.syntax == Syntax::Toml && matches!(rest, [a, b, c, ..] if a == b && b == c);
        let (quote, body) = rest.split_at(if is_triple { 3 } else { rest.len().min(1) });
        let may_wrap = is_triple || self.syntax == Syntax::Yaml;
        let mut length = 0;
        while let Some(byte) = body.get(length).filter(|it| may_wrap || !is_line_end(**it)) {
            let is_doubled = self.syntax == Syntax::Yaml && body[length..].starts_with(b"''");
            let is_escape = if quote[0] == b'"' { *byte == b'\\' } else { is_doubled };
            if !is_escape && body[length..].starts_with(quote) {
                self.at += length + 2 * quote.len();
                let inner = Span::new(start + quote.len(), self.at - quote.len());
                return Token { span: Span::new(start, self.at), inner };
            }
            length += 1 + usize::from(is_escape);
        }
        self.skip_to_line_end();
        Token { span: Span::new(start, self.at), inner: Span::new(start + quote.len(), self.at) }
    }

    /// Reads text without quotes: one character, and on to a line end or where `ends` accepts the rest.
    pub(super) fn word(&mut self, ends: impl Fn(&[u8]) -> bool) -> Token {
        let (start, rest) = (self.at, self.rest());
        let length = (1..rest.len()).find(|at| is_line_end(rest[*at]) || ends(&rest[*at..]));
        let word = &rest[..length.unwrap_or(rest.len())];
        self.at += word.len();
        Token::bare(Span::new(start, start + word.trim_ascii_end().len()))
    }
}

pub(super) fn is_mark(rest: &[u8], mark: u8) -> bool {
    rest.first() == Some(&mark) && rest.get(1).is_none_or(u8::is_ascii_whitespace)
}

/// Whether a YAML comment starts after the first byte.
pub(super) fn starts_comment(rest: &[u8]) -> bool {
    matches!(rest, [b' ' | b'\t', b'#', ..])
}
