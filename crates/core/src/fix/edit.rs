//! Changes to a file, and the ways to build them.

use std::path::PathBuf;

use crate::{Source, Span};

/// Whether a fix may be applied without asking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Safety {
    /// It cannot change what the file means to its author.
    Safe,
    /// It guesses, or may change what a working file does.
    Unsafe,
}

/// A fix that a finding offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer<'d> {
    /// What it does, as an order: "Put the text in quotes".
    pub title: &'d str,
    /// Whether it may be applied without asking.
    pub safety: Safety,
    /// The change.
    pub fix: &'d Fix,
}

/// A change that cures one finding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fix {
    /// Edits to the text of the finding's file, applied all or none.
    Edits(Vec<Edit>),
    /// Edits to another file, which one of the finding's labels points into.
    EditsIn {
        /// The file.
        path: PathBuf,
        /// The edits, applied all or none.
        edits: Vec<Edit>,
    },
    /// Store the finding's file as plain UTF-8.
    Reencode,
    /// Give a file exactly this content, creating it if need be.
    Write {
        /// The file.
        path: PathBuf,
        /// Its new content.
        content: Vec<u8>,
    },
}

/// Replaces one span of text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What goes; empty to insert.
    pub span: Span,
    /// What comes in its place.
    pub text: String,
}

impl Fix {
    /// Replaces `span` with `text`.
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self::Edits(vec![Edit { span, text: text.into() }])
    }

    /// Gives the TOML or JSON string at `span` a new value, in the same quotes where they fit.
    pub fn replace_string(source: &Source, span: Span, value: &str) -> Self {
        let fits_literally = !value.contains(|c: char| c == '\'' || c.is_control());
        if source.slice(span).starts_with('\'') && fits_literally {
            return Self::replace(span, format!("'{value}'"));
        }
        Self::replace(span, string_literal(value))
    }

    /// Removes `span` with its lines, if nothing else is on them, not even a comment.
    pub fn remove_lines(source: &Source, span: Span) -> Option<Self> {
        let (first, last) = (source.line_at(span.start()), source.line_at(span.end()));
        let around = [Span::new(first.start(), span.start()), Span::new(span.end(), last.end())];
        if around.iter().any(|rest| !source.slice(*rest).trim().is_empty()) {
            return None;
        }
        let next = source.line(source.line_index(last.end()) + 1);
        let end = next.map_or(source.text().len(), Span::start);
        Some(Self::replace(Span::new(first.start(), end), ""))
    }

    /// Removes an item from a TOML or JSON array, with one comma, unless a comment goes with it.
    pub fn remove_item(source: &Source, item: Span) -> Option<Self> {
        let text = source.text();
        let (before, after) = (text.get(..item.start())?, text.get(item.end()..)?);
        let rest_of_line = source.slice(Span::new(item.end(), source.line_at(item.end()).end()));
        if rest_of_line.trim_start_matches([' ', '\t', ',']).starts_with('#') {
            return None;
        }
        if let Some(rest) = after.trim_start_matches([' ', '\t']).strip_prefix(',') {
            let end = text.len() - rest.trim_start_matches([' ', '\t']).len();
            let with_comma = Span::new(item.start(), end);
            return Self::remove_lines(source, with_comma).or(Some(Self::replace(with_comma, "")));
        }
        // The last item takes the comma before it, which JSON does not allow to stay.
        let start = before.trim_end().strip_suffix(',').map_or(item.start(), str::len);
        let previous = source.slice(Span::new(source.line_at(start).start(), start));
        let may_be_comment = text[start..item.start()].contains('\n') && previous.contains('#');
        (!may_be_comment).then(|| Self::replace(Span::new(start, item.end()), ""))
    }
}

/// `value` in double quotes, escaped so that TOML, JSON and YAML all read it back.
pub fn string_literal(value: &str) -> String {
    serde_json::Value::from(value).to_string().replace('\u{7F}', "\\u007F")
}

/// Applies `edits`, which must not overlap, to `text`.
pub fn apply<'e>(text: &str, edits: impl IntoIterator<Item = &'e Edit>) -> Option<String> {
    let mut edits = Vec::from_iter(edits);
    edits.sort_by_key(|edit| edit.span);
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        result.push_str(text.get(done..edit.span.start())?);
        result.push_str(&edit.text);
        done = edit.span.end();
    }
    result.push_str(text.get(done..)?);
    Some(result)
}
