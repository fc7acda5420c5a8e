//! Edits that turn one version's text into another's, and change no other byte.

use std::path::Path;

use super::respelling::Respelling;
use crate::files::Memory;
use crate::fix::{Edit, apply, string_literal};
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

    /// Gives the value at `span` the new `text`, inside any quotes that it has.
    pub fn set(&mut self, span: Span, text: &str) {
        if text.contains(['"', '\'', '\\']) {
            return self.edits.push(Edit { span, text: string_literal(text) });
        }
        let written = self.source.slice(span);
        let quotes = written.len() - written.trim_start_matches(['"', '\'']).len();
        let quotes = if quotes * 2 < written.len() { &written[..quotes] } else { "\"" };
        self.edits.push(Edit { span, text: format!("{quotes}{text}{quotes}") });
    }

    /// Replaces the old version in the URL or path at `span`.
    pub fn respell(&mut self, span: Span, respelling: &Respelling) {
        self.replace(span, respelling.apply(self.source.slice(span)));
    }

    /// Like [`respell`](Self::respell), for the version just as it is written.
    #[deprecated = "it misses other spellings; use `respell`"]
    pub fn follow(&mut self, span: Span) {
        self.respell(span, &Respelling::as_written(self.old, self.new));
    }

    /// `text` with the new version wherever the old one stands just as it is written.
    #[deprecated = "it misses other spellings; use `respelling_for`"]
    pub fn followed(&self, text: &str) -> String {
        Respelling::as_written(self.old, self.new).apply(text)
    }

    /// Puts `text` in the place of `span`, as it is.
    pub fn replace(&mut self, span: Span, text: String) {
        self.edits.push(Edit { span, text });
    }

    /// How the old version becomes the new one in `url`, and in the paths inside that download.
    pub fn respelling_for(&self, url: &str) -> Respelling {
        Respelling::new(self.old, self.new, url)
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
