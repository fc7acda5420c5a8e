use std::ops::Range;

use super::{Entry, Field, Reader, Stray, fit};
use crate::editing::Addition;
use crate::keys::Table;
use crate::words::{self, quote};

/// Reads one table key by key. [`Fields::finish`] then reports what is missing.
#[must_use = "missing keys are reported by `finish`"]
pub struct Fields<'f, 'r, 'n> {
    table: Field<'n>,
    entries: &'n [Entry<'n>],
    /// The [`mark`] of each entry's key. Most keys that are asked for are absent, which this shows at once.
    marks: u64,
    reader: &'f mut Reader<'r>,
    /// Which of the reader's `asked_keys` are this table's.
    known: Range<usize>,
    /// A bit for each of the first 64 entries that was asked for.
    taken: u64,
    missing: Vec<&'static str>,
    synonyms: &'static [(&'static str, &'static str)],
    declared: Option<&'static Table>,
}

impl<'f, 'r, 'n> Fields<'f, 'r, 'n> {
    /// Starts on `table`, or reports that it is not one.
    pub fn new(table: Field<'n>, reader: &'f mut Reader<'r>) -> Option<Self> {
        let Some(entries) = table.node.as_table() else {
            let hint = match table.node.as_list() {
                Some(_) if reader.source().slice(table.span()).starts_with("[[") => {
                    "write the header with one pair of brackets"
                }
                _ => "write keys and their values here",
            };
            reader.wrong_type(table, reader.shape.syntax.a_table()).hint(hint);
            return None;
        };
        let (known, missing) = (reader.asked_keys.len()..reader.asked_keys.len(), Vec::new());
        let marks = entries.iter().fold(0, |marks, entry| marks | mark(entry.name()));
        Some(Self {
            table,
            entries,
            marks,
            reader,
            known,
            taken: 0,
            missing,
            synonyms: &[],
            declared: None,
        })
    }

    /// Names slips that spelling alone would not find, as pairs of the wrong and the right key.
    pub fn synonyms(&mut self, synonyms: &'static [(&'static str, &'static str)]) {
        self.synonyms = synonyms;
    }

    /// Names the declaration of this table. An unknown key is then renamed only where the real one
    /// would work in its place.
    pub fn declared_by(&mut self, table: &'static Table) {
        self.declared = Some(table);
    }

    /// The reader, for a finding between two keys.
    pub fn reader(&mut self) -> &mut Reader<'r> {
        self.reader
    }

    /// Runs `read`, and says whether that found no error.
    pub fn watch<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let start = self.reader.report().diagnostics().len();
        let value = read(self);
        (value, !self.reader.has_error_since(start))
    }

    /// Makes `key` known, and gives its first entry unread.
    #[inline]
    pub fn get(&mut self, key: &'static str) -> Option<Field<'n>> {
        // The keys of an inner table that was never finished may still follow this one's.
        self.reader.asked_keys.truncate(self.known.end);
        self.reader.asked_keys.push(key);
        self.known.end += 1;
        if self.marks & mark(key) == 0 { None } else { self.take(key) }
    }

    fn take(&mut self, key: &str) -> Option<Field<'n>> {
        let index = self.entries.iter().position(|entry| entry.name() == key)?;
        self.taken |= 1u64.unbounded_shl(u32::try_from(index).unwrap_or(u32::MAX));
        Some(self.entries[index].field())
    }

    /// Reads `key` if it is there.
    pub fn optional<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(Field<'n>, &mut Reader<'_>) -> Option<T>,
    ) -> Option<T> {
        read(self.get(key)?, self.reader)
    }

    /// Reads `key`, which must be there.
    pub fn required<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(Field<'n>, &mut Reader<'_>) -> Option<T>,
    ) -> Option<T> {
        let Some(field) = self.get(key) else {
            self.missing.push(key);
            return None;
        };
        read(field, self.reader)
    }

    /// Takes back the demand for `key`, because another finding explains its absence.
    pub fn excuse(&mut self, key: &str) {
        self.missing.retain(|missing| *missing != key);
    }

    /// Reports missing keys, and gives the unknown ones for the format to judge.
    pub fn finish(self) -> Vec<Stray<'n>> {
        self.finish_with_reader().0
    }

    /// Like [`Fields::finish`], and hands back the reader.
    pub fn finish_with_reader(mut self) -> (Vec<Stray<'n>>, &'f mut Reader<'r>) {
        let strays = self.strays();
        self.report_missing(&strays);
        (strays, self.reader)
    }

    /// Like [`Fields::finish`], for a format in which an unknown key is an error: a misspelt
    /// required key is then not also missing.
    pub fn finish_strictly(mut self) -> Vec<Stray<'n>> {
        let strays = self.strays();
        self.missing.retain(|key| strays.iter().all(|stray| stray.meant != Some(key)));
        self.report_missing(&strays);
        strays
    }

    fn strays(&mut self) -> Vec<Stray<'n>> {
        let known = self.reader.asked_keys.get(self.known.clone()).unwrap_or_default();
        debug_assert!(self.reader.shape.declares(known), "no table has {known:?}");
        let stray = |entry: &'n Entry<'n>| {
            let name = entry.name();
            let synonym = self.synonyms.iter().find(|(wrong, _)| *wrong == name);
            let synonym = synonym.map(|(_, right)| *right).filter(|right| known.contains(right));
            let near = words::nearest(name, known.iter().copied());
            let sure = match self.declared {
                Some(table) => fit::key_meant_by(entry, self.entries, table).map(|key| key.name),
                None => synonym.or(near.filter(|near| {
                    words::is_misspelling(name, near) || self.missing.contains(near)
                })),
            };
            let meant = sure.or(near);
            Stray { field: entry.field(), meant, is_sure: sure.is_some(), table: self.table }
        };
        let doubtful = self.entries.iter().skip(self.taken.trailing_ones() as usize);
        let strays = doubtful.filter(|entry| !known.contains(&entry.name())).map(stray).collect();
        self.reader.asked_keys.truncate(self.known.start);
        strays
    }

    fn report_missing(&mut self, strays: &[Stray<'n>]) {
        let (source, rule) = (self.reader.source(), self.reader.shape.missing_key);
        for key in std::mem::take(&mut self.missing) {
            let (place, message) = if self.table.is_root() {
                (source.whole(), format!("the key `{key}` is missing"))
            } else {
                let owner = match self.table.is_item {
                    true => format!("this item of {}", quote(self.table.name)),
                    false => quote(self.table.name),
                };
                (source.at(self.table.key_span()), format!("{owner} lacks the key `{key}`"))
            };
            let found = self.reader.report().add(rule, place, message);
            match strays.iter().find(|stray| stray.meant == Some(key)) {
                Some(Stray { field, .. }) => found
                    .label_here(field.key_span(), "this key is not known")
                    .hint(format!("rename {} to `{key}`", quote(field.name))),
                None => {
                    found.hint(format!("add `{key}`, which is required")).lacks(Addition::Key(key))
                }
            };
        }
    }
}

/// One bit, which few other keys share.
#[inline]
fn mark(key: &str) -> u64 {
    1 << ((key.len() * 7 + key.bytes().next().map_or(0, usize::from)) % 64)
}
