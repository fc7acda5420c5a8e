//! From paths to targets, and from targets to a report.

use std::path::Path;

use crate::files::{Entry, Files, Kind, is_hidden_folder};
use crate::{
    Filter, Folder, Format, Location, Place, Reading, Report, Severity, Survey, Target, TargetKind,
    parallel,
};

/// The targets that a search found, and what it could not read on the way.
#[derive(Clone, Debug, Default)]
pub struct Found {
    targets: Vec<Target>,
    report: Report,
}

impl From<Vec<Target>> for Found {
    fn from(targets: Vec<Target>) -> Self {
        Self { targets, report: Report::default() }
    }
}

impl Found {
    /// Whether there is no target.
    pub fn is_empty(&self) -> bool {
        self.targets.is_empty()
    }

    /// The targets of every format, in no set order. One that was found twice comes twice.
    pub fn targets(&self) -> &[Target] {
        &self.targets
    }

    /// The paths of the [targets](Found::targets).
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.targets.iter().map(Target::path)
    }

    /// Keeps only the targets that `keep` accepts.
    pub fn retain(&mut self, keep: impl FnMut(&Target) -> bool) {
        self.targets.retain(keep);
    }

    /// Takes over the results of another search with the same formats.
    pub fn merge(&mut self, other: Found) {
        self.targets.extend(other.targets);
        self.report.merge(other.report);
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

    /// The targets at or below `path`, or else those that `path` belongs to.
    pub fn find(&self, files: &dyn Files, path: &Path, filter: &impl Filter) -> Found {
        self.find_in(&Survey::new(files), path, filter)
    }

    /// Like [`Search::find`], for one of many paths: what it learns about folders stays in `survey`.
    pub fn find_in(&self, survey: &Survey<'_>, path: &Path, filter: &impl Filter) -> Found {
        let (mut found, place) = (Found::default(), survey.place(path, self.reading));
        if place.is_folder() {
            found = self.walk(survey, path, self.reading.min(Reading::Named), filter);
        }
        if found.is_empty() {
            found.targets = found.report.guard(path, |_| self.owners_of(place)).unwrap_or_default();
        }
        // A walk warns of a link such as `demo.toml` that it cannot follow. A hook that is given
        // that path must warn too.
        if self.reading == Reading::Strict
            && let Some(kind) = place.kind
            && !place.name().starts_with('.')
            && !found.paths().any(|target| target == path)
        {
            warn_if_unread(survey.files(), path, kind, &mut found.report);
        }
        found
    }

    /// The targets that `path` is, stands for or lies in. It need not exist.
    pub fn owners(&self, survey: &Survey<'_>, path: &Path) -> Vec<Target> {
        self.owners_of(survey.place(path, self.reading))
    }

    /// The [hidden folders](Format::hidden_folders) of all the formats.
    pub fn hidden_folders(&self) -> impl Iterator<Item = &'static str> {
        self.formats.iter().flat_map(|format| format.hidden_folders()).copied()
    }

    /// Checks what was found. The report is not yet [settled](Report::settle).
    pub fn check(&self, files: &dyn Files, found: &Found) -> Report {
        let mut whole = found.report.clone();
        for format in self.formats {
            let own = found.targets.iter().filter(|target| target.format == format.name());
            let (mut targets, mut report) = (Vec::new(), Report::default());
            for target in in_order(own.cloned().collect()) {
                let path = target.path();
                match target.lone_kind {
                    Some(kind) => {
                        _ = report.guard(path, |it| format.check_alone(files, path, kind, it))
                    }
                    None => targets.push(target),
                }
            }
            if let Some(first) = targets.first() {
                report.guard(&first.path, |report| format.check_targets(files, &targets, report));
            }
            report.attribute(format.name());
            whole.merge(report);
        }
        whole.amend();
        whole
    }

    /// The targets that `place` belongs to. The nearest win: `demo/sub/a.yml` belongs to a package
    /// at `demo/sub` rather than to one at `demo`.
    fn owners_of(&self, place: Place<'_>) -> Vec<Target> {
        let read_as = |reading| self.near(Place { reading, ..place });
        let mut targets = read_as(Reading::Strict);
        if targets.iter().all(|target| target.path != place.path) {
            // A `manifest.json` that the user named may be a package, although a walk passes it over.
            if self.reading >= Reading::Named {
                targets.extend(read_as(Reading::Named));
            }
            let around = place.folders_above().find_map(|up| self.holders(place.survey, up));
            targets.extend(around.unwrap_or_default());
            keep_nearest(&mut targets, place);
        }
        if targets.is_empty() && self.reading == Reading::Forced {
            return read_as(Reading::Forced);
        }
        in_order(targets)
    }

    /// The targets that `place` is or stands for, leaving aside the folders around it.
    fn near(&self, place: Place<'_>) -> Vec<Target> {
        let mut targets = if place.kind.is_some() { self.identify(&place) } else { Vec::new() };
        if targets.is_empty() {
            targets.extend(self.formats.iter().flat_map(|format| format.stands_for(&place)));
        }
        targets
    }

    /// The targets that `folder` is, if any. A registry does not count, or a `README.md` at its root
    /// would stand for the whole registry.
    fn holders(&self, survey: &Survey<'_>, folder: &Path) -> Option<Vec<Target>> {
        let mut targets = survey.remember("targets", folder, || {
            let place = survey.place(folder, Reading::Strict);
            if place.kind.is_some() { self.identify(&place) } else { Vec::new() }
        });
        targets.retain(|target| target.kind != TargetKind::Registry);
        Some(targets).filter(|targets| !targets.is_empty())
    }

    /// A folder may be a package of several formats, but a file is one format's.
    fn identify(&self, place: &Place<'_>) -> Vec<Target> {
        let targets = self.formats.iter().filter_map(|format| format.identify(place));
        targets.take(if place.is_folder() { usize::MAX } else { 1 }).collect()
    }

    fn walk(
        &self,
        survey: &Survey<'_>,
        path: &Path,
        reading: Reading,
        outer: &impl Filter,
    ) -> Found {
        let (mut found, files) = (Found::default(), survey.files());
        let entries = match files.list(path) {
            Ok(entries) => entries,
            Err(why) => {
                found.report.unreadable(Location::file(path), &why);
                return found;
            }
        };
        let folder = Folder { path, entries: &entries, reading };
        survey.note(&folder);
        let filter = outer.enter(files, &folder);
        let own =
            Place { survey, path, kind: Some(Kind::Folder), reading, entries: Some(&entries) };
        found.targets = found.report.guard(path, |_| self.identify(&own)).unwrap_or_default();

        // A link such as `latest -> 1.2.0` is not entered: the walk gets to `1.2.0` anyway.
        let is_entered =
            |it: &&Entry| it.is_folder() && !it.is_link && !is_hidden_folder(it.name());
        let (mut inner, others): (Vec<_>, Vec<_>) = entries.iter().partition(is_entered);
        for entry in others {
            self.meet(survey, entry, &filter, &mut found);
            self.meet_hidden(survey, entry, &filter, &mut found);
        }
        inner.retain(|entry| !filter.skips(&entry.path, true));
        let descend = |entry: &&Entry| self.walk(survey, &entry.path, Reading::Strict, &filter);
        parallel::map(&inner, descend).into_iter().for_each(|other| found.merge(other));
        found
    }

    /// Looks for the formats' hidden folders inside `entry`, such as `espanso` inside `.config`.
    fn meet_hidden(
        &self,
        survey: &Survey<'_>,
        entry: &Entry,
        filter: &impl Filter,
        found: &mut Found,
    ) {
        let inner =
            self.hidden_folders().filter_map(|it| it.strip_prefix(entry.name())?.strip_prefix('/'));
        for path in inner.map(|inner| entry.path.join(inner)) {
            if let Some(kind) = survey.files().kind(&path)
                && !filter.skips(&entry.path, true)
            {
                let is_link = survey.files().is_link(&path);
                self.meet(survey, &Entry::new(path, kind, is_link), filter, found);
            }
        }
    }

    /// Looks at an entry that the walk does not go into.
    fn meet(&self, survey: &Survey<'_>, entry: &Entry, filter: &impl Filter, found: &mut Found) {
        let (path, kind) = (&*entry.path, entry.kind);
        let place =
            Place { survey, path, kind: Some(kind), reading: Reading::Strict, entries: Some(&[]) };
        let targets = found.report.guard(path, |_| self.identify(&place)).unwrap_or_default();
        let may_hide_a_package =
            !entry.name().starts_with('.') && (kind == Kind::Refused || is_toml(path));
        // The filter is asked last, since it costs most.
        if (targets.is_empty() && !may_hide_a_package) || filter.skips(path, kind != Kind::File) {
            return;
        }
        if targets.is_empty() {
            warn_if_unread(survey.files(), path, kind, &mut found.report);
        }
        found.targets.extend(targets);
    }
}

/// Sorts by path, and drops repeats.
pub(crate) fn in_order(mut targets: Vec<Target>) -> Vec<Target> {
    targets.sort_by(|a, b| (a.path.as_os_str(), a.format).cmp(&(b.path.as_os_str(), b.format)));
    targets.dedup_by(|a, b| a.path.as_os_str() == b.path.as_os_str() && a.format == b.format);
    targets
}

/// Drops the targets that lie further up from `place` than the nearest does.
fn keep_nearest(targets: &mut Vec<Target>, place: Place<'_>) {
    // A target beside the path, as `a.toml` is beside `a.toml.sig`, is as near as their folder.
    let distance =
        |target: &Target| place.path.ancestors().position(|up| up == target.path).unwrap_or(1);
    let nearest = targets.iter().map(distance).min();
    targets.retain(|target| Some(distance(target)) == nearest);
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "toml")
}

/// Warns of what may hide a package: a TOML file that cannot be opened, since only its content
/// tells whose it is, or a link to a folder outside the tree.
fn warn_if_unread(files: &dyn Files, path: &Path, kind: Kind, report: &mut Report) {
    if kind != Kind::Folder && is_toml(path) {
        if let Err(why) = files.open(path) {
            report.unreadable(Location::file(path), &why).severity(Severity::Warning);
        }
    } else if kind == Kind::Refused
        && files.canonical(path).is_some_and(|target| files.has_folder(&target))
        && let Err(why) = files.list(path)
    {
        let warning = report.unreadable(Location::file(path), &why).severity(Severity::Warning);
        warning.hint("to check what is behind it, name it as well, or pass `--follow-links`");
    }
}
