//! `{{name.field}}` references and `[[field]]` controls in text.

use manifest_core::{Source, Span, Spanned};

use crate::yaml::scalar;

/// One reference or control.
#[derive(Clone, Copy)]
pub(super) struct Reference<'t> {
    pub(super) name: &'t str,
    pub(super) field: Option<&'t str>,
    /// With its brackets.
    pub(super) written: &'t str,
    pub(super) offset: usize,
    /// The string that holds it.
    pub(super) scalar: Span,
}

impl Reference<'_> {
    pub(super) fn span(&self, source: &Source) -> Span {
        scalar::locate(source, self.scalar, self.offset, self.written)
    }
}

pub(super) fn is_word_character(character: char) -> bool {
    regex_syntax::is_word_character(character)
}

pub(super) fn references(text: Spanned<&str>) -> impl Iterator<Item = Reference<'_>> {
    bracketed(text, "{{", "}}")
}

pub(super) fn controls(text: Spanned<&str>) -> impl Iterator<Item = Reference<'_>> {
    bracketed(text, "[[", "]]").filter(|control| control.field.is_none())
}

fn bracketed<'t>(
    text: Spanned<&'t str>,
    open: &'static str,
    close: &'static str,
) -> impl Iterator<Item = Reference<'t>> {
    let Spanned { value: text, span } = text;
    memchr::memchr_iter(open.as_bytes()[0], text.as_bytes()).filter_map(move |offset| {
        let (name, rest) = word(text[offset..].strip_prefix(open)?.trim_start())?;
        let (field, rest) = match rest.strip_prefix('.') {
            Some(rest) => word(rest).map(|(field, rest)| (Some(field), rest))?,
            None => (None, rest),
        };
        let rest = rest.trim_start().strip_prefix(close)?;
        Some(Reference {
            name,
            field,
            written: &text[offset..text.len() - rest.len()],
            offset,
            scalar: span,
        })
    })
}

fn word(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|c| !is_word_character(c)).unwrap_or(text.len());
    (end > 0).then(|| text.split_at(end))
}
