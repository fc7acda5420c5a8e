//! What an author meant by one badly quoted value.

use super::guess::{Guess, Odds};
use crate::Span;
use crate::fix::string_literal;
use crate::tree::reader::Syntax;
use crate::words::quote;

/// Whether a word processor or an input method puts `character` in place of a straight quote.
pub fn is_curly_quote(character: char) -> bool {
    "“”„‘’‚＂＇«»".contains(character)
}

/// Whether `text`, which YAML would take as it stands, was meant to start with the quote that ends it.
/// `5"` is a length and `a"` a way to type an umlaut, and a quote after `[` closes an item.
pub fn lacks_opening_quote(text: &str) -> bool {
    text.strip_suffix('"').is_some_and(|inside| {
        inside.chars().filter(|c| c.is_alphabetic()).count() >= 3
            && !inside.contains(['"', '\n'])
            && !inside.starts_with('[')
            && !inside.ends_with(|c: char| c.is_numeric() || c == ' ')
    })
}

/// `value` in the quotes that need the fewest escapes.
pub fn quoted(value: &str, syntax: Syntax) -> String {
    let is_literal = value.contains(['\\', '"']) && !value.contains(char::is_control);
    match syntax {
        Syntax::Yaml if is_literal => format!("'{}'", value.replace('\'', "''")),
        Syntax::Toml if is_literal && !value.contains('\'') => format!("'{value}'"),
        _ => string_literal(value),
    }
}

/// The readings of the text at `span` as one string, unless it is a sound one.
pub fn requote(text: &str, span: Span, syntax: Syntax) -> Vec<Guess> {
    let written = Written {
        text: &text[span.range()],
        span,
        syntax,
        is_regex: text[..span.start()].trim_end().ends_with("regex:"),
    };
    let is_quote = |c: &char| "\"'".contains(*c) || is_curly_quote(*c);
    let mut characters = written.text.chars();
    let (open, close) =
        (characters.next().filter(is_quote), characters.next_back().filter(is_quote));
    match (open, close) {
        (Some(open), Some(close)) => written.enclosed(open, close),
        (Some(open), None) => Vec::from_iter(written.unclosed(open)),
        (None, _) => written.bare(),
    }
}

struct Written<'w> {
    text: &'w str,
    span: Span,
    syntax: Syntax,
    is_regex: bool,
}

/// The inside of double quotes, made sound.
#[derive(Default)]
struct Escaped {
    body: String,
    /// The offset of the first backslash that starts no escape.
    backslash: Option<usize>,
    /// The offsets of the quotes that would end the string.
    quotes: Vec<usize>,
    control: Option<usize>,
}

impl Written<'_> {
    /// A guess that blames the character at `offset`, and writes `string` in place of the whole.
    fn guess(
        &self,
        odds: Odds,
        offset: usize,
        message: impl Into<String>,
        title: &str,
        string: String,
    ) -> Guess {
        let end = self.text.ceil_char_boundary(offset + 1);
        let culprit = Span::new(self.span.start() + offset, self.span.start() + end);
        Guess::new(odds, culprit, message, title).edit(self.span, string)
    }

    /// A sound string for what stands between quotes of the kind `open`.
    fn string(&self, open: char, inside: &str) -> String {
        match "'‘’‚＇".contains(open) {
            true => match inside.replace("''", "'").replace("\\'", "'") {
                // YAML folds the line breaks between quotes, so they must stay as they are.
                text if self.syntax == Syntax::Yaml && text.contains('\n') => {
                    format!("'{}'", text.replace('\'', "''"))
                }
                text => quoted(&text, self.syntax),
            },
            false => {
                self.finish(self.escape(inside, self.escape(inside, false).backslash.is_some()))
            }
        }
    }

    fn finish(&self, Escaped { body, .. }: Escaped) -> String {
        let string = format!("\"{body}\"");
        serde_json::from_str::<String>(&string).map_or(string, |value| quoted(&value, self.syntax))
    }

    fn enclosed(&self, open: char, close: char) -> Vec<Guess> {
        let last = self.text.len() - close.len_utf8();
        let inside = &self.text[open.len_utf8()..last];
        let whole = |odds, offset, message: String, title| {
            self.guess(odds, offset, message, title, self.string(open, inside))
        };
        if is_curly_quote(open) || is_curly_quote(close) {
            let (offset, curly) = if is_curly_quote(open) { (0, open) } else { (last, close) };
            let message =
                format!("the curly quote `{curly}` is not a quote to {}", self.syntax.name());
            vec![whole(Odds::Likely, offset, message, "Write straight quotes")]
        } else if open != close {
            let message =
                format!("this text opens with the quote `{open}`, but closes with `{close}`");
            let mismatch = (!inside.contains([open, close]))
                .then(|| whole(Odds::Likely, last, message, "Use the same quote at both ends"));
            Vec::from_iter(mismatch.or_else(|| self.unclosed(open)))
        } else if open == '"' {
            self.double_quoted(inside)
        } else if self.syntax == Syntax::Json {
            vec![whole(
                Odds::Likely,
                0,
                "JSON has no single quotes".to_owned(),
                "Write double quotes",
            )]
        } else if self.syntax == Syntax::Toml && inside.starts_with("''") {
            // Three quotes open a string of several lines, which may hold apostrophes.
            Vec::new()
        } else {
            let lone = if self.syntax == Syntax::Yaml {
                inside.replace("''", "  ")
            } else {
                inside.to_owned()
            };
            let message = "an apostrophe inside single quotes ends the text early".to_owned();
            Vec::from_iter(lone.find('\'').map(|at| {
                whole(
                    Odds::Likely,
                    at + 1,
                    message,
                    "Quote the text so that it can hold an apostrophe",
                )
            }))
        }
    }

    fn double_quoted(&self, inside: &str) -> Vec<Guess> {
        let tripled = inside.strip_prefix("\"\"").and_then(|rest| rest.strip_suffix("\"\""));
        if let Some(text) = tripled.filter(|_| self.syntax != Syntax::Toml) {
            let message = format!("{} has no triple quotes", self.syntax.name());
            let title = "Keep one quote at each end";
            return vec![self.guess(Odds::Likely, 0, message, title, self.string('"', text))];
        }
        let kept = self.escape(inside, false);
        if let Some(at) = kept.backslash {
            return self.backslashes(inside, at, kept);
        }
        let extra = kept.quotes.len();
        let (odds, offset, message, title) = match (&kept.quotes[..], kept.control) {
            (&[at, ..], _) if at + extra == inside.len() || kept.quotes[extra - 1] < extra => {
                let string =
                    self.string('"', if at == 0 { &inside[extra..] } else { &inside[..at] });
                let (message, title) = ("this quote is doubled", "Keep one quote");
                return vec![self.guess(Odds::Likely, at + 1, message, title, string)];
            }
            (&[at, ..], _) => {
                let odds = if kept.quotes.len().is_multiple_of(2) {
                    Odds::Likely
                } else {
                    Odds::Plausible
                };
                (
                    odds,
                    at,
                    "a quote inside the quotes ends the text early",
                    "Quote the text so that it can hold quotes",
                )
            }
            (_, Some(at)) if inside[at..].starts_with(['\r', '\n']) => (
                Odds::Likely,
                at,
                "a string cannot have a line break between its quotes",
                r"Write `\n` for the line break",
            ),
            (_, Some(at)) => (
                Odds::Likely,
                at,
                "a string cannot hold a raw tab or control character",
                "Write the character as an escape",
            ),
            _ => return Vec::new(),
        };
        vec![self.guess(odds, offset + 1, message, title, self.finish(kept))]
    }

    /// The readings of a string whose backslash at `at` starts no escape.
    fn backslashes(&self, inside: &str, at: usize, kept: Escaped) -> Vec<Guess> {
        let escape: String = inside[at..].chars().take(2).collect();
        let guess =
            |message: &str, title, string| self.guess(Odds::Likely, at + 1, message, title, string);
        // JSON spells an emoji as two escapes, which the others refuse.
        if let Ok(value) = serde_json::from_str::<String>(self.text) {
            let message =
                format!("{} does not read this backslash escape as JSON does", self.syntax.name());
            return vec![guess(
                &message,
                "Write the character itself",
                quoted(&value, self.syntax),
            )];
        }
        let message = match &*escape {
            "\\" => "a backslash before the closing quote keeps the text from ending".to_owned(),
            _ => format!(
                "a backslash inside double quotes starts an escape, and {} is not one",
                quote(&escape)
            ),
        };
        let (as_typed, kept) = (self.finish(self.escape(inside, true)), self.finish(kept));
        let title = if as_typed.starts_with('\'') {
            "Put the text in single quotes"
        } else {
            "Double each backslash"
        };
        let follows_drive = |(at, _): (usize, &str)| {
            inside[..at]
                .rsplit(|c: char| !c.is_ascii_alphabetic())
                .next()
                .is_some_and(|word| word.len() == 1)
        };
        let is_literal = self.is_regex
            || inside.starts_with(r"\\")
            || inside.match_indices(":\\").any(follows_drive)
            || inside.contains("%\\");
        // In `\alpha \times 2` the `\t` is no tab, but in `a\n\d` the `\n` may well be a line break.
        let has_break = inside.contains("\\n");
        match &*escape {
            "\\'" => vec![guess(&message, "Remove the backslash", kept)],
            _ if is_literal || !has_break => vec![guess(&message, title, as_typed)],
            _ => vec![
                guess(&message, "Keep every backslash as it is typed", as_typed),
                guess(
                    &message,
                    r"Keep `\n` as a line break, and double the other backslashes",
                    kept,
                ),
            ],
        }
    }

    fn unclosed(&self, open: char) -> Option<Guess> {
        let inside = &self.text[open.len_utf8()..];
        let is_apostrophe = |at: usize| {
            open == '\''
                && inside[..at].ends_with(char::is_alphanumeric)
                && inside[at + 1..].starts_with(char::is_alphanumeric)
        };
        let close = match open {
            '"' => self.escape(inside, false).quotes.first().copied(),
            '\'' => inside.match_indices('\'').map(|(at, _)| at).find(|at| !is_apostrophe(*at)),
            _ => inside.find(is_curly_quote),
        };
        Some(match close {
            None => self.guess(
                Odds::Likely,
                0,
                "this quote is never closed",
                "Add the closing quote",
                self.string(open, inside),
            ),
            Some(at) => {
                let (message, title) =
                    ("the text goes on after its closing quote", "Put the whole text in quotes");
                self.guess(
                    Odds::Remote,
                    open.len_utf8() + at,
                    message,
                    title,
                    quoted(self.text, self.syntax),
                )
            }
        })
    }

    fn bare(&self) -> Vec<Guess> {
        let whole = |odds, offset, message: String| {
            self.guess(
                odds,
                offset,
                message,
                "Put the text in quotes",
                quoted(self.text, self.syntax),
            )
        };
        let (Some(first), shown) = (self.text.chars().next(), quote(self.text)) else {
            return Vec::new();
        };
        let is_yaml = self.syntax == Syntax::Yaml;
        let inside = self.text.strip_suffix('"').filter(|inside| !inside.contains('"'));
        if let Some(inside) = inside.filter(|_| !is_yaml || lacks_opening_quote(self.text)) {
            let (message, title) = ("the opening quote is missing", "Add the opening quote");
            return vec![self.guess(Odds::Likely, 0, message, title, self.string('"', inside))];
        }
        if is_yaml {
            let colon = self.text.find(": ").or(self.text.strip_suffix(':').map(str::len));
            let is_mark = "@%`*&!|>[]{},".contains(first)
                || "-?".contains(first) && self.text[1..].starts_with(' ')
                || self.text == "-";
            let comment =
                if first == '#' { Some(0) } else { self.text.find(" #").map(|at| at + 1) };
            return Vec::from_iter(match (colon, comment) {
                _ if is_mark => Some(whole(
                    Odds::Likely,
                    0,
                    format!(
                        "text that starts with {} needs quotes: {shown}",
                        quote(first.to_string())
                    ),
                )),
                (Some(at), _) if first != '#' => Some(whole(
                    Odds::Likely,
                    at,
                    format!("a colon ends a key here, so the text {shown} needs quotes"),
                )),
                (_, Some(at)) => Some(whole(
                    Odds::Likely,
                    at,
                    format!(
                        "`#` starts a comment, so {} is lost without quotes",
                        quote(&self.text[at..])
                    ),
                )),
                _ => None,
            });
        }
        if let Some(inside) = self.text.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
            let message = format!("a backtick is not a quote to {}", self.syntax.name());
            let string = quoted(inside, self.syntax);
            return vec![self.guess(Odds::Likely, 0, message, "Write quotes", string)];
        }
        let odds = if "[{".contains(first) { Odds::Remote } else { Odds::Plausible };
        let word = match &*self.text.to_lowercase() {
            "true" | "yes" => Some("true"),
            "false" | "no" => Some("false"),
            "none" | "null" if self.syntax == Syntax::Json => Some("null"),
            _ => None,
        };
        let respelt = word.map(|word| {
            Guess::new(
                Odds::Likely,
                self.span,
                format!("{} spells {shown} as `{word}`", self.syntax.name()),
                format!("Write `{word}`"),
            )
            .write(word)
        });
        let mut needs_quotes = whole(odds, 0, format!("the text {shown} has no quotes"));
        needs_quotes.span = self.span;
        respelt.into_iter().chain([needs_quotes]).collect()
    }

    /// Escapes what double quotes cannot hold. `is_literal` takes sound escapes for plain text too.
    fn escape(&self, inside: &str, is_literal: bool) -> Escaped {
        let (mut escaped, mut done) = (Escaped::default(), 0);
        for (at, character) in inside.char_indices() {
            if at < done {
                continue;
            }
            let rest = &inside[at..];
            match (character, escape_length(rest, self.syntax)) {
                // A pair is how people write one backslash, except at the start of `\\server\share`.
                ('\\', Some(length))
                    if !is_literal
                        || rest.starts_with("\\\"")
                        || at > 0 && rest.starts_with(r"\\") =>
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
                ('\t', _) if self.syntax != Syntax::Json => escaped.body.push(character),
                ('\r' | '\n', _) if self.syntax == Syntax::Yaml => escaped.body.push(character),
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
