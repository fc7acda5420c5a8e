//! One trigger, and the match that it belongs to.

use manifest_core::{Location, Source, Spanned};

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
    pub(crate) fn location(&self) -> Location {
        self.source.at(self.text.span)
    }
}
