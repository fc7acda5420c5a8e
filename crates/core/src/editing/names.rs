//! The names that users define and refer to, such as Espanso's variables.

use std::collections::BTreeSet;
use std::time::SystemTime;

use super::Draft;
use crate::{Location, Span};

/// What a format knows of the names in its files.
pub trait Names {
    /// What the name or value at `offset` stands for.
    fn meaning(&self, draft: &Draft<'_>, offset: usize, time: Option<LocalTime>) -> Option<Gloss>;

    /// Everywhere that the name at `offset` is written.
    fn uses(&self, draft: &Draft<'_>, offset: usize) -> Option<Uses>;

    /// Whether `text` could be written as a name.
    fn is_name(&self, text: &str) -> bool;
}

/// The time on the user's machine.
#[derive(Clone, Copy, Debug)]
pub struct LocalTime {
    /// The moment.
    pub now: SystemTime,
    /// Is given a moment in seconds since 1970, and says how many seconds the local time is then
    /// ahead of UTC.
    pub zone: fn(i64) -> i32,
}

/// What some text stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gloss {
    /// The text.
    pub span: Span,
    /// A few short paragraphs, with names in backticks.
    pub text: String,
    /// Text of the user's to show below those, just as it is.
    pub sample: Option<String>,
}

impl Gloss {
    /// Says `text` of `span`.
    pub fn new(span: Span, text: impl Into<String>, sample: Option<String>) -> Self {
        Self { span, text: text.into(), sample }
    }
}

/// The places at which one name is written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Uses {
    /// The one that was asked about.
    pub span: Span,
    /// Where it is defined.
    pub definitions: Vec<Location>,
    /// Where it is referred to.
    pub references: Vec<Location>,
    /// Why changing all of those may not be enough, or may not be done. It follows "because".
    pub obstacle: Option<String>,
    /// The names that it cannot be given, since they mean something else.
    pub taken: BTreeSet<String>,
}
