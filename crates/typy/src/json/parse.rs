//! `serde_json` judges the syntax, and its raw values give the spans.

use std::borrow::Cow;
use std::fmt;

use manifest_core::Span;
use manifest_core::tree::slips::Fault;
use manifest_core::tree::{Entry, NESTING_LIMIT, Node, Value};
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

pub(super) enum JsonFault {
    Syntax(Fault),
    TooDeep(Span),
}

/// The arrays whose items a manifest's reader looks at.
const LISTS: [&str; 2] = ["dependencies", "keywords"];

/// Parses strict JSON. Only the top-level object and the arrays under [`LISTS`] get their children:
/// whatever else a manifest holds may be of any size, and is ignored.
pub(super) fn parse(text: &str) -> Result<Node<'_>, JsonFault> {
    if let Some(offset) = too_deep(text) {
        return Err(JsonFault::TooDeep(Span::new(offset, offset + 1)));
    }
    let explain = |error: serde_json::Error| JsonFault::Syntax(explain(text, &error));
    let mut root = node(text, serde_json::from_str(text).map_err(explain)?);
    if let Value::Table(entries) = &mut root.value {
        let mut parser = serde_json::Deserializer::from_str(text);
        for (key, raw) in parser.deserialize_map(Members).map_err(explain)? {
            let mut entry = Entry { key: node(text, key), value: node(text, raw) };
            if LISTS.contains(&entry.name())
                && let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(raw.get())
            {
                entry.value.value = Value::List(items.iter().map(|it| node(text, it)).collect());
            }
            entries.push(entry);
        }
    }
    Ok(root)
}

/// Like [`parse`], with the children of every array and object. The mender needs all their places.
pub(crate) fn parse_deeply(text: &str) -> Option<Node<'_>> {
    if too_deep(text).is_some() {
        return None;
    }
    deep_node(text, serde_json::from_str(text).ok()?)
}

fn deep_node<'t>(text: &'t str, raw: &'t RawValue) -> Option<Node<'t>> {
    let mut own = node(text, raw);
    match &mut own.value {
        Value::Table(entries) => {
            let mut parser = serde_json::Deserializer::from_str(raw.get());
            for (key, value) in parser.deserialize_map(Members).ok()? {
                entries.push(Entry { key: node(text, key), value: deep_node(text, value)? });
            }
        }
        Value::List(items) => {
            for item in serde_json::from_str::<Vec<&RawValue>>(raw.get()).ok()? {
                items.push(deep_node(text, item)?);
            }
        }
        _ => {}
    }
    Some(own)
}

fn node<'t>(text: &'t str, raw: &'t RawValue) -> Node<'t> {
    let written = raw.get();
    let start = written.as_ptr().addr() - text.as_ptr().addr();
    let value = match written.as_bytes().first() {
        Some(b'{') => Value::Table(Vec::new()),
        Some(b'[') => Value::List(Vec::new()),
        Some(b'"') => Value::String(string(written)),
        Some(b'n') => Value::Null,
        Some(b't' | b'f') => Value::Bool(written == "true"),
        _ if written.contains(['.', 'e', 'E']) => Value::Float(written.parse().unwrap_or(f64::NAN)),
        Some(b'-') => Value::Integer(written.parse().unwrap_or(i64::MIN)),
        _ => Value::Integer(written.parse().unwrap_or(i64::MAX)),
    };
    Node { span: Span::new(start, start + written.len()), value }
}

fn string(written: &str) -> Cow<'_, str> {
    if !written.contains('\\') {
        return Cow::Borrowed(written.trim_matches('"'));
    }
    let mut parser = serde_json::Deserializer::from_str(written);
    Cow::Owned(parser.deserialize_bytes(Lenient).unwrap_or_default())
}

struct Members;

impl<'t> Visitor<'t> for Members {
    type Value = Vec<(&'t RawValue, &'t RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// Reads a string as Python does, where half of a surrogate pair is one character.
struct Lenient;

impl Visitor<'_> for Lenient {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<String, E> {
        const SURROGATE_START: &[u8] = &[0xED];
        let pieces = bytes.utf8_chunks().flat_map(|chunk| {
            [chunk.valid(), if chunk.invalid() == SURROGATE_START { "\u{FFFD}" } else { "" }]
        });
        Ok(pieces.collect())
    }
}

/// The offset of the first bracket past the limit. `serde_json` has none for raw values.
fn too_deep(text: &str) -> Option<usize> {
    let (mut depth, mut in_string, mut is_escaped) = (0_usize, false, false);
    text.bytes().position(|byte| {
        match (in_string, byte) {
            _ if is_escaped => is_escaped = false,
            (true, b'\\') => is_escaped = true,
            (_, b'"') => in_string = !in_string,
            (false, b'[' | b'{') => depth += 1,
            (false, b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > NESTING_LIMIT
    })
}

pub(super) fn explain(text: &str, error: &serde_json::Error) -> Fault {
    const FIRST: &str = "correct this first; the fields were not checked";
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = if error.is_eof() {
        text.trim_end().len()
    } else {
        text.floor_char_boundary((line_start + error.column()).saturating_sub(1))
    };
    let said = error.to_string();
    let (message, hint) = if text.trim().is_empty() {
        ("the file is empty", "write an object; `manifest init typy DIR` gives an example")
    } else if error.is_eof() {
        ("the file ends too early", "close every string, array and object")
    } else if said.contains("trailing characters") {
        ("more text follows the closing bracket", "remove it, or move it between the brackets")
    } else if said.contains("key must") {
        ("a key in double quotes was expected here", FIRST)
    } else if said.contains("expected `:`") {
        ("a colon and a value were expected after the key", FIRST)
    } else if said.contains("expected `,`") {
        ("a comma or a closing bracket was expected here", FIRST)
    } else if said.contains("escape") || said.contains("control character") {
        ("this string is not closed, or holds a character that it cannot", FIRST)
    } else {
        (
            "a value was expected here",
            "write a string in double quotes, a number, `true`, `false` or `null`",
        )
    };
    Fault { span: Span::new(at, at + 1), message: format!("invalid JSON: {message}"), hint }
}
