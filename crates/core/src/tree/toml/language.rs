//! TOML, for the mender of typing slips.

use toml_edit::{Document, TomlError};
use toml_parser::parser::{EventKind, RecursionGuard, ValidateWhitespace, parse_document};
use toml_parser::{ParseError, Source};

use super::build::build;
use crate::Span;
use crate::tree::reader::{Shape, Syntax};
use crate::tree::slips::{
    Fault, Guess, Language, Odds, Piece, Sense, after_line, inline_guesses, line_around,
    lines_from, sense_of,
};
use crate::words::quote;

/// The parser's own limit on nesting.
pub(super) const PARSER_LIMIT: usize = 80;

pub(super) struct Toml(pub(super) &'static Shape);

impl Language for Toml {
    fn first_fault(&self, text: &str) -> Option<Fault> {
        let error = Document::parse(text).err()?;
        let own = fault(text, &error);
        let earlier = earliest_error(text).filter(|(span, _)| span.start() < own.span.start());
        Some(earlier.map_or(own, |(span, cause)| explain(text, span, &cause)))
    }

    fn sense(&self, text: &str) -> Option<Sense> {
        Some(sense_of(&build(text).ok()?, self.0))
    }

    fn guesses(&self, text: &str, offset: usize) -> Vec<Guess> {
        let mut guesses = inline_guesses(text, offset, Syntax::Toml);
        guesses.extend(repeats(text, line_around(text, offset)));
        guesses.extend(lone_returns(text));
        guesses
    }

    fn pieces(&self, text: &str) -> Vec<Piece> {
        const SIZE: usize = 4 << 10;
        let (mut pieces, mut start, mut is_in_string) = (Vec::new(), 0, false);
        for line in lines_from(text, 0) {
            let written = &text[line.range()];
            // A piece with a `[[list]]` of its own can hold that list's inner tables.
            let is_header =
                written.starts_with('[') && written.ends_with(']') && !written.contains('.');
            let is_long = line.start() - start >= 8 * SIZE && key_of(written).is_some();
            if !is_in_string && line.start() - start >= SIZE && (is_header || is_long) {
                pieces.push(Piece::bare(Span::new(
                    std::mem::replace(&mut start, line.start()),
                    line.start(),
                )));
            }
            is_in_string ^=
                (written.matches("\"\"\"").count() + written.matches("'''").count()) % 2 == 1;
        }
        pieces.push(Piece::bare(Span::new(start, text.len())));
        pieces
    }
}

pub(super) fn fault(text: &str, error: &TomlError) -> Fault {
    explain(text, error.span().map_or(Span::point(0), Span::from), error.message())
}

/// `toml_edit` reports faults of structure before those inside values, wherever they stand.
fn earliest_error(text: &str) -> Option<(Span, String)> {
    let (source, mut events, mut errors) =
        (Source::new(text), Vec::new(), Vec::<ParseError>::new());
    let mut validated = ValidateWhitespace::new(&mut events, source);
    let mut guarded = RecursionGuard::new(&mut validated, PARSER_LIMIT as u32);
    parse_document(&source.lex().into_vec(), &mut guarded, &mut errors);
    for event in &events {
        match (event.kind(), source.get(event)) {
            (EventKind::Scalar, Some(raw)) => _ = raw.decode_scalar(&mut (), &mut errors),
            (EventKind::SimpleKey, Some(raw)) => raw.decode_key(&mut (), &mut errors),
            _ => {}
        }
    }
    let located =
        errors.iter().filter_map(|error| Some((error.unexpected()?, error.description())));
    let (span, cause) = located.min_by_key(|(span, _)| span.start())?;
    Some((Span::new(span.start(), span.end()), cause.to_owned()))
}

fn explain(text: &str, span: Span, cause: &str) -> Fault {
    const FIRST: &str = "correct this first; the rest of the file was not checked";
    let written = quote(text.get(span.range()).unwrap_or_default());
    let line = text[line_around(text, span.start()).range()].trim();
    let (message, hint) = if cause.contains("duplicate key") || cause.contains("cannot extend") {
        (
            format!("duplicate key {written}: it has a value already"),
            "keep one of the two; a table's header, too, may stand only once",
        )
    } else if line.ends_with('=') {
        (
            format!("{} has no value", quote(line.trim_end_matches(['=', ' ']))),
            "write one after the `=`, or remove the line",
        )
    } else if cause.contains("number") || cause.contains("float") || cause.contains("date") {
        (
            format!("{} has no valid number or date", quote(line)),
            "put text, a version too, in quotes",
        )
    } else if cause.contains("string") {
        ("this string is not closed, or holds a character that it cannot".to_owned(), FIRST)
    } else if cause.contains("array") || cause.contains("table") {
        ("a value, a comma or a closing bracket was expected here".to_owned(), FIRST)
    } else {
        (format!("`key = value` or a `[header]` was expected, not {}", quote(line)), FIRST)
    };
    Fault { span, message: format!("invalid TOML: {message}"), hint }
}

fn key_of(line: &str) -> Option<&str> {
    let key = line.split_once('=')?.0.trim();
    key.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)).then_some(key)
}

/// The readings of a key that its table has already, where each value takes one line.
fn repeats(text: &str, line: Span) -> Vec<Guess> {
    let Some(key) = key_of(&text[line.range()]) else { return Vec::new() };
    let header = text[..line.start()].rfind("\n[").map_or(0, |end| end + 1);
    let mut earlier = lines_from(text, header).take_while(|other| *other < line);
    let Some(first) = earlier.find(|other| key_of(&text[other.range()]) == Some(key)) else {
        return Vec::new();
    };
    let start = line.end() - text[line.range()].trim_start().len();
    let remove = |(gone, title): (Span, _)| {
        let end = after_line(text, gone);
        let message = format!("duplicate key {}: it is given twice", quote(key));
        Guess::new(Odds::Likely, Span::new(start, start + key.len()), message, title)
            .edit(Span::new(gone.start(), end), "")
    };
    [(line, "Keep the first value"), (first, "Keep this value")].map(remove).into()
}

/// Line ends as classic Mac OS wrote them.
fn lone_returns(text: &str) -> Option<Guess> {
    let lone = text.match_indices('\r').filter(|(at, _)| !text[*at..].starts_with("\r\n"));
    let mut lone = lone.map(|(at, _)| Span::new(at, at + 1)).peekable();
    let guess = Guess::new(
        Odds::Likely,
        *lone.peek()?,
        "a carriage return alone does not end a line in TOML",
        "Write LF line ends",
    );
    Some(lone.fold(guess, |guess, span| guess.edit(span, "\n")))
}
