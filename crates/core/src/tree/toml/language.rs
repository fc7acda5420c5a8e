//! TOML, for the mender of typing slips.

use toml_edit::{Document, TomlError};
use toml_parser::parser::{EventKind, RecursionGuard, ValidateWhitespace, parse_document};
use toml_parser::{ParseError, Source};

use super::build::build;
use super::slips::{self, is_nameless_header, key_of, unclosed_block};
use crate::Span;
use crate::tree::reader::{Shape, Syntax};
use crate::tree::slips::{
    Fault, Guess, Landmark, Language, Piece, Sense, inline_guesses, inline_landmarks, line_around,
    lines_from,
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
        Some(Sense::without_signs(&build(text).ok()?, self.0))
    }

    fn sense_of_start(&self, text: &str) -> Option<Sense> {
        ["", "]"].into_iter().find_map(|closing| self.sense(&[text, closing].concat()))
    }

    fn landmarks(&self, text: &str) -> Vec<Landmark> {
        inline_landmarks(text, Syntax::Toml)
    }

    fn guesses(&self, text: &str, offset: usize) -> Vec<Guess> {
        // Only its author knows the name.
        if is_nameless_header(&text[line_around(text, offset).range()]) {
            return Vec::new();
        }
        [inline_guesses(text, offset, Syntax::Toml), slips::guesses(text, offset, self.0)].concat()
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
    // The parser notices only at the end of the file.
    if let Some(open) = unclosed_block(text).filter(|open| open.start() <= span.start()) {
        let message = format!("invalid TOML: this {} is never closed", quote(&text[open.range()]));
        return Fault { span: open, message, hint: "write the same three quotes after the text" };
    }
    let written = quote(text.get(span.range()).unwrap_or_default());
    let line = text[line_around(text, span.start()).range()].trim();
    let (message, hint) = if cause.contains("duplicate key") || cause.contains("cannot extend") {
        (
            format!("duplicate key {written}: it has a value already"),
            "keep one of the two; a table's header, too, may stand only once",
        )
    } else if is_nameless_header(line) {
        (
            format!("the table {} has no name", quote(line)),
            "write its name between the brackets, or remove the line",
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
