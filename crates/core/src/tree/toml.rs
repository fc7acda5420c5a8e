//! The TOML 1.1 front end.

use std::borrow::Cow;
use std::ops::Range;

use toml_edit::{Document, Item, TableLike, TomlError};

use super::{Entry, NESTING_LIMIT, Node, Reader, Value, damage_hint};
use crate::words::quote;
use crate::{Encoding, Fix, Span};

/// The parser's own limit on nesting.
const PARSER_LIMIT: usize = 80;

enum Fault {
    Syntax(TomlError),
    TooDeep(Span),
}

/// Parses the reader's file as TOML, or reports why it is not.
pub fn parse_toml<'r>(reader: &mut Reader<'r>) -> Option<Node<'r>> {
    match build(reader.source().text()) {
        Ok(root) => {
            refuse_second_mark(reader);
            reader.note_comments(&root);
            return Some(root);
        }
        Err(Fault::TooDeep(span)) => reader.too_deep(span, NESTING_LIMIT),
        Err(Fault::Syntax(error)) => report_syntax(&error, reader),
    }
    None
}

/// Parses TOML in silence, to see whose file it is.
pub fn peek_toml(text: &str) -> Option<Node<'_>> {
    build(text).ok()
}

fn build(text: &str) -> Result<Node<'_>, Fault> {
    let document = Document::parse(text).map_err(Fault::Syntax)?;
    let value = Builder { text }.table(document.as_table(), 0)?;
    Ok(Node { span: Span::point(0), value })
}

/// Decoding takes one byte-order mark and the parser another, but the real tools take only one.
fn refuse_second_mark(reader: &mut Reader<'_>) {
    const MARK: &str = "\u{FEFF}";
    let (source, span) = (reader.source(), Span::new(0, MARK.len()));
    if source.encoding() == Encoding::Utf8WithBom && source.text().starts_with(MARK) {
        reader
            .add(
                reader.shape.malformed,
                span,
                "invalid TOML: the file starts with two byte-order marks (BOM)",
            )
            .hint("save it as UTF-8 without any")
            .safe_fix("Remove the second byte-order mark", Fix::replace(span, ""));
    }
}

fn report_syntax(error: &TomlError, reader: &mut Reader<'_>) {
    let source = reader.source();
    let span = error.span().map_or(Span::point(0), Span::from);
    let cause = error.message().trim().replace('\n', "; ");
    if cause.contains("recurs") {
        return reader.too_deep(span, PARSER_LIMIT);
    }
    let (message, hint) = if cause.starts_with("duplicate key") {
        let message = format!("invalid TOML: duplicate key {}", quote(source.slice(span)));
        (message, "keep one of the two; a table's header, too, may stand only once")
    } else {
        (
            format!("invalid TOML: {cause}"),
            damage_hint(source, span.start())
                .unwrap_or_else(|| syntax_hint(&cause, source.slice(source.line_at(span.start())))),
        )
    };
    reader.add(reader.shape.malformed, span, message).hint(hint);
}

fn syntax_hint(cause: &str, line: &str) -> &'static str {
    if cause.contains("carriage return") {
        "save the file with LF or CRLF line ends"
    } else if line.contains(['“', '”', '‘', '’']) {
        "write straight quotes, not curly ones"
    } else if cause.contains("escape") {
        r"in double quotes a backslash starts an escape: write `\\`, or use single quotes"
    } else if cause.contains("quoted") || cause.contains("float") || cause.contains("number") {
        "put text, a version too, in quotes"
    } else {
        "correct this first; the rest of the file was not checked"
    }
}

struct Builder<'t> {
    text: &'t str,
}

impl<'t> Builder<'t> {
    fn table(&self, table: &dyn TableLike, depth: usize) -> Result<Value<'t>, Fault> {
        let mut entries = Vec::with_capacity(table.len());
        for (name, item) in table.iter() {
            let span =
                table.key(name).and_then(|key| key.span()).map(Span::from).unwrap_or_default();
            if depth >= NESTING_LIMIT {
                return Err(Fault::TooDeep(span));
            }
            let key = Node { span, value: self.string(name, span) };
            entries.push(Entry { key, value: self.item(item, span, depth + 1)? });
        }
        Ok(Value::Table(entries))
    }

    /// A table that only dotted keys imply has no text of its own, and stands at `key`.
    fn item(&self, item: &Item, key: Span, depth: usize) -> Result<Node<'t>, Fault> {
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

    fn value(&self, value: &toml_edit::Value, key: Span, depth: usize) -> Result<Node<'t>, Fault> {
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
