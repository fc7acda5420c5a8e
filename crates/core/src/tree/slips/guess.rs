//! One thing that an author may have mistyped.

use super::kind::{Doubt, GuessKind, REMOTE};
use super::lines::line_end_of;
use crate::fix::Edit;
use crate::words::quote;
use crate::{Diagnostic, Fix, Span};

/// A slip, and the edits that would mend it.
#[derive(Clone, Debug)]
pub struct Guess {
    pub(super) kind: GuessKind,
    /// The text to blame.
    pub(super) span: Span,
    pub(super) message: String,
    subject: String,
    pub(super) edits: Vec<Edit>,
    pub(super) cost: usize,
    /// Whether the text itself shows the slip, as a curly quote does. Any other guess about text
    /// that parses must make something load.
    pub(super) has_sign: bool,
    /// Whether it is only for text that does not parse.
    pub(super) needs_fault: bool,
}

impl Guess {
    /// A guess that the text at `span` is at fault.
    pub fn new(kind: GuessKind, span: Span, message: impl Into<String>) -> Self {
        let (message, subject, edits) = (message.into(), String::new(), Vec::new());
        let (cost, needs_fault) = (kind.cost(), kind.cost() >= REMOTE);
        Self { kind, span, message, subject, edits, cost, has_sign: false, needs_fault }
    }

    /// A guess that the key at `span` is a slip for `meant`.
    pub fn respelling(span: Span, meant: &str) -> Self {
        Self::new(GuessKind::Respell, span, "").of(meant).write(meant)
    }

    /// A guess that the `key` of `text` shares a line with the one before. The `gap` between them
    /// becomes a line end and `indent` spaces.
    pub fn new_line(text: &str, key: Span, gap: Span, indent: usize) -> Self {
        let message = format!("the key {} must start a line of its own", quote(&text[key.range()]));
        let line_start = format!("{}{}", line_end_of(text), " ".repeat(indent));
        Self::new(GuessKind::StartLine, key, message).edit(gap, line_start)
    }

    /// What it does.
    pub fn kind(&self) -> GuessKind {
        self.kind
    }

    /// Fills in the `{}` of its title, as `comma` does in "Remove the comma".
    pub fn of(self, subject: impl Into<String>) -> Self {
        Self { subject: subject.into(), ..self }
    }

    /// The same guess as another kind, which tells it from a rival.
    pub fn called(self, kind: GuessKind) -> Self {
        Self { kind, cost: self.cost - self.kind.cost() + kind.cost(), ..self }
    }

    /// Adds an edit to the cure.
    pub fn edit(self, span: Span, text: impl Into<String>) -> Self {
        self.edits([Edit { span, text: text.into() }])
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

    /// Blames other text, in other words.
    pub fn blaming(self, span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), ..self }
    }

    /// Makes it less likely.
    pub fn doubted(mut self, doubt: Doubt) -> Self {
        self.cost += doubt.cost();
        self
    }

    /// Makes it less likely, if `condition` holds.
    pub fn doubted_if(self, condition: bool, doubt: Doubt) -> Self {
        if condition { self.doubted(doubt) } else { self }
    }

    /// Keeps it from explaining text that parses, which needs a surer sign.
    pub fn only_for_faults(self) -> Self {
        Self { needs_fault: true, ..self }
    }

    /// The same guess, to be named and not mended.
    pub fn without_edits(self) -> Self {
        Self { edits: Vec::new(), ..self }
    }

    /// Offers it as a fix of `found`.
    pub fn offer(self, found: &mut Diagnostic) -> &mut Diagnostic {
        found.unsafe_fix(self.title(), Fix::Edits(self.edits))
    }

    /// What to do, as an order.
    pub(super) fn title(&self) -> String {
        self.kind.title().replace("{}", &self.subject)
    }

    /// Whether `other` cures the same slip in the same way, in another place.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && self.subject == other.subject
    }

    /// The same guess, with every span passed through `place`.
    pub(super) fn moved(mut self, place: impl Fn(Span) -> Span) -> Self {
        self.span = place(self.span);
        for edit in &mut self.edits {
            edit.span = place(edit.span);
        }
        self
    }
}
