//! The words and symbols of a `.ks` file.

use manifest_core::Span;

/// Wider than an identifier, so that a bad name is one word.
fn is_word_character(character: char) -> bool {
    !character.is_whitespace() && (!character.is_ascii_punctuation() || "_-.".contains(character))
}

pub(super) fn is_word(token: &str) -> bool {
    token.starts_with(is_word_character)
}

/// Words, strings and single symbols, without white space and comments.
pub(super) struct Tokens<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Tokens<'t> {
    pub(super) fn of(text: &'t str) -> Self {
        Self { text, at: 0 }
    }
}

impl<'t> Iterator for Tokens<'t> {
    type Item = (&'t str, Span);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let rest = self.text[self.at..].trim_start();
            let start = self.text.len() - rest.len();
            let (length, is_comment) = match rest.as_bytes() {
                [] => return None,
                [b'/', b'/', ..] => (rest.find('\n'), true),
                [b'/', b'*', ..] => (rest[2..].find("*/").map(|end| end + 4), true),
                [b'"' | b'\'', ..] => (string_length(rest), false),
                _ if is_word(rest) => (rest.find(|c| !is_word_character(c)), false),
                _ => (Some(1), false),
            };
            self.at = start + length.unwrap_or(rest.len());
            if !is_comment {
                return Some((&self.text[start..self.at], Span::new(start, self.at)));
            }
        }
    }
}

fn string_length(text: &str) -> Option<usize> {
    let (quote, rest) = text.as_bytes().split_first()?;
    let mut is_escaped = false;
    let end = rest.iter().position(|byte| {
        let closes = !is_escaped && byte == quote;
        is_escaped = !is_escaped && *byte == b'\\';
        closes
    });
    end.map(|end| end + 2)
}
