//! Keeps what was parsed, so that a second check parses only the files that have changed.
//!
//! The table never trusts a path or a time. An entry is used only if its file still holds the very
//! bytes that were parsed.

use std::any::Any;
use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::{Files, Layer};
use crate::{Report, Source};

/// The most text that a table keeps. A model takes several times the memory of its text.
const ROOM: usize = 16 << 20;

/// A finding takes about as much memory as the model of this much text.
const FINDING_SIZE: usize = 100;

/// Each file's model and findings, by its path and content. [Lay](super::Layered) it over the files.
///
/// ```
/// use manifest_core::Report;
/// use manifest_core::files::{Layered, Memory, ParseTable, parse_once};
///
/// let (table, memory) = (ParseTable::default(), Memory::from_iter([("a.txt", "one two")]));
/// let files = Layered::new(&memory, &table);
/// for _ in 0..2 {
///     let report = &mut Report::default();
///     let count = |source: &manifest_core::Source, _: &mut Report| source.text().split(' ').count();
///     let (_, words) = parse_once(&files, "a.txt".as_ref(), "words", report, count).unwrap();
///     assert_eq!(*words, 2);
/// }
/// assert_eq!(table.parses(), 1);
/// ```
#[derive(Default)]
pub struct ParseTable(Mutex<Rows>);

#[derive(Default)]
struct Rows {
    by_path: FxHashMap<OsString, Vec<Arc<Row>>>,
    /// The sum of the rows' sizes.
    size: usize,
    parses: usize,
}

struct Row {
    way: &'static str,
    source: Source,
    model: Arc<dyn Any + Send + Sync>,
    findings: Report,
    size: usize,
}

impl ParseTable {
    /// How many times a file had to be parsed, because the table did not have it.
    pub fn parses(&self) -> usize {
        self.rows().parses
    }

    /// Frees what it has for the paths that `is_needed` refuses.
    pub fn retain(&self, is_needed: impl Fn(&Path) -> bool) {
        let mut rows = self.rows();
        rows.by_path.retain(|path, _| is_needed(Path::new(path)));
        rows.size = rows.by_path.values().flatten().map(|row| row.size).sum();
    }

    fn rows(&self) -> MutexGuard<'_, Rows> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Layer for ParseTable {
    /// A table further down has been there longer, so it is the one to use.
    fn parse_table<'f>(&'f self, below: &'f dyn Files) -> Option<&'f ParseTable> {
        below.parse_table().or(Some(self))
    }

    fn still_holds(&self, below: &dyn Files, source: &Source) -> bool {
        below.still_holds(source)
    }
}

/// What parsing one file gave.
///
/// It must follow from the file's path and text, and from a `way` of reading it, such as
/// `espanso: config`. Whatever else changes the result, such as an option, needs another `way`.
pub struct Parse<T> {
    /// The text.
    pub source: Source,
    /// What was made of it.
    pub model: Arc<T>,
    /// What is wrong in it.
    pub findings: Report,
}

impl<T: Any + Send + Sync> Parse<T> {
    /// Parses `source` now.
    pub fn new(source: Source, parse: impl FnOnce(&Source, &mut Report) -> T) -> Self {
        let mut findings = Report::default();
        let model = Arc::new(parse(&source, &mut findings));
        Self { source, model, findings }
    }

    /// An earlier parse of the file at `path`, if that has not changed since.
    pub fn recall(files: &dyn Files, path: &Path, way: &'static str) -> Option<Self> {
        let rows = files.parse_table()?.rows().by_path.get(path.as_os_str())?.clone();
        let row = rows.iter().find(|row| row.way == way && files.still_holds(&row.source))?;
        let model = Arc::clone(&row.model).downcast().ok()?;
        Some(Self { source: row.source.clone(), model, findings: row.findings.clone() })
    }

    /// Puts it in the table of `files`, if there is one and it has room. `copied` is how many bytes
    /// of text the model holds beyond the file's own, as it does where YAML aliases repeat a value.
    pub fn keep(&self, files: &dyn Files, way: &'static str, copied: usize) {
        let Some(table) = files.parse_table() else { return };
        let findings = self.findings.diagnostics().len();
        let size = self.source.text().len() + copied + FINDING_SIZE * findings;
        let rows = &mut *table.rows();
        rows.parses += 1;
        let own = rows.by_path.entry(self.source.path().into()).or_default();
        // The first row is the file as it is, and later ones are trials of a fix. One trial is kept,
        // since the fix that passes is applied next.
        let mut alike = (0..own.len()).filter(|index| own[*index].way == way);
        if let Some(last_trial) = alike.nth(1) {
            rows.size -= own.remove(last_trial).size;
        }
        if rows.size + size <= ROOM {
            rows.size += size;
            let (source, findings) = (self.source.clone(), self.findings.clone());
            own.push(Arc::new(Row { way, source, model: self.model.clone(), findings, size }));
        }
    }

    /// Like [`parse_once`], for a file that `read` must read in a way of its own.
    pub fn once(
        files: &dyn Files,
        path: &Path,
        way: &'static str,
        report: &mut Report,
        read: impl FnOnce(&dyn Files, &Path, &mut Report) -> Option<Source>,
        parse: impl FnOnce(&Source, &mut Report) -> T,
    ) -> Option<(Source, Arc<T>)> {
        if let Some(known) = Self::recall(files, path, way) {
            return Some(known.report_to(report));
        }
        let fresh = Self::new(read(files, path, report)?, parse);
        fresh.keep(files, way, 0);
        Some(fresh.report_to(report))
    }

    /// Adds the findings to `report`, and gives the rest.
    pub fn report_to(self, report: &mut Report) -> (Source, Arc<T>) {
        report.merge(self.findings);
        (self.source, self.model)
    }
}

/// Reads and parses the text file at `path`, unless the table of `files` has that [`Parse`]. Its
/// findings go to `report` either way. Gives `None` for a file that is reported as unreadable.
pub fn parse_once<T: Any + Send + Sync>(
    files: &dyn Files,
    path: &Path,
    way: &'static str,
    report: &mut Report,
    parse: impl FnOnce(&Source, &mut Report) -> T,
) -> Option<(Source, Arc<T>)> {
    Parse::once(
        files,
        path,
        way,
        report,
        |files, path, report| report.read_text(files, path),
        parse,
    )
}
