//! The TOML 1.1 front end.

mod build;
mod language;
mod slips;

use self::build::{TomlFault, build};
use self::language::{PARSER_LIMIT, Toml};
use super::node::{NESTING_LIMIT, Node};
use super::reader::{Reader, Shape};
use super::slips::{Language, Mending, Sense};
use crate::{Encoding, Fix, Span};

/// Parses the reader's file as TOML, or reports why it is not. A file whose rule for syntax is
/// marked as one is read on past its typing slips.
pub fn parse_toml<'r>(reader: &mut Reader<'r>) -> Option<Node<'r>> {
    let root = match build(reader.source().text()) {
        Ok(root) => root,
        Err(TomlFault::TooDeep(span)) => {
            reader.too_deep(span, NESTING_LIMIT);
            return None;
        }
        Err(TomlFault::Syntax(error)) if error.message().contains("recurs") => {
            reader.too_deep(error.span().map_or(Span::point(0), Span::from), PARSER_LIMIT);
            return None;
        }
        Err(TomlFault::Syntax(error)) => past_slips(&error, reader)?,
    };
    refuse_second_mark(reader);
    reader.note_comments(&root);
    Some(root)
}

/// Parses TOML in silence, to see whose file it is.
pub fn peek_toml(text: &str) -> Option<Node<'_>> {
    build(text).ok()
}

/// What `text` says as a file of `shape`, if it parses.
pub(crate) fn sense_of(text: &str, shape: &'static Shape) -> Option<Sense> {
    match shape.judge {
        Some(judge) => judge(text, shape),
        None => Toml(shape).sense(text),
    }
}

fn past_slips<'r>(error: &toml_edit::TomlError, reader: &mut Reader<'r>) -> Option<Node<'r>> {
    let (source, language) = (reader.source(), Toml(reader.shape));
    let mut mending = Mending::new(reader, &language);
    let text = mending.past_faults(language::fault(source.text(), error), reader)?;
    match build(&text) {
        // Settings and lockfiles are acted on, which a guess is not good enough for.
        Ok(root) => return reader.shape.malformed.is_syntax.then(|| mending.adopt(root)),
        Err(TomlFault::Syntax(error)) => mending.give_up(language::fault(&text, &error), reader),
        Err(TomlFault::TooDeep(span)) => reader.too_deep(mending.locate(span), NESTING_LIMIT),
    }
    None
}

/// Decoding takes one byte-order mark and the parser another, but the real tools take only one.
fn refuse_second_mark(reader: &mut Reader<'_>) {
    const MARK: &str = "\u{FEFF}";
    let (source, span) = (reader.source(), Span::new(0, MARK.len()));
    if source.encoding() == Encoding::Utf8WithBom && source.text().starts_with(MARK) {
        reader
            .add(
                reader.shape.malformed,
                span,
                "invalid TOML: the file starts with two byte-order marks (BOM)",
            )
            .hint("save it as UTF-8 without any")
            .safe_fix("Remove the second byte-order mark", Fix::replace(span, ""));
    }
}
