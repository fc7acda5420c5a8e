//! What double quotes can hold, and how to escape the rest.

use crate::tree::reader::Syntax;

/// The inside of double quotes, made sound.
#[derive(Default)]
pub(super) struct Escaped {
    pub(super) body: String,
    /// The offset of the first backslash that starts no escape.
    pub(super) backslash: Option<usize>,
    /// The offsets of the quotes that would end the string.
    pub(super) quotes: Vec<usize>,
    pub(super) control: Option<usize>,
}

/// Escapes what double quotes cannot hold. `is_literal` takes sound escapes for plain text too.
pub(super) fn escape(inside: &str, is_literal: bool, syntax: Syntax) -> Escaped {
    let (mut escaped, mut done) = (Escaped::default(), 0);
    for (at, character) in inside.char_indices() {
        if at < done {
            continue;
        }
        let rest = &inside[at..];
        match (character, escape_length(rest, syntax)) {
            // A pair is how people write one backslash, except at the start of `\\server\share`.
            ('\\', Some(length))
                if !is_literal || rest.starts_with("\\\"") || at > 0 && rest.starts_with(r"\\") =>
            {
                escaped.body += &rest[..length];
                done = at + length;
            }
            ('\\', _) => {
                escaped.backslash.get_or_insert(at);
                escaped.body += if rest.starts_with("\\'") { "" } else { r"\\" };
            }
            ('"', _) => {
                escaped.quotes.push(at);
                escaped.body += "\\\"";
            }
            ('\t', _) if syntax != Syntax::Json => escaped.body.push(character),
            ('\r' | '\n', _) if syntax == Syntax::Yaml => escaped.body.push(character),
            ('\r', _) if rest.starts_with("\r\n") => _ = escaped.control.get_or_insert(at),
            _ if character.is_control() => {
                escaped.control.get_or_insert(at);
                escaped.body += &format!("\\u{:04X}", u32::from(character));
            }
            _ => escaped.body.push(character),
        }
    }
    escaped
}

/// The length of the escape that starts `text`, if it is a sound one.
fn escape_length(text: &str, syntax: Syntax) -> Option<usize> {
    let letter = text.strip_prefix('\\')?.chars().next()?;
    let coded = |digits: usize| {
        let hex = text
            .get(2..2 + digits)
            .filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        let is_character = char::from_u32(u32::from_str_radix(hex, 16).ok()?).is_some();
        (is_character || syntax == Syntax::Json).then_some(2 + digits)
    };
    let letters = match syntax {
        Syntax::Json => "\"\\/bfnrt",
        Syntax::Toml => "\"\\befnrt",
        Syntax::Yaml => "\"\\/0abefnrtvLNP_ \t\r\n",
    };
    match (letter, syntax) {
        ('u', _) => coded(4),
        ('x', Syntax::Toml | Syntax::Yaml) => coded(2),
        ('U', Syntax::Toml | Syntax::Yaml) => coded(8),
        _ => letters.contains(letter).then_some(2),
    }
}
