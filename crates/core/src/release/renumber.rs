//! Edits that turn one version's text into another's, and change no other byte.

use std::path::Path;

use crate::files::Memory;
use crate::fix::{Edit, apply};
use crate::values::Invalid;
use crate::words::quote;
use crate::{Refusal, Source, Span, encoding};

/// The edits to one file, for a move from the version `old` to `new`.
pub struct Renumbering<'r> {
    source: &'r Source,
    old: &'r str,
    new: &'r str,
    edits: Vec<Edit>,
}

impl<'r> Renumbering<'r> {
    /// Starts by giving the value at `version`, which says `old`, the value `new`.
    pub fn new(source: &'r Source, version: Span, old: &'r str, new: &'r str) -> Self {
        let mut renumbering = Self { source, old, new, edits: Vec::new() };
        renumbering.set(version, new);
        renumbering
    }

    /// Says that `version` cannot be a version, and why.
    pub fn invalid(version: &str, fault: &Invalid) -> Refusal {
        Refusal::new(format!("{} is not a valid version: {fault}", quote(version)))
            .hint(&fault.hint)
    }

    /// Says that the manifest at `path` is too faulty to start from.
    pub fn unreadable(path: &Path) -> Refusal {
        let name = quote(crate::paths::name_of(path));
        Refusal::new(format!("{name} has no valid name and version to start from"))
            .hint("correct what `manifest check` reports")
    }

    /// Gives the value at `span` a `text` that needs no escapes, inside any quotes that it has.
    pub fn set(&mut self, span: Span, text: &str) {
        let written = self.source.slice(span);
        let quotes = written.len() - written.trim_start_matches(['"', '\'']).len();
        let quotes = if quotes * 2 < written.len() { &written[..quotes] } else { "\"" };
        self.edits.push(Edit { span, text: format!("{quotes}{text}{quotes}") });
    }

    /// Replaces the old version in the URL or path at `span`.
    pub fn follow(&mut self, span: Span) {
        self.edits.push(Edit { span, text: self.followed(self.source.slice(span)) });
    }

    /// `text` with the new version wherever the old one stands, and is not part of a longer number.
    pub fn followed(&self, text: &str) -> String {
        let bytes = text.as_bytes();
        let is_escape = |at: Option<usize>| {
            let escape = at.and_then(|at| bytes.get(at..at + 3));
            matches!(escape, Some([b'%', a, b]) if a.is_ascii_hexdigit() && b.is_ascii_hexdigit())
        };
        let is_escaped = |at: usize| is_escape(at.checked_sub(1)) || is_escape(at.checked_sub(2));
        let is = |at: Option<usize>, test: fn(&u8) -> bool| {
            at.is_some_and(|at| bytes.get(at).is_some_and(test) && !is_escaped(at))
        };
        let goes_on = |next, beyond| {
            is(next, u8::is_ascii_digit)
                || is(next, |byte| *byte == b'.') && is(beyond, u8::is_ascii_digit)
        };
        let (mut result, mut done) = (String::new(), 0);
        for (start, _) in text.char_indices() {
            let end = start + self.old.len();
            if start >= done
                && text[start..].starts_with(self.old)
                && !is_escaped(start)
                && !goes_on(start.checked_sub(1), start.checked_sub(2))
                && !goes_on(Some(end), Some(end + 1))
            {
                result.extend([&text[done..start], self.new]);
                done = end;
            }
        }
        result + &text[done..]
    }

    /// The file's new content, in the encoding that it had.
    pub fn finish(mut self) -> Result<Memory, Refusal> {
        self.edits.sort_by_key(|edit| edit.span);
        self.edits.dedup();
        let text = apply(self.source.text(), &self.edits);
        let content = match (text, self.source.encoding()) {
            (Some(text), stored) if stored.is_utf8() => encoding::encode(&text, stored),
            _ => None,
        };
        let content = content.ok_or_else(|| {
            Refusal::new(format!("{} is not UTF-8", quote(self.source.name())))
                .hint("save it as UTF-8")
        })?;
        Ok(Memory::from_iter([(self.source.path(), content)]))
    }
}
