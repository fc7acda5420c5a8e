//! What an author meant by one badly quoted value.

mod escapes;
mod written;

use self::written::WrittenString;
use super::guess::Guess;
use crate::Span;
use crate::fix::string_literal;
use crate::tree::reader::Syntax;

/// What a string is for, which decides what its backslashes mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// `\n` may be meant as a line break.
    Text,
    /// A regular expression, in which every backslash is meant as it is typed.
    Pattern,
}

/// Whether a word processor or an input method puts `character` in place of a straight quote.
pub fn is_curly_quote(character: char) -> bool {
    matches!(character, '“' | '”' | '„' | '‘' | '’' | '‚' | '＂' | '＇' | '«' | '»')
}

/// Whether `text`, which YAML would take as it stands, was meant to start with the quote that ends it.
/// `5"` is a length and `:a"` a way to type an umlaut, and a quote after `[` closes an item.
pub fn lacks_opening_quote(text: &str) -> bool {
    let Some(mark) = text.chars().next_back().filter(|c| "\"'".contains(*c)) else { return false };
    let inside = &text[..text.len() - 1];
    let is_umlaut = inside.len() == 2 && inside.ends_with(|c| "aeiouysAEIOUYS".contains(c));
    let is_short_trigger = inside.len() == 2 && inside.starts_with([':', ';']) && !is_umlaut;
    (inside.chars().count() >= 3 || is_short_trigger)
        && inside.contains(char::is_alphanumeric)
        && !inside.contains([mark, '\n'])
        && !inside.starts_with('[')
        && !inside.ends_with(' ')
        && !ends_in_a_measure(inside)
        // After a letter, `'` is an apostrophe or a way to type an accent.
        && (mark == '"' || inside.ends_with(['.', '!', '?', ')', '}']))
}

/// Whether a quote after `text` could stand for inches or feet: it can after `3.5`, but not after `h1`.
fn ends_in_a_measure(text: &str) -> bool {
    let before = text.trim_end_matches(char::is_numeric);
    (1..=3).contains(&text[before.len()..].chars().count())
        && !before.ends_with(char::is_alphabetic)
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
pub fn requote(text: &str, span: Span, syntax: Syntax, content: Content) -> Vec<Guess> {
    WrittenString { text: &text[span.range()], span, syntax, content }.readings()
}
