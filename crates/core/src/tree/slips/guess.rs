//! One thing that an author may have mistyped.

use crate::fix::Edit;
use crate::{Fix, Span};

/// How often people make a kind of slip.
#[derive(Clone, Copy, Debug)]
pub enum Odds {
    /// The text looks just like it.
    Likely = 2,
    /// It is taken unless a likely one reads as well.
    Plausible = 4,
    /// It is taken if nothing else explains the fault.
    Remote = 7,
}

/// A slip, and the edits that would mend it.
#[derive(Clone, Debug)]
pub struct Guess {
    pub(super) span: Span,
    pub(super) message: String,
    pub(super) title: String,
    pub(super) edits: Vec<Edit>,
    /// Higher for a guess that is less likely.
    pub(super) cost: usize,
    /// Whether it is only for text that does not parse.
    pub(super) needs_fault: bool,
}

impl Guess {
    /// A guess that the text at `span` is at fault. `title` says what to do, as an order.
    pub fn new(
        odds: Odds,
        span: Span,
        message: impl Into<String>,
        title: impl Into<String>,
    ) -> Self {
        Self {
            span,
            message: message.into(),
            title: title.into(),
            edits: Vec::new(),
            cost: odds as usize,
            needs_fault: matches!(odds, Odds::Remote),
        }
    }

    /// Adds an edit to the cure.
    pub fn edit(mut self, span: Span, text: impl Into<String>) -> Self {
        self.edits.push(Edit { span, text: text.into() });
        self
    }

    /// Adds edits to the cure.
    pub fn edits(mut self, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.edits.extend(edits);
        self
    }

    /// Makes one slip of this and a `later` one, under this one's message.
    pub fn and(self, later: Self) -> Self {
        self.edits(later.edits)
    }

    /// Has the cure put `text` in place of what is at fault.
    pub fn write(self, text: impl Into<String>) -> Self {
        let span = self.span;
        self.edit(span, text)
    }

    /// Makes it less likely, by about half of what lies between two [`Odds`] for each step.
    pub fn doubted(mut self, steps: usize) -> Self {
        self.cost += steps;
        self
    }

    /// Keeps it from explaining text that parses, which needs a surer sign.
    pub fn only_for_faults(self) -> Self {
        Self { needs_fault: true, ..self }
    }

    /// The same guess, with every span passed through `place`.
    pub(super) fn moved(mut self, place: impl Fn(Span) -> Span) -> Self {
        self.span = place(self.span);
        self.edits.iter_mut().for_each(|edit| edit.span = place(edit.span));
        self
    }
}

impl From<Guess> for Fix {
    fn from(guess: Guess) -> Self {
        Self::Edits(guess.edits)
    }
}
