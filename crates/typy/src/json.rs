//! The JSON front end. `serde_json` judges the syntax, and its raw values give the spans.

use std::borrow::Cow;
use std::fmt;

use manifest_core::Span;
use manifest_core::tree::{Entry, NESTING_LIMIT, Node, Value};
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

pub(crate) enum Fault {
    Syntax { span: Span, cause: String, hint: &'static str },
    TooDeep(Span),
}

/// Parses strict JSON. Only the top-level object and the arrays under `lists` get their children:
/// whatever else a manifest holds may be of any size, and is ignored.
pub(crate) fn parse<'t>(text: &'t str, lists: &[&str]) -> Result<Node<'t>, Fault> {
    if let Some(offset) = too_deep(text) {
        return Err(Fault::TooDeep(Span::new(offset, offset + 1)));
    }
    let explain = |error: serde_json::Error| explain(text, &error);
    let mut root = node(text, serde_json::from_str(text).map_err(explain)?);
    if let Value::Table(entries) = &mut root.value {
        let mut parser = serde_json::Deserializer::from_str(text);
        for (key, raw) in parser.deserialize_map(Members).map_err(explain)? {
            let mut entry = Entry { key: node(text, key), value: node(text, raw) };
            if lists.contains(&entry.name())
                && let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(raw.get())
            {
                entry.value.value = Value::List(items.iter().map(|it| node(text, it)).collect());
            }
            entries.push(entry);
        }
    }
    Ok(root)
}

/// Whether the top level has `key`, or seems to where the text does not parse.
pub(crate) fn has_key(text: &str, key: &str) -> bool {
    text.contains(&format!("\"{key}\""))
        && parse(text, &[]).map_or(true, |root| root.get(key).is_some())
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

fn explain(text: &str, error: &serde_json::Error) -> Fault {
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = text.floor_char_boundary((line_start + error.column()).saturating_sub(1));
    let (before, rest) = (text[..at].trim_end(), &text[at..]);
    let said = error.to_string();
    let said = said.split(" at line ").next().unwrap_or_default();
    let fault = |start: usize, cause: &str, hint| Fault::Syntax {
        span: Span::new(start, start + 1),
        cause: cause.to_owned(),
        hint,
    };
    let starts_with = |words: &[&str]| words.iter().any(|word| rest.starts_with(word));
    if text.trim().is_empty() {
        fault(0, "the file is empty", "write an object; `manifest init typy DIR` gives an example")
    } else if error.is_eof() {
        fault(at, "the file ends too early", "close every string, array and object")
    } else if said.contains("control character") {
        fault(
            at + rest.find(char::is_control).unwrap_or(0),
            "a string has a raw line break, tab or control character",
            r"close the string, or write `\n` or `\t`",
        )
    } else if said.contains("escape") {
        fault(at, said, r"write `\\` for a backslash")
    } else if before.ends_with(',') && starts_with(&["}", "]"]) {
        fault(before.len() - 1, "a comma follows the last item", "remove the comma")
    } else if starts_with(&["//", "/*", "#"]) {
        fault(at, "it has a comment", "remove it; JSON has no comments")
    } else if starts_with(&["NaN", "Infinity"]) {
        fault(
            at,
            "`NaN` and `Infinity` are not numbers in JSON",
            "write a number, a string or `null`",
        )
    } else if starts_with(&["True", "False", "None"]) {
        fault(at, "this is Python's spelling", "write `true`, `false` or `null`")
    } else if starts_with(&["'", "“", "”"]) {
        fault(at, said, "put keys and strings in straight double quotes")
    } else if said.starts_with("expected `,`") && starts_with(&["\""]) {
        fault(at, said, "add a comma after the value before this")
    } else if said.contains("number") || starts_with(&["."]) {
        fault(at, said, "put a version in quotes, and write a number without leading zeros")
    } else {
        fault(at, said, "correct this first; the fields were not checked")
    }
}
