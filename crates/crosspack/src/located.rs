use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::ops::Deref;

use manifest_core::words::quote;
use manifest_core::{Diagnostic, Fix, Location, Report, Rule, Source, Span};
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

/// A value, and the file and place that it came from: a merged release has values from two files.
/// It dereferences to the value, and serializes as it.
#[derive(Clone, Debug)]
pub struct Located<T> {
    /// The value.
    pub value: T,
    pub(crate) span: Span,
    pub(crate) file: Source,
}

pub(crate) type Text = Located<String>;

impl<T> Located<T> {
    pub(crate) fn new(value: T, span: Span, file: &Source) -> Self {
        Self { value, span, file: file.clone() }
    }

    /// Where it was written.
    pub fn location(&self) -> Location {
        self.file.at(self.span)
    }

    /// Another value at the same place.
    pub(crate) fn with<U>(&self, value: U) -> Located<U> {
        Located::new(value, self.span, &self.file)
    }

    /// Records a finding at this value.
    pub(crate) fn report<'r>(
        &self,
        rule: &'static Rule,
        message: impl Into<String>,
        report: &'r mut Report,
    ) -> &'r mut Diagnostic {
        report.add(rule, self.location(), message)
    }

    /// The fix that gives this string another value.
    pub(crate) fn rewrite(&self, value: &str) -> Fix {
        Fix::replace_string(&self.file, self.span, value)
    }
}

impl Located<()> {
    /// Where and what to write, for this table to get `entries` after its value at `after`.
    pub(crate) fn new_entries(&self, after: Span, entries: &[String]) -> (Span, String) {
        let file = &self.file;
        if file.slice(self.span).starts_with('{') {
            return (Span::point(after.end()), format!(", {}", entries.join(", ")));
        }
        let line = file.slice(file.line_at(after.start()));
        let start = [file.line_end(), &line[..line.len() - line.trim_start().len()]].concat();
        (Span::point(file.line_at(after.end()).end()), format!("{start}{}", entries.join(&start)))
    }
}

impl<T> Deref for Located<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: AsRef<str>> AsRef<str> for Located<T> {
    fn as_ref(&self) -> &str {
        self.value.as_ref()
    }
}

impl<T: Serialize> Serialize for Located<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

/// Each item whose key an earlier one has, after that earlier one.
pub(crate) fn repeats<K: Hash + Eq, T: Copy>(
    items: impl IntoIterator<Item = (K, T)>,
) -> impl Iterator<Item = (T, T)> {
    let mut seen = FxHashMap::default();
    items.into_iter().filter_map(move |(key, item)| match seen.entry(key) {
        Entry::Occupied(first) => Some((*first.get(), item)),
        Entry::Vacant(place) => {
            place.insert(item);
            None
        }
    })
}

/// Reports each text whose key an earlier one has. `what` is a noun such as "the command".
pub(crate) fn report_repeats<'t, K: Hash + Eq>(
    rule: &'static Rule,
    what: &str,
    hint: &str,
    texts: impl IntoIterator<Item = (K, &'t Text)>,
    report: &mut Report,
) {
    for (first, again) in repeats(texts) {
        again
            .report(rule, format!("{what} {} is listed twice", quote(again)), report)
            .label(first.location(), "first listed here")
            .hint(hint);
    }
}
