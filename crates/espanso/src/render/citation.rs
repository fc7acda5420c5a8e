//! The text by which one match or variable names another.

use manifest_core::{Location, Source, Span};

use super::reference::Reference;

/// A reference such as `{{date}}`, or a whole value such as an item of `depends_on`.
///
/// Finding a reference's place in the file can take a search, so that waits until it is reported.
#[derive(Clone, Copy)]
pub(crate) enum Citation<'p> {
    Reference(&'p Source, Reference<'p>),
    Value(&'p Source, Span),
}

/// A citation's file, its value, and its offset in that. Every alias of a text gives the same ones.
pub(crate) type CitationKey = (*const Source, Span, usize);

impl Citation<'_> {
    pub(crate) fn location(self) -> Location {
        match self {
            Self::Reference(source, reference) => source.at(reference.span(source)),
            Self::Value(source, span) => source.at(span),
        }
    }

    pub(crate) fn key(self) -> CitationKey {
        match self {
            Self::Reference(source, reference) => (source, reference.scalar, reference.offset),
            Self::Value(source, span) => (source, span, 0),
        }
    }
}
