//! What is written with brackets: JSON, TOML, and YAML's `{…}` and `[…]`.

use super::parts::{ROOT, Role, Sketch, Token};
use super::scanner::{Scanner, is_line_end, is_mark, starts_comment};
use crate::Span;
use crate::tree::Syntax;

/// What the next word is.
#[derive(Clone, Copy)]
enum Next {
    Key,
    /// The next part of a dotted key, inside this part.
    KeyIn(usize),
    /// A dot or a separator should follow this key. If a word does, that is another key.
    After(usize),
    ValueOf(usize),
    Item,
}

/// A table or list that has not been closed.
struct OpenBracket {
    part: usize,
    next: Next,
}

pub(super) fn read_file(scanner: &mut Scanner<'_>, sketch: &mut Sketch<'_>) {
    let mut table = ROOT;
    loop {
        scanner.skip_while(|byte| byte.is_ascii_whitespace());
        match (scanner.peek(), scanner.syntax) {
            (None, _) => return,
            (Some(b'['), Syntax::Toml) => table = read_header(scanner, sketch),
            (_, Syntax::Toml) => {
                read(OpenBracket { part: table, next: Next::Key }, scanner, sketch)
            }
            _ => read_value(ROOT, scanner, sketch),
        }
    }
}

/// Reads the value of `owner`, and what else follows on the line where that ends.
pub(super) fn read_value(owner: usize, scanner: &mut Scanner<'_>, sketch: &mut Sketch<'_>) {
    read(OpenBracket { part: owner, next: Next::ValueOf(owner) }, scanner, sketch);
}

/// Reads up to a line end outside all brackets.
fn read(mut top: OpenBracket, scanner: &mut Scanner<'_>, sketch: &mut Sketch<'_>) {
    let mut outer = Vec::new();
    while let Some(byte) = scanner.peek() {
        match (byte, top.next) {
            _ if is_line_end(byte) && outer.is_empty() => return,
            (b'#', _) => scanner.skip_to_line_end(),
            (b'{' | b'[', _) => {
                let here = Token::bare(Span::point(scanner.at));
                let part = top.take_value(here, sketch);
                let next = if byte == b'{' { Next::Key } else { Next::Item };
                outer.push(std::mem::replace(&mut top, OpenBracket { part, next }));
                scanner.at += 1;
            }
            (b'}' | b']', _) => {
                top = outer.pop().unwrap_or(top);
                scanner.at += 1;
            }
            (b'.' | b':' | b'=', Next::After(key)) => {
                top.next = if byte == b'.' { Next::KeyIn(key) } else { Next::ValueOf(key) };
                scanner.at += 1;
            }
            (b',', Next::After(_) | Next::KeyIn(_) | Next::ValueOf(_)) => top.next = Next::Key,
            _ if byte.is_ascii_whitespace() || b",:=".contains(&byte) => scanner.at += 1,
            (_, Next::ValueOf(_) | Next::Item) => {
                let token = token(scanner, Role::Value);
                let owner = top.take_value(token, sketch);
                sketch.add(owner, Role::Value, token);
            }
            (_, next) => {
                let parent = if let Next::KeyIn(key) = next { key } else { top.part };
                top.next = Next::After(sketch.add(parent, Role::Key, token(scanner, Role::Key)));
            }
        }
    }
}

impl OpenBracket {
    /// The part that owns a value which starts with `token`.
    fn take_value(&mut self, token: Token, sketch: &mut Sketch<'_>) -> usize {
        let start = Token::bare(Span::point(token.span.start()));
        match self.next {
            Next::Item => sketch.add(self.part, Role::Item, start),
            Next::Key => self.part,
            Next::KeyIn(key) | Next::After(key) | Next::ValueOf(key) => {
                self.next = Next::Key;
                key
            }
        }
    }
}

fn token(scanner: &mut Scanner<'_>, role: Role) -> Token {
    let syntax = scanner.syntax;
    if scanner.has_quote() {
        return scanner.string();
    }
    scanner.word(|rest| match syntax {
        _ if b",[]{}".contains(&rest[0]) => true,
        Syntax::Yaml => is_mark(rest, b':') || starts_comment(rest),
        _ => b" \t#:=\"".contains(&rest[0]) || rest[0] == b'.' && role == Role::Key,
    })
}

/// Reads TOML's `[table]` or `[[list]]`, and gives the part that the keys below it belong to.
fn read_header(scanner: &mut Scanner<'_>, sketch: &mut Sketch<'_>) -> usize {
    let is_list = scanner.rest().starts_with(b"[[");
    let mut table = ROOT;
    loop {
        scanner.skip_while(|byte| b"[. \t".contains(&byte));
        if scanner.peek().is_none_or(|byte| b"]#\r\n".contains(&byte)) {
            break;
        }
        table = sketch.add(table, Role::Key, token(scanner, Role::Key));
    }
    let here = Token::bare(Span::point(scanner.at));
    scanner.skip_to_line_end();
    if is_list { sketch.add(table, Role::Item, here) } else { table }
}
