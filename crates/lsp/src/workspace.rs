//! The open files, what a check of each has found, and which must be checked again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use gen_lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem};
use manifest_check::editor::{LocalTime, OpenFile, Opener};
use manifest_check::{Disk, Files, Overlay, Target};
use manifest_core::files::{Layered, ParseTable};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostics::{self, ByFile, Findings};
use crate::documents::Documents;
use crate::text::Unit;
use crate::watch::Trace;

/// The options of a server.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to read symbolic links that leave a package too.
    pub follow_links: bool,
    /// The machine's [time zone](LocalTime::zone). Without it, a hover shows a placeholder for a date.
    pub zone: Option<fn(i64) -> i32>,
}

/// What a file belongs to, and the settings that judge it. Files with one owner share one check.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Owner {
    targets: Vec<Target>,
    settings: Option<PathBuf>,
}

/// What is known of one open file.
#[derive(Default)]
struct Membership {
    /// Whether the file has been ours at some time since it was opened.
    was_ours: bool,
    /// `None` if it is not ours now.
    owner: Option<Owner>,
    /// What was read to learn its owner.
    trace: Trace,
}

#[derive(Default)]
struct Checked {
    findings: Findings,
    trace: Trace,
}

/// One step towards diagnostics that are up to date.
pub(crate) enum Task {
    /// Find out what this open file belongs to.
    Find(PathBuf),
    /// Check what it belongs to.
    Check(PathBuf),
}

impl Task {
    pub(crate) fn path(&self) -> &Path {
        let (Self::Find(path) | Self::Check(path)) = self;
        path
    }
}

pub(crate) struct Workspace {
    options: Options,
    formats: manifest_check::Options,
    pub(crate) documents: Documents,
    members: BTreeMap<PathBuf, Membership>,
    /// The open files whose owner may have changed.
    unplaced: BTreeSet<PathBuf>,
    /// The checks that are up to date.
    checks: FxHashMap<Owner, Checked>,
    parsed: ParseTable,
}

impl Workspace {
    pub(crate) fn new(options: Options, formats: manifest_check::Options) -> Self {
        let (members, unplaced, checks, parsed) = Default::default();
        Self {
            options,
            formats,
            documents: Documents::new(Unit::default()),
            members,
            unplaced,
            checks,
            parsed,
        }
    }

    pub(crate) fn open(&mut self, path: &Path, item: TextDocumentItem) {
        self.documents.open(path, item);
        self.members.insert(path.to_owned(), Membership::default());
        self.touch(path);
    }

    pub(crate) fn change(
        &mut self,
        path: &Path,
        version: i32,
        events: Vec<TextDocumentContentChangeEvent>,
    ) {
        self.documents.change(path, version, events);
        self.forget(path);
        // The files that share this one's owner keep it as long as this one does, so with 300 files
        // of a folder open, a keystroke does not search for that folder 300 times.
        let owner = self.members.get(path).and_then(|member| member.owner.clone());
        self.unplace(|own, member| {
            let shares_owner = owner.is_some() && member.owner == owner;
            own == path || !shares_owner && member.trace.has_read(path)
        });
    }

    pub(crate) fn close(&mut self, path: &Path) {
        self.documents.close(path);
        self.members.remove(path);
        self.unplaced.remove(path);
        self.touch(path);
    }

    /// Records that the file at `path` may have changed, come or gone.
    pub(crate) fn touch(&mut self, path: &Path) {
        self.forget(path);
        self.unplace(|own, member| own == path || member.trace.depends_on(path));
    }

    /// Looks for changes on disk.
    pub(crate) fn poll(&mut self) {
        self.unplace(|_, member| member.trace.is_outdated());
        let known = self.checks.len();
        self.checks.retain(|_, check| !check.trace.is_outdated());
        // Another program may have saved an open file in another encoding.
        if self.checks.len() < known || !self.unplaced.is_empty() {
            for path in self.members.keys() {
                self.documents.store(path);
            }
        }
    }

    /// Drops all that rests on the earlier content of the file at `path`.
    fn forget(&mut self, path: &Path) {
        self.documents.store(path);
        let own = self.members.get(path).and_then(|member| member.owner.as_ref());
        self.checks.retain(|owner, check| Some(owner) != own && !check.trace.depends_on(path));
        self.parsed.retain(|other| other.as_os_str() != path);
    }

    fn unplace(&mut self, is_affected: impl Fn(&Path, &Membership) -> bool) {
        for (path, member) in &self.members {
            if is_affected(path, member) {
                self.unplaced.insert(path.clone());
            }
        }
    }

    /// Takes the next task. It counts as done from now on, so one that panics is not tried for ever.
    pub(crate) fn next_task(&mut self) -> Option<Task> {
        if let Some(path) = self.unplaced.pop_first() {
            return Some(Task::Find(path));
        }
        for (path, member) in &self.members {
            if let Some(owner) = &member.owner
                && !self.checks.contains_key(owner)
            {
                self.checks.insert(owner.clone(), Checked::default());
                return Some(Task::Check(path.clone()));
            }
        }
        None
    }

    pub(crate) fn run(&mut self, task: &Task) {
        match task {
            Task::Find(path) => self.find(path),
            Task::Check(path) => self.check(path),
        }
    }

    fn find(&mut self, path: &Path) {
        let trace = Trace::default();
        let owner = self.with_files(|files| {
            let files = Layered::new(files, &trace);
            let file = self.open_in(&files, path)?;
            let settings = file.settings_file().map(Path::to_owned);
            Some(Owner { targets: file.targets().to_vec(), settings })
        });
        let Some(member) = self.members.get_mut(path) else { return };
        let has_left = member.owner.is_some() && member.owner != owner;
        *member = Membership { was_ours: member.was_ours || owner.is_some(), owner, trace };
        // An edit can end a package, as when a `package.yml` loses its `matches:`.
        if has_left {
            self.unplace(|own, member| own != path && member.trace.has_read(path));
        }
    }

    fn check(&mut self, path: &Path) {
        let trace = Trace::default();
        let findings = self.with_files(|files| {
            let files = Layered::new(files, &trace);
            let report = self.open_in(&files, path)?.findings();
            Some(Findings::new(&report, &files, &self.documents))
        });
        if let Some(owner) = self.members.get(path).and_then(|member| member.owner.clone()) {
            self.checks.insert(owner, Checked { findings: findings.unwrap_or_default(), trace });
        }
    }

    /// Frees the checks and the parsed files that no open file needs. Call it when no task is left.
    pub(crate) fn tidy(&mut self) {
        let owners: FxHashSet<_> =
            self.members.values().filter_map(|it| it.owner.as_ref()).collect();
        self.checks.retain(|owner, _| owners.contains(owner));
        self.parsed.retain(|path| self.checks.values().any(|check| check.trace.has_read(path)));
    }

    /// The findings of all checks. Each open file has an entry.
    pub(crate) fn diagnostics(&self) -> ByFile {
        let (mut all, mut seen) = (ByFile::new(), FxHashSet::default());
        for (path, member) in &self.members {
            all.entry(path.clone()).or_default();
            if let Some(owner) = &member.owner
                && let Some(Checked { findings, .. }) = self.checks.get(owner)
                && seen.insert(owner)
            {
                diagnostics::join(&mut all, path, &findings.homeless);
                for (file, own) in &findings.by_file {
                    diagnostics::join(&mut all, file, own);
                }
            }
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

    /// Like [`Workspace::with_file`], also for a file that is just begun, and is typed in at `offset`.
    pub(crate) fn with_begun_file<T>(
        &self,
        path: &Path,
        offset: usize,
        work: impl FnOnce(&OpenFile<'_>) -> Option<T>,
    ) -> Option<T> {
        self.with_files(|files| {
            let begun = || self.opener().open_begun(files, path, offset);
            work(&self.open_in(files, path).or_else(begun)?)
        })
    }

    fn open_in<'f>(&self, files: &'f dyn Files, path: &Path) -> Option<OpenFile<'f>> {
        if self.members.get(path)?.was_ours {
            self.opener().reopen(files, path)
        } else {
            self.opener().open(files, path)
        }
    }

    fn opener(&self) -> Opener {
        let mut opener = Opener::default();
        opener.options = self.formats.clone();
        opener.time = self.options.zone.map(|zone| LocalTime { now: SystemTime::now(), zone });
        opener
    }

    /// A disk remembers which links it has judged, so each piece of work gets a new one.
    fn with_files<T>(&self, work: impl FnOnce(&dyn Files) -> T) -> T {
        let disk =
            if self.options.follow_links { Disk::following_links() } else { Disk::default() };
        work(&Layered::new(&Overlay::new(&disk, self.documents.unsaved()), &self.parsed))
    }
}
