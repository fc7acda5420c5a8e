//! Where text stands before and after some edits.

use super::edit::Edit;
use crate::Span;

/// The old and the new span of each edit, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moves(Vec<(Span, Span)>);

impl Moves {
    pub(crate) fn new<'e>(edits: impl IntoIterator<Item = &'e Edit>) -> Self {
        let mut edits = Vec::from_iter(edits);
        edits.sort_by_key(|edit| edit.span);
        let (mut old_end, mut new_end) = (0, 0);
        let moved = edits.iter().map(|edit| {
            let start = new_end + edit.span.start().saturating_sub(old_end);
            (old_end, new_end) = (edit.span.end(), start + edit.text.len());
            (edit.span, Span::new(start, new_end))
        });
        Self(moved.collect())
    }

    /// An offset of the old text, or the start of the edit that replaces it.
    pub(crate) fn anchor(&self, offset: usize) -> usize {
        match self.last(|(old, _)| old.start() <= offset) {
            Some((old, _)) if offset < old.end() => old.start(),
            _ => offset,
        }
    }

    /// Where text that now starts at `offset` started. New text stands for all that it replaced.
    pub(crate) fn old_start(&self, offset: usize) -> usize {
        match self.last(|(_, new)| new.start() <= offset) {
            Some((old, new)) if offset < new.end() => old.start(),
            Some((old, new)) => old.end() + (offset - new.end()),
            None => offset,
        }
    }

    /// Where text that started at `offset` starts now.
    pub(crate) fn new_start(&self, offset: usize) -> usize {
        match self.last(|(old, _)| old.start() <= offset) {
            Some((old, new)) if offset < old.end() => new.start(),
            Some((old, new)) => new.end() + (offset - old.end()),
            None => offset,
        }
    }

    /// The spans of the old text that the edits replace.
    pub(crate) fn replaced(&self) -> Vec<Span> {
        self.0.iter().map(|(old, _)| *old).collect()
    }

    /// Where the text of `span` stood.
    pub(crate) fn old_span(&self, span: Span) -> Span {
        let end = match self.last(|(_, new)| new.start() < span.end()) {
            Some((old, new)) => old.end() + span.end().saturating_sub(new.end()),
            None => span.end(),
        };
        Span::new(self.old_start(span.start()), end)
    }

    /// Whether `span` of the new text cuts into an edit, lies across one, or is what a deletion left.
    pub(crate) fn touches(&self, span: Span) -> bool {
        let last = self.last(|(_, new)| new.start() < span.end() || *new == span);
        last.is_some_and(|(_, new)| span.start() < new.end() || new == span)
    }

    /// Where the last edit ends in the new text.
    pub(crate) fn end(&self) -> Option<usize> {
        self.0.last().map(|(_, new)| new.end())
    }

    fn last(&self, is_before: impl FnMut(&(Span, Span)) -> bool) -> Option<(Span, Span)> {
        self.0[..self.0.partition_point(is_before)].last().copied()
    }
}
