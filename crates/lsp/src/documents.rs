//! The texts that the editor has open, and how places in any file are named to it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gen_lsp_types::{self as lsp, Position, Range, TextDocumentContentChangeEvent as Event, Uri};
use manifest_check::editor::as_saved;
use manifest_core::files::{Disk, Memory, TEXT_LIMIT};
use manifest_core::{Files, Location, Source, Span};

use crate::text::{BOM, Unit};
use crate::uri;

struct OpenText {
    /// As the editor spells it.
    uri: Uri,
    version: i32,
    text: String,
}

pub(crate) struct Documents {
    unit: Unit,
    open: BTreeMap<PathBuf, OpenText>,
    /// What each would hold if it were saved now.
    unsaved: Memory,
}

impl Documents {
    pub(crate) fn new(unit: Unit) -> Self {
        Self { unit, open: BTreeMap::new(), unsaved: Memory::default() }
    }

    pub(crate) fn open(&mut self, path: &Path, item: lsp::TextDocumentItem) {
        let document = OpenText { uri: item.uri, version: item.version, text: item.text };
        self.open.insert(path.to_owned(), document);
    }

    pub(crate) fn change(&mut self, path: &Path, version: i32, events: Vec<Event>) {
        let Some(document) = self.open.get_mut(path) else { return };
        document.version = version;
        for event in events {
            match event {
                Event::TextDocumentContentChangeWholeDocument(whole) => document.text = whole.text,
                Event::TextDocumentContentChangePartial(part) => {
                    let [start, end] = [part.range.start, part.range.end]
                        .map(|it| self.unit.offset(&document.text, it));
                    document.text.replace_range(start.min(end)..start.max(end), &part.text);
                }
            }
        }
    }

    pub(crate) fn close(&mut self, path: &Path) {
        self.open.remove(path);
        self.unsaved.remove(path);
    }

    /// Brings [`Documents::unsaved`] up to date for one file.
    pub(crate) fn store(&mut self, path: &Path) {
        if let Some(document) = self.open.get(path) {
            let stored = Disk::following_links().read(path, TEXT_LIMIT).ok();
            self.unsaved.insert(path, as_saved(&document.text, stored));
        }
    }

    pub(crate) fn unsaved(&self) -> &Memory {
        &self.unsaved
    }

    pub(crate) fn version(&self, path: &Path) -> Option<i32> {
        self.open.get(path).map(|it| it.version)
    }

    /// The file that `uri` names. An open one keeps its path when its letter case changes on disk.
    pub(crate) fn path(&self, uri: &Uri) -> Option<PathBuf> {
        let open = self.open.iter().find(|(_, it)| it.uri == *uri);
        open.map(|(path, _)| path.clone()).or_else(|| uri::to_path(uri))
    }

    pub(crate) fn uri(&self, path: &Path) -> Option<Uri> {
        self.open.get(path).map(|it| it.uri.clone()).or_else(|| uri::from_path(path))
    }

    /// Whether the editor has the text of `source`, or would on opening it. If not, an edit that
    /// was made for `source` would damage the file.
    pub(crate) fn shows(&self, source: &Source) -> bool {
        match self.open.get(source.path()) {
            Some(OpenText { text, .. }) => text.strip_prefix(BOM).unwrap_or(text) == source.text(),
            None => source.encoding().is_utf8(),
        }
    }

    /// The offset of `position` in the source of the open file at `path`.
    pub(crate) fn offset(&self, path: &Path, position: Position) -> Option<usize> {
        let offset = self.unit.offset(&self.open.get(path)?.text, position);
        Some(offset.saturating_sub(if self.has_bom(path) { BOM.len() } else { 0 }))
    }

    pub(crate) fn range(&self, source: &Source, span: Span) -> Range {
        self.unit.range(source, span, self.has_bom(source.path()))
    }

    /// A file as a whole stands for its start.
    pub(crate) fn range_of(&self, location: &Location) -> Range {
        match (location.member(), location.source(), location.span()) {
            (None, Some(source), Some(span)) => self.range(source, span),
            _ => Range::default(),
        }
    }

    pub(crate) fn location(&self, location: &Location) -> Option<lsp::Location> {
        Some(lsp::Location { uri: self.uri(location.path())?, range: self.range_of(location) })
    }

    fn has_bom(&self, path: &Path) -> bool {
        self.open.get(path).is_some_and(|it| it.text.starts_with(BOM))
    }
}
