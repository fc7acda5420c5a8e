//! One trigger, and the match that it belongs to.

use manifest_core::{Source, Spanned};

use crate::Match;

/// One trigger of one match.
#[derive(Clone, Copy)]
pub(super) struct Trigger<'p> {
    pub(super) text: &'p Spanned<String>,
    pub(super) owner: &'p Match,
    pub(super) source: &'p Source,
    pub(super) output: u64,
}
