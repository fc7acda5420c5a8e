//! JSON, for the mender of typing slips.

use manifest_core::Span;
use manifest_core::tree::slips::{
    Fault, Guess, GuessKind, Landmark, Language, Piece, Sense, inline_guesses, inline_landmarks,
    line_around, lines_from,
};
use manifest_core::tree::{Shape, Syntax};
use serde::de::IgnoredAny;

use super::parse::{explain, parse_deeply};

pub(super) struct Json(pub(super) &'static Shape);

impl Language for Json {
    fn first_fault(&self, text: &str) -> Option<Fault> {
        serde_json::from_str::<IgnoredAny>(text).err().map(|error| explain(text, &error))
    }

    fn sense(&self, text: &str) -> Option<Sense> {
        Some(Sense::without_signs(&parse_deeply(text)?, self.0))
    }

    fn sense_of_start(&self, text: &str) -> Option<Sense> {
        let mut open = Vec::new();
        follow_brackets(text, &mut open);
        self.sense(&(text.trim_end().trim_end_matches(',').to_owned() + &closers(&open)))
    }

    fn landmarks(&self, text: &str) -> Vec<Landmark> {
        inline_landmarks(text, Syntax::Json)
    }

    fn guesses(&self, text: &str, offset: usize) -> Vec<Guess> {
        let mut guesses = inline_guesses(text, offset, Syntax::Json);
        guesses.extend(missing_value(text, offset));
        guesses
    }

    /// Cuts after a comma that ends a line, and opens and closes again what is open there.
    fn pieces(&self, text: &str) -> Vec<Piece> {
        /// A slip among brackets misleads the cutting, so only a large file is cut.
        const SIZE: usize = 16 << 10;
        let (mut pieces, mut open) = (Vec::new(), Vec::new());
        let (mut start, mut before) = (0, String::new());
        for line in lines_from(text, 0) {
            let written = &text[line.range()];
            let is_closed = follow_brackets(written, &mut open);
            if is_closed
                && line.end() - start >= SIZE
                && written.ends_with("\",")
                && let Some((inner, outer)) = open.split_last()
            {
                let opener = |bracket: &u8| if *bracket == b'{' { "{\"\":" } else { "[" };
                let after = [&opener(inner)[1..], "0", &closers(&open)].concat();
                let next = outer.iter().map(opener).chain([&opener(inner)[..1]]).collect();
                pieces.push(Piece {
                    before: std::mem::replace(&mut before, next),
                    span: Span::new(start, line.end()),
                    after,
                });
                start = line.end();
            }
        }
        pieces.push(Piece { before, span: Span::new(start, text.len()), after: String::new() });
        pieces
    }
}

/// A key with nothing after its colon, for which the parser takes what follows, even the next key.
fn missing_value(text: &str, offset: usize) -> Option<Guess> {
    let at = text.floor_char_boundary(offset);
    let (end, value) = match text[at..].chars().next()? {
        ',' | '}' => (at, " \"\""),
        ':' => (line_around(text, at).start(), " \"\","),
        _ => return None,
    };
    let colon = text[..end].trim_end().strip_suffix(':')?.len();
    let gap = Span::new(colon + 1, line_around(text, colon).end().min(end));
    let message = "the value after this colon is missing";
    Some(
        Guess::new(GuessKind::WriteEmptyText, Span::new(colon, colon + 1), message)
            .edit(gap, value),
    )
}

fn closers(open: &[u8]) -> String {
    open.iter().rev().map(|bracket| if *bracket == b'{' { '}' } else { ']' }).collect()
}

/// Keeps `open` in step with the brackets of `line`, and says whether that closes its strings.
fn follow_brackets(line: &str, open: &mut Vec<u8>) -> bool {
    let (mut in_string, mut is_escaped) = (false, false);
    for byte in line.bytes() {
        match (in_string, byte) {
            _ if is_escaped => is_escaped = false,
            (true, b'\\') => is_escaped = true,
            (_, b'"') => in_string = !in_string,
            (false, b'[' | b'{') => open.push(byte),
            (false, b']' | b'}') => _ = open.pop(),
            _ => {}
        }
    }
    !in_string
}
