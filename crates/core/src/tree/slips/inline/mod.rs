//! Slips among keys, commas and brackets: all of TOML and JSON, and YAML inside brackets.

mod brackets;
mod near;
mod separators;
mod strings;

use self::near::Near;
use super::guess::Guess;
use super::kind::Doubt;
use super::lines::{line_around, outside_strings};
use super::pasting::{look_alikes_in, pasted_lines};
use super::remarks::{foreign_comment, remark, words_around_json};
use crate::tree::reader::Syntax;

/// What may have been mistyped where a parser stopped at `offset`.
pub fn inline_guesses(text: &str, offset: usize, syntax: Syntax) -> Vec<Guess> {
    let near = Near::new(text, offset, syntax);
    let mut guesses = pasted_lines(text, near.at);
    guesses.extend(look_alikes_in(text, near.at, |line| outside_strings(text, line).collect()));
    guesses.extend(foreign_comment(text, near.line, near.at, syntax));
    guesses.extend(match syntax {
        // `name demo` is sooner a key and a value that lack their marks.
        Syntax::Toml => remark(text, near.line, syntax).map(|guess| guess.doubted(Doubt::Rarer)),
        Syntax::Json => words_around_json(text, line_around(text, near.at)),
        Syntax::Yaml => None,
    });
    guesses.extend(separators::guesses(&near));
    guesses.extend(strings::guesses(&near));
    guesses.extend(brackets::guesses(&near));
    guesses
}
