//! From `toml_edit`'s document to the located tree.

use std::borrow::Cow;
use std::ops::Range;

use toml_edit::{Document, Item, TableLike, TomlError};

use crate::Span;
use crate::tree::node::{Entry, NESTING_LIMIT, Node, Value};

pub(super) enum TomlFault {
    Syntax(TomlError),
    TooDeep(Span),
}

pub(super) fn build(text: &str) -> Result<Node<'_>, TomlFault> {
    let document = Document::parse(text).map_err(TomlFault::Syntax)?;
    let value = TomlTreeBuilder { text }.table(document.as_table(), 0)?;
    Ok(Node { span: Span::point(0), value })
}

struct TomlTreeBuilder<'t> {
    text: &'t str,
}

impl<'t> TomlTreeBuilder<'t> {
    fn table(&self, table: &dyn TableLike, depth: usize) -> Result<Value<'t>, TomlFault> {
        let mut entries = Vec::with_capacity(table.len());
        for (name, item) in table.iter() {
            let span =
                table.key(name).and_then(|key| key.span()).map(Span::from).unwrap_or_default();
            if depth >= NESTING_LIMIT {
                return Err(TomlFault::TooDeep(span));
            }
            let key = Node { span, value: self.string(name, span) };
            entries.push(Entry { key, value: self.item(item, span, depth + 1)? });
        }
        Ok(Value::Table(entries))
    }

    /// A table that only dotted keys imply has no text of its own, and stands at `key`.
    fn item(&self, item: &Item, key: Span, depth: usize) -> Result<Node<'t>, TomlFault> {
        let at = |range: Option<Range<usize>>| range.map_or(key, Span::from);
        let table = |table: &toml_edit::Table| {
            Ok(Node { span: at(table.span()), value: self.table(table, depth)? })
        };
        match item {
            Item::None => Ok(Node { span: key, value: Value::Null }),
            Item::Value(value) => self.value(value, key, depth),
            Item::Table(inner) => table(inner),
            Item::ArrayOfTables(tables) => {
                let items: Vec<Node<'t>> = tables.iter().map(table).collect::<Result<_, _>>()?;
                let span = items.first().map_or(key, |first| first.span);
                Ok(Node { span, value: Value::List(items) })
            }
        }
    }

    fn value(
        &self,
        value: &toml_edit::Value,
        key: Span,
        depth: usize,
    ) -> Result<Node<'t>, TomlFault> {
        use toml_edit::Value as Toml;
        let span = value.span().map_or(key, Span::from);
        let value = match value {
            Toml::String(text) => self.string(text.value(), span),
            Toml::Integer(number) => Value::Integer(*number.value()),
            Toml::Float(number) => Value::Float(*number.value()),
            Toml::Boolean(truth) => Value::Bool(*truth.value()),
            Toml::Datetime(_) => Value::DateTime,
            Toml::InlineTable(table) => self.table(table, depth)?,
            Toml::Array(items) => {
                let items = items.iter().map(|item| self.value(item, span, depth + 1));
                Value::List(items.collect::<Result<_, _>>()?)
            }
        };
        Ok(Node { span, value })
    }

    fn string(&self, value: &str, span: Span) -> Value<'t> {
        let written = self.text.get(span.range()).unwrap_or_default().trim_matches(['"', '\'']);
        Value::String(if written == value {
            Cow::Borrowed(written)
        } else {
            value.to_owned().into()
        })
    }
}
