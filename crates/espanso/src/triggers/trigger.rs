//! One trigger, and the match that it belongs to.

use manifest_core::{Location, Source, Span, Spanned};

use crate::Match;

/// One trigger of one match.
#[derive(Clone, Copy)]
pub(crate) struct Trigger<'p> {
    pub(crate) text: &'p Spanned<String>,
    pub(crate) owner: &'p Match,
    pub(crate) source: &'p Source,
    /// A hash of what the match inserts.
    pub(crate) output: u64,
}

impl Trigger<'_> {
    /// Where it is written. All the aliases of one trigger have the same place.
    pub(crate) fn place(&self) -> (*const Source, Span) {
        (self.source, self.text.span)
    }

    pub(crate) fn location(&self) -> Location {
        self.source.at(self.text.span)
    }
}
