//! Kinds of file that can be judged without their neighbours.

use crate::keys::Document;

/// A kind of file that a user may hand over alone, as by pasting it.
#[derive(Debug)]
#[non_exhaustive]
pub struct LoneKind {
    /// A name that no other kind has.
    pub name: &'static str,
    /// What users call it.
    pub title: &'static str,
    /// The usual name of such a file. Its extension gives the syntax.
    pub file_name: &'static str,
    /// Its keys, by which it is recognised.
    pub document: &'static Document,
    /// Keys of which it must have one, where two kinds share a document.
    pub marks: &'static [&'static str],
    /// Keys that it leaves to a neighbour. A file with none of them is rather of this kind than of
    /// another that fits as well.
    pub omits: &'static [&'static str],
    /// Whether users call such files what they like.
    pub has_any_name: bool,
    /// Whether such a file may be called after its version, as `1.2.0.toml` is.
    pub may_be_version: bool,
}

impl LoneKind {
    /// Declares the kind that has the name and the keys of `document`.
    pub const fn new(
        document: &'static Document,
        title: &'static str,
        file_name: &'static str,
    ) -> Self {
        let name = document.kind;
        Self {
            name,
            title,
            file_name,
            document,
            marks: &[],
            omits: &[],
            has_any_name: false,
            may_be_version: false,
        }
    }

    /// Sets [`LoneKind::has_any_name`].
    pub const fn of_any_name(self) -> Self {
        Self { has_any_name: true, ..self }
    }

    /// Sets [`LoneKind::may_be_version`].
    pub const fn or_version(self) -> Self {
        Self { may_be_version: true, ..self }
    }

    /// Narrows it to the files that have one of `marks`, and gives that kind a `name` of its own.
    pub const fn marked(self, name: &'static str, marks: &'static [&'static str]) -> Self {
        Self { name, marks, ..self }
    }

    /// Sets [`LoneKind::omits`].
    pub const fn omitting(self, omits: &'static [&'static str]) -> Self {
        Self { omits, ..self }
    }
}
