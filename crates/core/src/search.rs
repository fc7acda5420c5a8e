//! From paths to targets, and from targets to a report.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::files::{self, Disk, Entry, Files, Kind};
use crate::{Folder, Format, Levels, Location, Reading, Report, Severity, rules};

/// Decides which folders a walk enters and which targets it keeps.
pub trait Filter: Clone + Sync {
    /// The filter for what is inside `folder`.
    fn enter(&self, files: &dyn Files, folder: &Folder<'_>) -> Self;

    /// Whether to pass over `path`.
    fn skips(&self, path: &Path, is_folder: bool) -> bool;
}

/// The filter that skips nothing.
#[derive(Clone, Copy, Debug)]
pub struct Everything;

impl Filter for Everything {
    fn enter(&self, _: &dyn Files, _: &Folder<'_>) -> Self {
        Self
    }

    fn skips(&self, _: &Path, _: bool) -> bool {
        false
    }
}

/// The targets that a search found, and what it could not read on the way.
#[derive(Clone, Debug, Default)]
pub struct Found {
    /// Each target, after the index of its format. A walk gives them nearly in order.
    targets: Vec<(usize, PathBuf)>,
    /// What the filter made the walk pass over.
    skipped: Vec<PathBuf>,
    report: Report,
}

impl Found {
    /// Whether there is no target.
    pub fn is_empty(&self) -> bool {
        self.targets.is_empty()
    }

    /// The targets of every format, in no set order. One that was found twice comes twice.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.targets.iter().map(|(_, path)| path.as_path())
    }

    /// Takes over the results of another search with the same formats.
    pub fn merge(&mut self, other: Found) {
        self.targets.extend(other.targets);
        self.skipped.extend(other.skipped);
        self.report.merge(other.report);
    }

    /// Drops what a format found by itself among the skipped entries of a registry's folder. A
    /// package's own files stay, and so does what another path led to.
    fn leave_out_skipped(&self, targets: &[PathBuf], report: &mut Report) {
        let has_target_below = |path: &Path| {
            let next = targets.partition_point(|target| target.as_path() < path);
            targets.get(next).is_some_and(|target| target.starts_with(path))
        };
        let in_target = |path: &&Path| {
            targets.binary_search_by(|it| it.as_path().cmp(files::parent_of(path))).is_ok()
        };
        let skipped = self.skipped.iter().map(PathBuf::as_path).filter(in_target);
        let mut skipped: BTreeSet<_> = skipped.filter(|path| !has_target_below(path)).collect();
        if !skipped.is_empty() {
            let packages: BTreeSet<_> = report.packages().iter().map(|it| &*it.path).collect();
            skipped.retain(|path| !packages.contains(files::parent_of(path)));
            report.leave_out(|path| path.ancestors().any(|up| skipped.contains(up)));
        }
    }
}

/// Finds and checks the packages of several formats.
#[derive(Clone, Copy)]
pub struct Search<'s> {
    formats: &'s [&'s dyn Format],
    reading: Reading,
}

impl<'s> Search<'s> {
    /// A search in which an earlier format wins a file that two would claim. `reading` applies to
    /// the paths that are named, not to what a walk meets below them.
    pub fn new(formats: &'s [&'s dyn Format], reading: Reading) -> Self {
        Self { formats, reading }
    }

    /// The targets at or below `path`, or else the one that `path` belongs to.
    pub fn find(&self, files: &dyn Files, path: &Path, filter: &impl Filter) -> Found {
        let mut found = Found::default();
        if files.has_folder(path) {
            found = self.walk(files, path, self.reading.min(Reading::Named), filter);
        }
        if found.is_empty() {
            let owner = found.report.guard(path, |_| self.owner(files, path));
            found.targets.extend(owner.flatten());
        }
        found
    }

    /// Checks what was found. The report is not yet [settled](Report::settle).
    pub fn check(&self, files: &dyn Files, found: &Found) -> Report {
        let mut whole = found.report.clone();
        for (index, format) in self.formats.iter().enumerate() {
            let own = found.targets.iter().filter(|(owner, _)| *owner == index);
            let mut targets: Vec<_> = own.map(|(_, path)| path.clone()).collect();
            targets.par_sort();
            targets.dedup();
            let Some(first) = targets.first() else { continue };
            let mut report = Report::default();
            report.guard(first, |report| format.check(files, &targets, report));
            found.leave_out_skipped(&targets, &mut report);
            report.attribute(format.name());
            whole.merge(report);
        }
        // Where a format needed what cannot be read, its error replaces the walk's warning.
        let is_unread = |found: &crate::Diagnostic| rules::OF_UNREAD_FILES.contains(&found.rule);
        let needed =
            whole.diagnostics().iter().filter(|found| is_unread(found) && found.is_error());
        let needed: BTreeSet<_> = needed.map(|found| found.location.path().to_owned()).collect();
        whole.retain(|found| {
            !is_unread(found) || found.is_error() || !needed.contains(found.location.path())
        });
        whole
    }

    /// The innermost target that holds `path`; of equals, the one claimed more strictly.
    fn owner(&self, files: &dyn Files, path: &Path) -> Option<(usize, PathBuf)> {
        let readings = [Reading::Strict, Reading::Named, Reading::Forced];
        let readings = readings.into_iter().filter(|reading| *reading <= self.reading);
        let claims = readings.flat_map(|reading| {
            let claim = move |(index, format): (usize, &&dyn Format)| {
                Some((index, format.claim(files, path, reading)?, reading))
            };
            self.formats.iter().enumerate().filter_map(claim)
        });
        let rank = |(_, target, reading): &(usize, PathBuf, Reading)| {
            (*reading == Reading::Forced, Reverse(target.components().count()))
        };
        claims.min_by_key(rank).map(|(index, target, _)| (index, target))
    }

    fn walk(&self, files: &dyn Files, path: &Path, reading: Reading, outer: &impl Filter) -> Found {
        let mut found = Found::default();
        let mut entries = match files.list(path) {
            Ok(entries) => entries,
            Err(why) => {
                found.report.unreadable(Location::file(path), &why);
                return found;
            }
        };
        let filter = outer.enter(files, &Folder { path, entries: &entries, reading });
        for (index, format) in self.formats.iter().enumerate() {
            let folder = Folder { path, entries: &entries, reading };
            let claimed = found.report.guard(path, |_| format.detect(files, &folder));
            let claimed = BTreeSet::from_iter(claimed.unwrap_or_default());
            let is_folder = |target: &Path| {
                let at = entries.binary_search_by(|e| e.path.as_os_str().cmp(target.as_os_str()));
                at.is_ok_and(|at| entries[at].is_folder())
            };
            let kept = claimed.iter().filter(|t| *t == path || !filter.skips(t, is_folder(t)));
            found.targets.extend(kept.map(|target| (index, target.clone())));
            entries.retain(|entry| entry.is_folder() || !claimed.contains(&entry.path));
        }
        entries.retain(|entry| !entry.name().starts_with('.'));
        let skipped = entries.extract_if(.., |it| filter.skips(&it.path, it.kind != Kind::File));
        found.skipped.extend(skipped.map(|entry| entry.path));
        entries.retain(|entry| entry.kind != Kind::File || is_toml(entry));
        let descend = |entry: &Entry| match (entry.kind, entry.is_link) {
            (Kind::Folder, false) => self.walk(files, &entry.path, Reading::Strict, &filter),
            (Kind::File | Kind::Refused, _) if is_toml(entry) => unopened(files, &entry.path),
            (Kind::Refused, true) => unfollowed(files, &entry.path),
            // The target of any other link is inside the tree, and is reached by its own name.
            _ => Found::default(),
        };
        let below: Vec<_> = entries.par_iter().map(descend).collect();
        below.into_iter().for_each(|other| found.merge(other));
        found
    }
}

fn is_toml(entry: &Entry) -> bool {
    entry.name().ends_with(".toml")
}

/// Warns about a TOML file that cannot be opened, since only its content tells whose it is.
fn unopened(files: &dyn Files, path: &Path) -> Found {
    let mut found = Found::default();
    if let Err(why) = files.open(path) {
        found.report.unreadable(Location::file(path), &why).severity(Severity::Warning);
    }
    found
}

/// Warns about a link to a folder outside the tree, since packages in it go unchecked.
fn unfollowed(files: &dyn Files, link: &Path) -> Found {
    let mut found = Found::default();
    if files.canonical(link).is_some_and(|target| files.has_folder(&target))
        && let Err(why) = files.list(link)
    {
        let warning = found.report.unreadable(Location::file(link), &why);
        warning.severity(Severity::Warning).hint("to check what is behind it, name it as well");
    }
    found
}

/// Checks the packages of one format at or below `path`, with the default levels.
pub fn check(format: &dyn Format, files: &dyn Files, path: &Path) -> Report {
    let mut report = check_unsettled(format, files, path);
    report.settle(&Levels::default(), Some(&format.rules()));
    report
}

/// Like [`check`], on disk. The paths in the report are absolute.
pub fn check_on_disk(format: &dyn Format, path: &Path) -> Report {
    let path = files::normalize(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    let tree = if path.is_dir() { &path } else { files::parent_of(&path) };
    check(format, &Disk::new([tree, &path]), &path)
}

pub(crate) fn check_unsettled(format: &dyn Format, files: &dyn Files, path: &Path) -> Report {
    if files.kind(path).is_none() {
        let mut report = Report::default();
        report.unreadable(Location::file(path), &files::ReadError::NotFound);
        return report;
    }
    let formats = [format];
    let search = Search::new(&formats, Reading::Forced);
    search.check(files, &search.find(files, path, &Everything))
}
