//! A quick reader for the plainest YAML: block mappings and lists, whose values are scalars, `|` text,
//! or brackets on one line.
//!
//! The largest packages are generated, and look like that. This reader gives up on
//! anything else, on any error, and on anything that two YAML parsers could read differently, so
//! it never decides a verdict. Tests hold it to the same results as the full front end.

use std::borrow::Cow;

use manifest_core::Span;
use manifest_core::tree::{Entry, Node, Value};

use super::{quirk, scalar};

const DEEPEST: usize = 32;
const LONGEST_KEY: usize = 128;

/// For each byte, whether a key may have it. Most of a large file is keys.
static IS_IN_KEY: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// The tree, or the offset at which this reader gave up.
pub(super) fn parse(text: &str) -> Result<Node<'_>, usize> {
    if has_unusual_character(text.as_bytes()) {
        return Err(0);
    }
    let mut parser = Parser { text, at: 0, indent: None, entries: Vec::new() };
    parser.document().ok_or(parser.at)
}

/// Finds control characters, and the line breaks and marks that only some parsers know.
fn has_unusual_character(bytes: &[u8]) -> bool {
    let is_control =
        |byte: u8| (byte < b' ' && !matches!(byte, b'\n' | b'\r' | b'\t')) || byte == 0x7F;
    // Without an early exit the compiler can test a whole chunk at once.
    bytes.chunks(256).any(|chunk| chunk.iter().fold(false, |found, byte| found | is_control(*byte)))
        || memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n'))
        || memchr::memchr3_iter(0xC2, 0xE2, 0xEF, bytes).any(|at| {
            matches!(
                bytes[at..],
                [0xC2, 0x80..=0x9F, ..]
                    | [0xE2, 0x80, 0xA8 | 0xA9, ..]
                    | [0xEF, 0xBB, 0xBF, ..]
                    | [0xEF, 0xBF, 0xBE | 0xBF, ..]
            )
        })
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    /// The column of the content at `at`; `None` at the end of the file.
    indent: Option<usize>,
    /// The entries of the open mappings. Each takes its own at its end, in a list with no spare room.
    entries: Vec<Entry<'t>>,
}

impl<'t> Parser<'t> {
    fn document(&mut self) -> Option<Node<'t>> {
        if self.text.starts_with("---") {
            self.at = 3;
            self.end_line()?;
        } else {
            self.find_content()?;
        }
        let key = self.key()?;
        let root = self.mapping(key, self.indent?, 0)?;
        self.indent.is_none().then_some(root)
    }

    fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn skip_spaces(&mut self) -> usize {
        let count = self.rest().iter().take_while(|byte| **byte == b' ').count();
        self.at += count;
        count
    }

    fn is_at_line_end(&self) -> bool {
        matches!(self.rest(), [] | [b'\r' | b'\n' | b'#', ..])
    }

    fn skip_line(&mut self) {
        self.at += match self.rest() {
            [b'\n', ..] => 1,
            rest => memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1),
        };
    }

    /// From the start of a line, moves past blank lines and comments.
    fn find_content(&mut self) -> Option<()> {
        loop {
            let indent = self.skip_spaces();
            match self.rest() {
                [] => self.indent = None,
                [b'\t', ..] => return None,
                [b'\r' | b'\n' | b'#', ..] => {
                    self.skip_line();
                    continue;
                }
                _ => self.indent = Some(indent),
            }
            return Some(());
        }
    }

    /// Expects only a comment on the rest of the line, and moves to the next content.
    fn end_line(&mut self) -> Option<()> {
        let is_glued_comment = self.skip_spaces() == 0 && self.rest().starts_with(b"#");
        if is_glued_comment || !self.is_at_line_end() {
            return None;
        }
        self.skip_line();
        self.find_content()
    }

    fn is_at_item(&self) -> bool {
        matches!(self.rest(), [b'-', b' ' | b'\r' | b'\n', ..])
    }

    /// Takes the key at `at` with its colon, if there is one. A key is a word, perhaps in double quotes.
    #[inline(always)]
    fn key(&mut self) -> Option<Node<'t>> {
        let quotes = usize::from(self.rest().starts_with(b"\""));
        let word = &self.rest()[quotes..];
        let length = word.iter().position(|byte| !IS_IN_KEY[usize::from(*byte)])?;
        let after = match (quotes, &word[length..]) {
            (0, after) | (_, [b'"', after @ ..]) => after,
            _ => return None,
        };
        let has_colon = matches!(after, [b':'] | [b':', b' ' | b'\r' | b'\n', ..]);
        if !has_colon || !(1..LONGEST_KEY).contains(&length) || word[0].is_ascii_digit() {
            return None;
        }
        let name = self.text[self.at + quotes..][..length].into();
        let span = Span::new(self.at, self.at + length + 2 * quotes);
        self.at = span.end() + 1;
        Some(Node {
            span,
            value: if quotes == 0 { Value::Plain(name) } else { Value::String(name) },
        })
    }

    /// The mapping in column `indent`, whose first `key` has been taken.
    fn mapping(&mut self, mut key: Node<'t>, indent: usize, depth: usize) -> Option<Node<'t>> {
        let (start, first) = (key.span.start(), self.entries.len());
        loop {
            let value = self.value(indent, depth)?;
            self.entries.push(Entry { key, value });
            if self.indent != Some(indent) {
                break;
            }
            key = self.key()?;
        }
        let entries = self.entries.split_off(first);
        let span = Span::new(start, entries.last()?.value.span.end());
        (self.indent < Some(indent)).then_some(Node { span, value: Value::Table(entries) })
    }

    /// What follows the colon of a key in column `indent`.
    fn value(&mut self, indent: usize, depth: usize) -> Option<Node<'t>> {
        let colon = self.at - 1;
        self.skip_spaces();
        if self.rest().starts_with(b"|") {
            return self.literal(indent);
        }
        if !self.is_at_line_end() {
            return self.inline();
        }
        self.skip_line();
        self.find_content()?;
        match self.indent {
            _ if depth >= DEEPEST => None,
            Some(inner) if inner >= indent && self.is_at_item() => self.list(inner, depth + 1),
            Some(inner) if inner > indent => {
                let key = self.key()?;
                self.mapping(key, inner, depth + 1)
            }
            _ => Some(Node { span: Span::point(colon), value: Value::Plain("".into()) }),
        }
    }

    fn list(&mut self, indent: usize, depth: usize) -> Option<Node<'t>> {
        let start = self.at;
        let mut items = Vec::new();
        while self.indent == Some(indent) && self.is_at_item() {
            self.at += 1;
            self.indent = Some(indent + 1 + self.skip_spaces());
            if self.is_at_line_end() {
                self.skip_line();
                self.find_content()?;
            }
            let inner = self.indent.filter(|inner| *inner > indent)?;
            items.push(match self.key() {
                Some(key) => self.mapping(key, inner, depth + 1)?,
                None => self.inline()?,
            });
        }
        let span = Span::new(start, items.last()?.span.end());
        (self.indent <= Some(indent)).then_some(Node { span, value: Value::List(items) })
    }

    /// The text after `|` or `|-`, for a key in column `outer`.
    fn literal(&mut self, outer: usize) -> Option<Node<'t>> {
        let keeps_line_end = !self.rest().starts_with(b"|-");
        self.at += 2 - usize::from(keeps_line_end);
        self.skip_spaces();
        self.rest().first().filter(|next| b"\r\n".contains(next))?;
        self.skip_line();
        let indent = self.rest().iter().take_while(|byte| **byte == b' ').count();
        self.rest().get(indent).filter(|first| indent > outer && !b"\t\r\n".contains(first))?;

        let (start, mut end, mut text) = (self.at + indent, self.at, String::new());
        for line in self.text[self.at..].split_inclusive('\n') {
            let content = line.trim_end_matches(['\r', '\n']);
            let unindented = content.trim_start_matches(' ');
            if content.len() - unindented.len() < indent && !unindented.is_empty() {
                break;
            }
            text.push_str(content.get(indent..).unwrap_or_default());
            text.extend(line.ends_with('\n').then_some('\n'));
            if !unindented.trim_end().is_empty() {
                end = self.at + content.trim_end().len();
            }
            self.at += line.len();
        }
        let length = text.trim_end_matches('\n').len();
        text.truncate(length + usize::from(keeps_line_end));
        self.find_content()?;
        Some(Node { span: Span::new(start, end), value: Value::String(text.into()) })
    }

    /// A scalar, or a list or mapping in brackets, that ends its line.
    #[inline]
    fn inline(&mut self) -> Option<Node<'t>> {
        let start = self.at;
        let node = match self.rest().first()? {
            b'"' | b'\'' => self.quoted()?,
            b'[' => {
                let items = self.bracketed(b']', Self::item)?;
                Node { span: Span::new(start, self.at), value: Value::List(items) }
            }
            b'{' => {
                let entries = self.bracketed(b'}', Self::entry)?;
                Node { span: Span::new(start, self.at), value: Value::Table(entries) }
            }
            _ => self.plain()?,
        };
        self.end_line()?;
        Some(node)
    }

    /// What `read` takes between the commas, from an opening bracket up to `close`.
    fn bracketed<T>(&mut self, close: u8, read: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut parts = Vec::new();
        while *self.rest().first()? != close {
            self.at += 1;
            self.skip_spaces();
            if *self.rest().first()? == close {
                break;
            }
            parts.push(read(self)?);
            self.skip_spaces();
            self.rest().first().filter(|next| [b',', close].contains(next))?;
        }
        self.at += 1;
        Some(parts)
    }

    fn entry(&mut self) -> Option<Entry<'t>> {
        let key = self.key()?;
        self.skip_spaces();
        Some(Entry { key, value: self.item()? })
    }

    /// A scalar inside brackets: one in quotes, or one word.
    fn item(&mut self) -> Option<Node<'t>> {
        if matches!(self.rest().first()?, b'"' | b'\'') {
            return self.quoted();
        }
        let is_word =
            |byte: &&u8| byte.is_ascii_alphanumeric() || b"_-".contains(byte) || !byte.is_ascii();
        let length = self.rest().iter().take_while(is_word).count();
        if length > 1 { self.take_plain(length) } else { None }
    }

    fn plain(&mut self) -> Option<Node<'t>> {
        let rest = self.rest();
        let is_blank = |at: usize| matches!(rest.get(at), None | Some(b' ' | b'\r' | b'\n'));
        if b",[]{}#&*!|>%@`".contains(&rest[0]) || (b"-?".contains(&rest[0]) && is_blank(1)) {
            return None;
        }
        let mut length = 0;
        for (at, byte) in rest.iter().enumerate() {
            match byte {
                b'\r' | b'\n' => break,
                b'#' if is_blank(at - 1) => break,
                b'\t' => return None,
                b':' if is_blank(at + 1) => return None,
                b' ' => {}
                _ => length = at + 1,
            }
        }
        self.take_plain(length)
    }

    #[inline]
    fn take_plain(&mut self, length: usize) -> Option<Node<'t>> {
        let span = Span::new(self.at, self.at + length);
        let text = &self.text[span.range()];
        self.at = span.end();
        quirk::of_plain_value(text)
            .is_none()
            .then_some(Node { span, value: Value::Plain(text.into()) })
    }

    fn quoted(&mut self) -> Option<Node<'t>> {
        let (start, mark) = (self.at, self.rest()[0]);
        let escape = if mark == b'"' { b'\\' } else { mark };
        let mut unescaped = String::new();
        self.at += 1;
        let last = loop {
            let length = memchr::memchr3(mark, escape, b'\n', self.rest())?;
            let mut piece = &self.text[self.at..self.at + length];
            self.at += length;
            let (character, length) = match self.rest() {
                // A line break and the blanks round it are one space, if the text goes on further in.
                [b'\n', next @ ..] => {
                    let indent = next.iter().position(|byte| *byte != b' ')?;
                    if Some(indent) <= self.indent || b"\t\r\n".contains(&next[indent]) {
                        return None;
                    }
                    piece = piece.trim_end_matches([' ', '\t', '\r']);
                    (' ', 1 + indent)
                }
                [b'\'', b'\'', ..] => ('\'', 2),
                [b'\\', ..] => scalar::common_escape(&self.text[self.at..])?,
                _ => break piece,
            };
            unescaped.push_str(piece);
            unescaped.push(character);
            self.at += length;
        };
        self.at += 1;
        let text =
            if unescaped.is_empty() { Cow::Borrowed(last) } else { Cow::Owned(unescaped + last) };
        Some(Node { span: Span::new(start, self.at), value: Value::String(text) })
    }
}
