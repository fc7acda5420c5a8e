//! What the mender needs from a front end.

use super::guess::Guess;
use super::landmarks::Landmark;
use super::sense::Sense;
use crate::Span;

/// TOML, JSON or YAML, as one format reads it.
pub trait Language {
    /// The first place at which the real parser refuses `text`, if it does.
    fn first_fault(&self, text: &str) -> Option<Fault>;

    /// What `text` says, if it parses.
    fn sense(&self, text: &str) -> Option<Sense>;

    /// The same for the first lines of a file, which may leave brackets open.
    fn sense_of_start(&self, text: &str) -> Option<Sense> {
        self.sense(text)
    }

    /// The keys and strings that anyone would see in `text`, even if it does not parse.
    fn landmarks(&self, text: &str) -> Vec<Landmark>;

    /// What may have been mistyped at or near `offset`.
    fn guesses(&self, text: &str, offset: usize) -> Vec<Guess>;

    /// Cuts `text` into parts that parse alone. A guess stays inside its part, so it costs the same
    /// in any file and cannot touch a sound part.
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

    /// The text of this piece of `file` and of all up to `last`, as a file of its own.
    pub fn text_through(&self, last: &Self, file: &str) -> String {
        [&self.before, &file[self.span.start()..last.span.end()], &last.after].concat()
    }
}
