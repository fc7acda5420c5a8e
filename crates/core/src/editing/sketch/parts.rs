//! The tree of a sketch. It is flat, so no depth of nesting can overflow the stack.

use crate::Span;

/// The index of the part that stands for the whole file.
pub(super) const ROOT: usize = 0;

/// The keys, items and values of a text, in the order written.
pub struct Sketch<'t> {
    text: &'t str,
    entries: Vec<StoredPart>,
}

struct StoredPart {
    role: Role,
    token: Token,
    parent: usize,
    first_child: Option<usize>,
    last_child: Option<usize>,
    next: Option<usize>,
    /// Where the last thing inside it ends.
    end: usize,
}

/// A word or a string.
#[derive(Clone, Copy, Default)]
pub(super) struct Token {
    pub(super) span: Span,
    /// Without its quotes, or the first line of block text.
    pub(super) inner: Span,
}

impl Token {
    pub(super) fn bare(span: Span) -> Self {
        Self { span, inner: span }
    }
}

/// What a [`Part`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The whole file.
    Root,
    /// A key. What it holds lies inside it.
    Key,
    /// An item of a list. What it holds lies inside it.
    Item,
    /// A value, or in YAML a key that has no colon yet.
    Value,
}

/// One part of a [`Sketch`].
#[derive(Clone, Copy)]
pub struct Part<'s> {
    sketch: &'s Sketch<'s>,
    index: usize,
}

impl<'t> Sketch<'t> {
    pub(super) fn empty(text: &'t str) -> Self {
        let mut sketch = Self { text, entries: Vec::new() };
        sketch.push(ROOT, Role::Root, Token::default());
        sketch
    }

    fn push(&mut self, parent: usize, role: Role, token: Token) -> usize {
        let (first_child, last_child, next, end) = (None, None, None, token.span.end());
        self.entries.push(StoredPart { role, token, parent, first_child, last_child, next, end });
        self.entries.len() - 1
    }

    /// Adds a part at the end of `parent`, and gives its index.
    pub(super) fn add(&mut self, parent: usize, role: Role, token: Token) -> usize {
        let index = self.push(parent, role, token);
        match self.entries[parent].last_child.replace(index) {
            Some(previous) => self.entries[previous].next = Some(index),
            None => self.entries[parent].first_child = Some(index),
        }
        index
    }

    pub(super) fn finish(&mut self) {
        for index in (1..self.entries.len()).rev() {
            let StoredPart { parent, end, .. } = self.entries[index];
            self.entries[parent].end = self.entries[parent].end.max(end);
        }
    }

    /// The whole file.
    pub fn root(&self) -> Part<'_> {
        Part { sketch: self, index: ROOT }
    }

    /// The key or value that holds `offset`, or ends there.
    pub fn at(&self, offset: usize) -> Option<Part<'_>> {
        let begun = self.entries.partition_point(|it| it.token.span.start() <= offset);
        let is_written = |it: &StoredPart| matches!(it.role, Role::Key | Role::Value);
        let index = self.entries[..begun].iter().rposition(is_written)?;
        Some(Part { sketch: self, index }).filter(|part| offset <= part.span().end())
    }
}

impl<'s> Part<'s> {
    fn entry(self) -> &'s StoredPart {
        &self.sketch.entries[self.index]
    }

    fn other(self, index: usize) -> Self {
        Self { index, ..self }
    }

    /// What it is.
    pub fn role(self) -> Role {
        self.entry().role
    }

    /// Where the key or value is written, with its quotes.
    pub fn span(self) -> Span {
        self.entry().token.span
    }

    /// Where its [text](Part::text) is.
    pub fn inner_span(self) -> Span {
        self.entry().token.inner
    }

    /// From its start to the end of all that it holds.
    pub fn whole_span(self) -> Span {
        Span::new(self.span().start(), self.entry().end)
    }

    /// The key or value as it is written, without its quotes.
    pub fn text(self) -> &'s str {
        self.sketch.text.get(self.inner_span().range()).unwrap_or_default()
    }

    /// What holds it.
    pub fn parent(self) -> Option<Self> {
        (self.index != ROOT).then(|| self.other(self.entry().parent))
    }

    /// All that hold it, nearest first.
    pub fn holders(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |part| part.parent())
    }

    /// The keys that lead to it, outermost first. Lists on the way do not count.
    pub fn path(self) -> Vec<&'s str> {
        let keys = self.holders().filter(|it| it.role() == Role::Key);
        let mut path = Vec::from_iter(keys.map(Self::text));
        path.reverse();
        path
    }

    /// What it holds.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let first = self.entry().first_child.map(|index| self.other(index));
        std::iter::successors(first, |part| Some(part.other(part.entry().next?)))
    }

    /// The key `name` inside it.
    pub fn get(self, name: &str) -> Option<Self> {
        self.children().find(|it| it.role() == Role::Key && it.text() == name)
    }

    /// The value that a key or item holds.
    pub fn value(self) -> Option<Self> {
        self.children().find(|it| it.role() == Role::Value)
    }

    /// The items of the list under the key `name` inside it.
    pub fn items_of(self, name: &str) -> impl Iterator<Item = Self> + use<'s> {
        self.get(name).into_iter().flat_map(Self::children).filter(|it| it.role() == Role::Item)
    }

    /// The value of the key `name` inside it.
    pub fn value_of(self, name: &str) -> Option<Self> {
        self.get(name)?.value()
    }

    /// The text of that value.
    pub fn text_of(self, name: &str) -> Option<&'s str> {
        self.value_of(name).map(Self::text)
    }
}
