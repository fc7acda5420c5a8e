//! Which of the files that an editor opens are ours.

use std::path::Path;

use manifest_core::editing::{LocalTime, Part, Role};
use manifest_core::files::name_of;
use manifest_core::keys::{Key, Table};
use manifest_core::tree::Syntax;
use manifest_core::words::is_misspelling;
use manifest_core::{Files, LoneKind, Reading};

use super::file::OpenFile;
use super::kinds::{is_known, keys_at_top};
use crate::formats::{Options, formats};

/// Opens files, with what the user has chosen for all of them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Opener {
    /// The options that reach the formats.
    pub options: Options,
    /// The time, for the dates in what a trigger expands to.
    pub time: Option<LocalTime>,
}

impl Opener {
    /// Opens the file at `path`, if it is surely ours. An editor opens all kinds of file, so a name
    /// such as `manifest.json` is not enough.
    pub fn open<'f>(&self, files: &'f dyn Files, path: &Path) -> Option<OpenFile<'f>> {
        let by_its_keys =
            || OpenFile::read_as(Reading::Named, files, path, self).filter(has_our_keys);
        OpenFile::read_as(Reading::Strict, files, path, self).or_else(by_its_keys)
    }

    /// Like [`Opener::open`], for a file that was ours before an edit, and may be half written.
    pub fn reopen<'f>(&self, files: &'f dyn Files, path: &Path) -> Option<OpenFile<'f>> {
        let read_as = |reading| OpenFile::read_as(reading, files, path, self);
        read_as(Reading::Strict).or_else(|| read_as(Reading::Named))
    }

    /// Opens a file that is just begun: it has our name, and no key of another tool's but for the one
    /// being typed at `offset`. That is enough for completion, but not for findings.
    pub fn open_begun<'f>(
        &self,
        files: &'f dyn Files,
        path: &Path,
        offset: usize,
    ) -> Option<OpenFile<'f>> {
        let file = self.reopen(files, path).or_else(|| self.open_by_name(files, path))?;
        let (top, sketch) = (file.document()?.top, file.sketch()?);
        let is_typed = |key: Part<'_>| key.span().touches(offset);
        let is_ours = keys_at_top(&sketch).all(|key| is_typed(key) || is_known(key.text(), top));
        is_ours.then_some(file)
    }

    /// Opens a file as the kind that usually has its name, although no format would claim it yet.
    fn open_by_name<'f>(&self, files: &'f dyn Files, path: &Path) -> Option<OpenFile<'f>> {
        let name = name_of(path);
        let is_version = name.starts_with(|c: char| c.is_ascii_digit())
            && name.ends_with(".toml")
            && name.matches('.').count() >= 3;
        let has_name =
            |kind: &&LoneKind| kind.file_name == name || kind.may_be_version && is_version;
        let (format, kind) = formats(&self.options)
            .into_iter()
            .find_map(|format| Some((format.name(), format.lone_kinds().iter().find(has_name)?)))?;
        let mut forced = self.clone();
        forced.options.only = Some(format.to_owned());
        let file = OpenFile::read_as(Reading::Forced, files, path, &forced)?;
        (file.document()?.kind == kind.document.kind).then_some(file)
    }
}

/// Whether it has one of its format's tables, and no other tool's key at the top. A key counts
/// although it is misspelt or misplaced, as a beginner's are.
fn has_our_keys(file: &OpenFile<'_>) -> bool {
    let Some((document, sketch)) = file.document().zip(file.sketch()) else { return false };
    let is_ours = |key: Part<'_>| is_known(key.text(), document.top);
    // Other tools have a `[source]` too, but not with the `url` and `hash` of foton's `[[sources]]`.
    let stands_for = |written: Part<'_>, key: &Key, table: &Table| {
        let has = |inner: &Key| first_keys(written).iter().any(|it| it.text() == inner.name);
        written.text() == key.name
            || is_misspelling(written.text(), key.name)
                && table.keys.iter().filter(|it| it.is_required).all(has)
    };
    let is_table = |written: &Part<'_>| {
        document
            .top
            .keys
            .iter()
            .any(|key| key.value.tables().iter().any(|it| stands_for(*written, key, it)))
    };
    // In YAML, any line of a text that has lost its indentation is a key at the top.
    let is_convincing = |table: Part<'_>| {
        let keys = first_keys(table);
        Syntax::of(file.source().path()) == Some(Syntax::Yaml)
            && keys.len() > 1
            && keys.into_iter().all(is_ours)
    };
    let mut tables = keys_at_top(&sketch).filter(is_table).peekable();
    tables.peek().is_some() && (keys_at_top(&sketch).all(is_ours) || tables.any(is_convincing))
}

/// The keys of `table`, or of its first item if it is a list.
fn first_keys(table: Part<'_>) -> Vec<Part<'_>> {
    let first = table.children().find(|it| it.role() == Role::Item).unwrap_or(table);
    first.children().filter(|it| it.role() == Role::Key).collect()
}
