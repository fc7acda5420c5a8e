use std::ops::{Deref, Range};

use serde::{Serialize, Serializer};

/// A range of bytes in the decoded text of a [`Source`](crate::Source).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    // Text is limited to 64 MiB, and trees hold millions of spans.
    start: u32,
    end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: narrow(start), end: narrow(end.max(start)) }
    }

    /// The empty span at `offset`, where text can be inserted.
    pub fn point(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    /// The offset of the first byte.
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The offset after the last byte.
    pub fn end(self) -> usize {
        self.end as usize
    }

    /// The span as a range, for slicing.
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Whether a cursor at `offset` is inside it, or at either end.
    pub fn touches(self, offset: usize) -> bool {
        (self.start()..=self.end()).contains(&offset)
    }

    /// Pairs `value` with this span.
    pub fn with<T>(self, value: T) -> Spanned<T> {
        Spanned { value, span: self }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// Spans that do not overlap, kept in order for looking up offsets.
#[derive(Clone, Debug, Default)]
pub struct SpanSet(Vec<Span>);

impl SpanSet {
    /// Whether it has no span.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether one of the spans holds the byte at `offset`.
    pub fn covers(&self, offset: usize) -> bool {
        let begun = &self.0[..self.0.partition_point(|span| span.start() <= offset)];
        begun.last().is_some_and(|span| offset < span.end())
    }
}

impl FromIterator<Span> for SpanSet {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        let mut spans = Vec::from_iter(spans);
        spans.sort_unstable();
        spans.dedup();
        Self(spans)
    }
}

/// A value and where it was written. It dereferences to the value, and serializes as it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spanned<T> {
    /// The value.
    pub value: T,
    /// Where it was written, quotes included.
    pub span: Span,
}

impl<T> Spanned<T> {
    /// Converts the value and keeps the span.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Spanned<U> {
        self.span.with(convert(self.value))
    }
}

impl<T: AsRef<str>> Spanned<T> {
    /// Borrows the text and keeps the span.
    pub fn borrowed(&self) -> Spanned<&str> {
        self.span.with(self.value.as_ref())
    }
}

impl<T> Deref for Spanned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Serialize> Serialize for Spanned<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}
