use std::borrow::Cow;

use crate::Span;
use crate::words::quote;

/// A value and where it was written.
#[derive(Clone, Debug, PartialEq)]
pub struct Node<'t> {
    /// The value's text, quotes and brackets included. For a TOML table with a header, the header.
    pub span: Span,
    /// The value.
    pub value: Value<'t>,
}

/// What a [`Node`] holds. Text is borrowed from the source where it has no escapes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'t> {
    /// JSON's or YAML's null.
    Null,
    /// True or false.
    Bool(bool),
    /// A whole number. One beyond 64 bits is held at the nearest end of the range.
    Integer(i64),
    /// Any other number.
    Float(f64),
    /// A TOML date or time.
    DateTime,
    /// A string.
    String(Cow<'t, str>),
    /// An unquoted YAML scalar, whose type depends on where it is used.
    Plain(Cow<'t, str>),
    /// An array or sequence.
    List(Vec<Node<'t>>),
    /// A table, object or mapping, in the order written. A key may be repeated.
    Table(Vec<Entry<'t>>),
}

/// A key and its value.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry<'t> {
    /// The key. Only YAML has keys that are not text.
    pub key: Node<'t>,
    /// The value.
    pub value: Node<'t>,
}

impl<'t> Entry<'t> {
    /// The key's text, or nothing if it is not text.
    pub fn name(&self) -> &str {
        self.key.as_str().unwrap_or_default()
    }

    /// The value under the key's name.
    pub fn field(&self) -> Field<'_> {
        Field { name: self.name(), key: Some(self.key.span), node: &self.value, is_item: false }
    }
}

impl<'t> Node<'t> {
    /// The text of a string or an unquoted YAML scalar.
    pub fn as_str(&self) -> Option<&str> {
        match &self.value {
            Value::String(text) | Value::Plain(text) => Some(text),
            _ => None,
        }
    }

    /// The items of a list.
    pub fn as_list(&self) -> Option<&[Node<'t>]> {
        match &self.value {
            Value::List(items) => Some(items),
            _ => None,
        }
    }

    /// The entries of a table.
    pub fn as_table(&self) -> Option<&[Entry<'t>]> {
        match &self.value {
            Value::Table(entries) => Some(entries),
            _ => None,
        }
    }

    /// The first entry with this key, in a table.
    pub fn entry(&self, key: &str) -> Option<&Entry<'t>> {
        self.as_table()?.iter().find(|entry| entry.name() == key)
    }

    /// The value of the first entry with this key, in a table.
    pub fn get(&self, key: &str) -> Option<&Node<'t>> {
        self.entry(key).map(|entry| &entry.value)
    }

    /// The tables that this is meant to list: a list's items, or itself if a bracket is missing.
    pub fn tables(&self) -> impl Iterator<Item = &Node<'t>> {
        let items = self.as_list().unwrap_or(std::slice::from_ref(self));
        items.iter().filter(|item| item.as_table().is_some())
    }
}

/// A node, and the key under which the user wrote it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field<'n> {
    /// The key; for an item, that of its list; empty at the top level.
    pub name: &'n str,
    /// Where the key is. An item and the top level have none.
    pub key: Option<Span>,
    /// The value.
    pub node: &'n Node<'n>,
    /// Whether this is an item of the list called `name`.
    pub is_item: bool,
}

impl<'n> Field<'n> {
    /// The top level of a file.
    pub fn root(node: &'n Node<'n>) -> Self {
        Self { name: "", key: None, node, is_item: false }
    }

    /// One of this list's items.
    pub fn item(self, node: &'n Node<'n>) -> Self {
        Self { name: self.name, key: None, node, is_item: true }
    }

    /// Where the value is.
    pub fn span(self) -> Span {
        self.node.span
    }

    /// Where the key is, or else the value.
    pub fn key_span(self) -> Span {
        self.key.unwrap_or(self.node.span)
    }

    /// From the start of the key to the end of the value.
    pub fn whole_span(self) -> Span {
        Span::new(self.key_span().start().min(self.span().start()), self.span().end())
    }

    /// What to call it in a message: `` `name` ``, `` an item of `name` `` or `the top level`.
    pub fn subject(self) -> String {
        match (self.is_item, self.key) {
            (true, _) => format!("an item of {}", quote(self.name)),
            (false, Some(_)) => quote(self.name),
            (false, None) => "the top level".to_owned(),
        }
    }

    pub(super) fn is_root(self) -> bool {
        !self.is_item && self.key.is_none()
    }
}

/// The deepest nesting that a front end accepts, unless its parser's own limit is lower.
pub const NESTING_LIMIT: usize = 128;
