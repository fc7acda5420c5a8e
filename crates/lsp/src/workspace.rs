//! The open files, what a check of each has found, and which must be checked again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem};
use manifest_check::editor::OpenFile;
use manifest_check::{Disk, Files, Overlay, Target};

use crate::diagnostics::{self, ByFile, Findings};
use crate::documents::Documents;
use crate::text::Unit;
use crate::watch::{Trace, Traced};

/// The options of a server.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to read symbolic links that leave a package too.
    pub follow_links: bool,
}

/// One check. The open files of a package share it.
#[derive(Default)]
struct Checked {
    targets: Vec<Target>,
    settings: Option<PathBuf>,
    findings: Findings,
    trace: Rc<Trace>,
}

#[derive(Default)]
struct State {
    /// Whether the file has been ours at some time since it was opened.
    was_ours: bool,
    /// What was read to learn which package it belongs to.
    trace: Rc<Trace>,
    checked: Rc<Checked>,
}

impl State {
    fn traces(&self) -> impl Iterator<Item = &Trace> {
        [&*self.trace, &*self.checked.trace].into_iter()
    }
}

pub(crate) struct Workspace {
    options: Options,
    pub(crate) documents: Documents,
    states: BTreeMap<PathBuf, State>,
    /// The open files whose state is out of date.
    stale: BTreeSet<PathBuf>,
    /// The checks since anything last changed.
    fresh: Vec<Rc<Checked>>,
}

impl Workspace {
    pub(crate) fn new(options: Options, unit: Unit) -> Self {
        let (states, stale, fresh) = Default::default();
        Self { options, documents: Documents::new(unit), states, stale, fresh }
    }

    pub(crate) fn open(&mut self, path: &Path, item: TextDocumentItem) {
        self.documents.open(path, item);
        self.states.insert(path.to_owned(), State::default());
        self.touch(path);
    }

    pub(crate) fn change(
        &mut self,
        path: &Path,
        version: i32,
        events: Vec<TextDocumentContentChangeEvent>,
    ) {
        self.documents.change(path, version, events);
        self.touch(path);
    }

    pub(crate) fn close(&mut self, path: &Path) {
        self.documents.close(path);
        self.states.remove(path);
        self.stale.remove(path);
        self.touch(path);
    }

    /// Records that the file at `path` has changed, in the editor or on disk.
    pub(crate) fn touch(&mut self, path: &Path) {
        self.documents.store(path);
        self.invalidate(|own, state| own == path || state.traces().any(|it| it.depends_on(path)));
    }

    /// Looks for changes on disk.
    pub(crate) fn poll(&mut self) {
        self.invalidate(|_, state| state.traces().any(Trace::is_outdated));
        self.stale.iter().for_each(|path| self.documents.store(path));
    }

    fn invalidate(&mut self, is_affected: impl Fn(&Path, &State) -> bool) {
        let affected = self.states.iter().filter(|(path, state)| is_affected(path, state));
        self.stale.extend(affected.map(|(path, _)| path.clone()));
        self.fresh.clear();
    }

    /// Takes an open file that must be checked again.
    pub(crate) fn next_stale(&mut self) -> Option<PathBuf> {
        self.stale.pop_first()
    }

    pub(crate) fn check(&mut self, path: &Path) {
        let trace = Rc::new(Trace::default());
        let checked = self.with_files(|files| {
            let files = Traced { files, trace: &trace };
            let file = self.open_in(&files, path)?;
            let (targets, settings) =
                (file.targets().to_vec(), file.settings_file().map(Path::to_owned));
            let shared =
                self.fresh.iter().find(|it| it.targets == targets && it.settings == settings);
            Some(shared.cloned().unwrap_or_else(|| {
                let findings = Findings::new(&file.findings(), &files, &self.documents);
                Rc::new(Checked { targets, settings, findings, trace: Rc::clone(&trace) })
            }))
        });
        self.fresh.extend(checked.clone());
        if let Some(state) = self.states.get_mut(path) {
            let was_ours = state.was_ours || checked.is_some();
            *state = State { was_ours, trace, checked: checked.unwrap_or_default() };
        }
    }

    /// The findings of all checks. Each open file has an entry.
    pub(crate) fn diagnostics(&self) -> ByFile {
        let (mut all, mut seen) = (ByFile::new(), Vec::new());
        for (path, State { checked, .. }) in &self.states {
            all.entry(path.clone()).or_default();
            if seen.contains(&(&checked.targets, &checked.settings)) {
                continue;
            }
            seen.push((&checked.targets, &checked.settings));
            diagnostics::join(&mut all, path, &checked.findings.homeless);
            checked
                .findings
                .by_file
                .iter()
                .for_each(|(file, own)| diagnostics::join(&mut all, file, own));
        }
        all
    }

    /// Runs `work` on the open file at `path`, if that is ours.
    pub(crate) fn with_file<T>(
        &self,
        path: &Path,
        work: impl FnOnce(&OpenFile<'_>, &dyn Files) -> Option<T>,
    ) -> Option<T> {
        self.with_files(|files| work(&self.open_in(files, path)?, files))
    }

    fn open_in<'f>(&self, files: &'f dyn Files, path: &Path) -> Option<OpenFile<'f>> {
        match self.states.get(path)?.was_ours {
            true => OpenFile::reopen(files, path),
            false => OpenFile::new(files, path),
        }
    }

    /// A disk remembers which links it has judged, so each piece of work gets a new one.
    fn with_files<T>(&self, work: impl FnOnce(&dyn Files) -> T) -> T {
        let disk =
            if self.options.follow_links { Disk::following_links() } else { Disk::default() };
        work(&Overlay::new(&disk, self.documents.unsaved()))
    }
}
