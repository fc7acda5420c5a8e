//! What the mender needs from a front end.

use super::guess::Guess;
use crate::Span;

/// TOML, JSON or YAML, as one format reads it.
pub trait Language {
    /// The first place at which the real parser refuses `text`, if it does.
    fn first_fault(&self, text: &str) -> Option<Fault>;

    /// What `text` says, if it parses.
    fn sense(&self, text: &str) -> Option<Sense>;

    /// What may have been mistyped at or near `offset`.
    fn guesses(&self, text: &str, offset: usize) -> Vec<Guess>;

    /// Cuts `text` into parts that parse alone, so that trying a guess costs the same in any file.
    fn pieces(&self, text: &str) -> Vec<Piece>;
}

/// Where a parser stopped, and what to say if no slip explains that.
#[derive(Clone, Debug)]
pub struct Fault {
    /// Where.
    pub span: Span,
    /// What is wrong, or what was expected, in the user's terms.
    pub message: String,
    /// What to do.
    pub hint: &'static str,
}

/// What a text that parses amounts to.
#[derive(Clone, Debug, Default)]
pub struct Sense {
    /// The offset of each thing that the format has no use for.
    pub oddities: Vec<usize>,
    /// The offset of each key that the tool reads.
    pub read: Vec<usize>,
    /// Equal for two texts with the same values.
    pub values: u64,
}

/// A part of a file, and the text that makes it a file of its own.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    /// What opens it, such as `matches:`.
    pub before: String,
    /// The part.
    pub span: Span,
    /// What closes it.
    pub after: String,
}

impl Piece {
    /// A part that needs nothing round it.
    pub fn bare(span: Span) -> Self {
        Self { span, ..Self::default() }
    }
}
