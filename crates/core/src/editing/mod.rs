//! What a format tells an editor about a file that is being written.
//!
//! Such a file seldom parses, so all of this rests on a [`Sketch`], which any text has.

mod names;
mod sketch;

use std::path::Path;

pub use self::names::{Gloss, LocalTime, Names, Uses};
#[doc(hidden)]
pub use self::sketch::{Part, Role, Sketch};
use crate::{Files, Fix, Source, Span, Target, encoding};

/// A file of a target, as it stands in an editor.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Draft<'d> {
    /// The files around it.
    pub files: &'d dyn Files,
    /// What it belongs to.
    pub target: &'d Target,
    /// Its text.
    pub source: &'d Source,
}

impl<'d> Draft<'d> {
    /// The file `source` of `target`.
    pub fn new(files: &'d dyn Files, target: &'d Target, source: &'d Source) -> Self {
        Self { files, target, source }
    }

    /// Where it is.
    pub fn path(&self) -> &'d Path {
        self.source.path()
    }
}

/// Something that may be written at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// What it is.
    pub kind: CompletionKind,
    /// Its name in a list.
    pub label: String,
    /// What it replaces. That holds the cursor, and lies on one line.
    pub span: Span,
    /// What is written, with any quotes or colon.
    pub text: String,
    /// What it is for.
    pub about: Option<String>,
    /// The parts of the text that the author is to fill in, in order.
    pub blanks: Vec<Span>,
}

/// What a [`Completion`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CompletionKind {
    /// A key of a table.
    Key,
    /// One of a key's fixed values.
    Value,
    /// A name that the user has defined.
    Variable,
    /// The code of a rule.
    Rule,
    /// A whole table or file.
    Template,
}

impl Completion {
    /// Offers to write `label` in place of `span`.
    pub fn new(kind: CompletionKind, label: impl Into<String>, span: Span) -> Self {
        let label = label.into();
        Self { kind, text: label.clone(), label, span, about: None, blanks: Vec::new() }
    }

    /// Says what it is for.
    pub fn about(self, about: impl Into<String>) -> Self {
        Self { about: Some(about.into()), ..self }
    }
}

/// What a finding says is missing. The author must still fill it in, so it is no [`Fix`] for the
/// command to apply; an editor offers it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addition {
    /// This key, in the table at the finding's place.
    Key(&'static str),
    /// Any other text.
    Text {
        /// What it does, as an order.
        title: String,
        /// The change.
        fix: Fix,
    },
}

/// One entry of a file's outline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Its name, which is never blank.
    pub name: String,
    /// A few more words.
    pub detail: Option<String>,
    /// All of its text.
    pub span: Span,
    /// Where its name is, inside that.
    pub name_span: Span,
}

impl Symbol {
    /// An entry without a detail.
    pub fn new(name: impl Into<String>, span: Span, name_span: Span) -> Self {
        Self { name: name.into(), detail: None, span, name_span }
    }
}

/// The bytes that an editor would save for `text`, in a file that now holds `stored`.
///
/// An editor hides a byte-order mark or a code page and keeps it, so a check must still see it.
///
/// ```
/// use manifest_core::editing::as_saved;
///
/// assert_eq!(as_saved("new", Some(b"\xEF\xBB\xBFold".to_vec())), b"\xEF\xBB\xBFnew");
/// ```
pub fn as_saved(text: &str, stored: Option<Vec<u8>>) -> Vec<u8> {
    let Some(stored) = stored else { return text.into() };
    // This editor shows the mark, so the text is all that it saves.
    if text.starts_with('\u{FEFF}') {
        return text.into();
    }
    // The editor has not decoded the file, and shows it as it is.
    if text.contains('\0') || text.contains('\u{FFFD}') && String::from_utf8_lossy(&stored) == text
    {
        return stored;
    }
    let marked = || std::iter::once('\u{FEFF}').chain(text.chars());
    match encoding::decode(stored).encoding {
        encoding::Encoding::Utf16 => {
            String::from_iter(marked()).encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
        encoding::Encoding::Utf32 => marked().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
        other => encoding::encode(text, other).unwrap_or_else(|| text.into()),
    }
}
