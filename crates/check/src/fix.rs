//! Decides which fixes to offer and to apply. Each is tried on the targets that hold its file, with
//! every rule on, so the cost follows the number of fixes and not the size of the tree.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use manifest_core::files::{Memory, Overlay};
use manifest_core::fix::proof::{self, Candidate, Patch, Trial};
use manifest_core::{
    Diagnostic, Excuse, Files, Found, Levels, Report, Safety, Search, Source, Survey, Target,
    TargetKind, parallel,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// What fixing would do.
#[derive(Debug)]
#[non_exhaustive]
pub struct Fixed {
    /// The new content of each file that changes.
    pub changes: Memory,
    /// The text that each change was made for. A file that is to be created has none.
    pub originals: BTreeMap<PathBuf, Source>,
    /// How many findings that cures.
    pub count: usize,
    /// What a check finds after the changes.
    pub report: Report,
}

impl Fixed {
    /// Whether `content`, which the file at `path` has now, is what its change was made for. If it is
    /// not, writing the change would undo what someone has saved meanwhile.
    pub fn was_made_for(&self, path: &Path, content: &[u8]) -> bool {
        let now = Source::decode(path, content.to_vec());
        let is_same = |old: &Source| old.text() == now.text() && old.encoding() == now.encoding();
        self.originals.get(path).is_some_and(is_same)
    }
}

/// The fixes that were taken so far, and the findings whose fixes the user has turned down.
#[derive(Default)]
pub(crate) struct FixesSoFar {
    pub(crate) changes: Memory,
    originals: BTreeMap<PathBuf, Source>,
    count: usize,
    /// Each by its file, its rule and where it now starts.
    declined: Vec<(PathBuf, &'static str, usize)>,
}

impl FixesSoFar {
    /// Takes `patch`, which cures `count` findings. `files` are as they were before any fix.
    pub(crate) fn take(&mut self, mut patch: Patch, count: usize, files: &dyn Files) {
        for (path, _) in patch.files.iter().filter(|(path, _)| self.changes.get(path).is_none()) {
            let original = patch.originals.remove(path).or_else(|| files.peek(path));
            self.originals.extend(original.map(|source| (path.to_owned(), source)));
        }
        for (path, _, offset) in &mut self.declined {
            *offset = patch.new_offset(path, *offset);
        }
        self.changes.merge(patch.files);
        self.count += count;
    }

    pub(crate) fn decline(&mut self, found: &Diagnostic) {
        self.declined.push((found.location.path().to_owned(), found.rule.code, start_of(found)));
    }

    pub(crate) fn has_declined(&self, found: &Diagnostic) -> bool {
        let own = (found.location.path(), found.rule.code, start_of(found));
        self.declined.iter().any(|(path, code, offset)| (&**path, *code, *offset) == own)
    }

    pub(crate) fn finish(self, report: Report) -> Fixed {
        Fixed { changes: self.changes, originals: self.originals, count: self.count, report }
    }
}

fn start_of(found: &Diagnostic) -> usize {
    found.location.span().map_or(0, |span| span.start())
}

/// What one check found, before any of its fixes was tried.
pub(crate) struct Untried {
    /// What the user is shown.
    pub(crate) report: Report,
    /// The errors, those that the user has silenced included.
    pub(crate) errors: Report,
    /// The `allow` comments that it met, each with the line that it covers.
    pub(crate) comments: Vec<(Excuse, String)>,
}

pub(crate) struct Fixer<'f> {
    pub(crate) files: &'f dyn Files,
    pub(crate) search: Search<'f>,
    pub(crate) targets: &'f [Target],
    pub(crate) levels: &'f Levels,
    pub(crate) check_all: &'f (dyn Fn(&dyn Files) -> Untried + Sync),
}

/// Fixes, and the targets that must be checked again to try them.
struct Unit<'r> {
    targets: Vec<Target>,
    candidates: Vec<Candidate<'r>>,
}

/// Picks the fixes that a caller cares about. The others are not tried.
pub(crate) type IsWanted<'w> = &'w dyn Fn(&Candidate<'_>) -> bool;

impl Fixer<'_> {
    /// Checks the files as they are.
    pub(crate) fn check(&self) -> Untried {
        (self.check_all)(self.files)
    }

    /// The report of that `check`, less the wanted fixes that would do harm.
    pub(crate) fn report(&self, check: Untried, is_wanted: IsWanted<'_>) -> Report {
        self.without_harm(self.files, check, is_wanted)
    }

    /// The report as it is after `changes`, less the fixes that would do harm.
    pub(crate) fn report_after(&self, changes: &Memory) -> Report {
        let files = Overlay::new(self.files, changes);
        self.without_harm(&files, (self.check_all)(&files), &|_| true)
    }

    /// Goes on from `so_far` with every fix that needs no choice and is at least as safe as `most`.
    pub(crate) fn fix(&self, most: Safety, mut so_far: FixesSoFar) -> Fixed {
        let first = (self.check_all)(&Overlay::new(self.files, &so_far.changes));
        let last = self.apply(most, &first, &|_| true, &mut so_far).unwrap_or(first);
        let report = self.without_harm(&Overlay::new(self.files, &so_far.changes), last, &|_| true);
        so_far.finish(report)
    }

    /// Only the changes that the wanted fixes make, given the `first` check of the files.
    pub(crate) fn changes(&self, most: Safety, first: &Untried, is_wanted: IsWanted<'_>) -> Memory {
        let mut so_far = FixesSoFar::default();
        self.apply(most, first, is_wanted, &mut so_far);
        so_far.changes
    }

    /// Takes fixes into `so_far`, round by round. Gives the check after the last, if it took any.
    fn apply(
        &self,
        most: Safety,
        first: &Untried,
        is_wanted: IsWanted<'_>,
        so_far: &mut FixesSoFar,
    ) -> Option<Untried> {
        let mut latest = None;
        for _ in 0..proof::ROUNDS {
            let Untried { report, errors, .. } = latest.as_ref().unwrap_or(first);
            let files = Overlay::new(self.files, &so_far.changes);
            let mut kept = Vec::new();
            for mut batch in proof::batches(report, most) {
                batch.retain(|it| is_wanted(it) && !so_far.has_declined(it.finding()));
                kept = self.harmless(&files, errors, &batch);
                if !kept.is_empty() {
                    break;
                }
            }
            if kept.is_empty() {
                break;
            }
            let Some(patch) = Patch::new(&kept) else { break };
            so_far.take(patch, kept.len(), self.files);
            latest = Some((self.check_all)(&Overlay::new(self.files, &so_far.changes)));
        }
        latest
    }

    fn without_harm(&self, files: &dyn Files, check: Untried, is_wanted: IsWanted<'_>) -> Report {
        let Untried { mut report, errors, .. } = check;
        let mut refused = FxHashSet::default();
        for mut batch in proof::batches(&report, Safety::Unsafe) {
            batch.retain(|candidate| !candidate.is_sure() && is_wanted(candidate));
            refused.extend(batch.iter().map(|candidate| candidate.index));
            for candidate in self.harmless(files, &errors, &batch) {
                refused.remove(&candidate.index);
            }
        }
        report.refuse_fixes(|index, _| refused.contains(&index));
        report
    }

    /// Those of `batch` that do no harm. Nearly always that is all, which one check shows.
    fn harmless<'r>(
        &self,
        files: &dyn Files,
        errors: &Report,
        batch: &[Candidate<'r>],
    ) -> Vec<Candidate<'r>> {
        if batch.is_empty() {
            return Vec::new();
        }
        let units = self.units(files, batch);
        let all: Vec<_> = units.iter().flat_map(|unit| unit.targets.iter().cloned()).collect();
        let harmed = self.try_on(files, all, |trial| trial.harm(errors, batch));
        let harmed: BTreeSet<_> = harmed.iter().map(AsRef::as_ref).collect();
        let own: FxHashSet<_> = batch.iter().map(Candidate::path).collect();
        // Harm to a file that no fix changes may be the work of any of them.
        let suspects_all = harmed.iter().any(|path| !own.contains(path));
        let kept = parallel::map(&units, |unit| {
            if !suspects_all && unit.candidates.iter().all(|it| !harmed.contains(it.path())) {
                return unit.candidates.clone();
            }
            self.try_on(files, unit.targets.clone(), |trial| trial.keep(&unit.candidates))
        });
        kept.concat()
    }

    fn try_on<T>(
        &self,
        files: &dyn Files,
        targets: Vec<Target>,
        work: impl FnOnce(Trial<'_>) -> T,
    ) -> T {
        let found = Found::from(targets);
        let check =
            |files: &dyn Files| self.search.check(files, &found).with_all_rules(self.levels);
        work(Trial { files, check: &check })
    }

    /// Groups the fixes by the package that holds their file.
    fn units<'r>(&self, files: &dyn Files, batch: &[Candidate<'r>]) -> Vec<Unit<'r>> {
        let packages = self.targets.iter().filter(|target| target.kind == TargetKind::Package);
        let packages: FxHashMap<_, _> = packages.map(|it| ((it.format, it.path()), it)).collect();
        let survey = Survey::new(files);
        let mut units: BTreeMap<(&str, &Path), Unit<'r>> = BTreeMap::new();
        for candidate in batch {
            let (format, path) = (candidate.finding().format.unwrap_or_default(), candidate.path());
            let holder = path.ancestors().find_map(|up| packages.get(&(format, up)));
            let unit = units.entry((format, holder.map_or(path, |it| it.path())));
            let targets = || match holder {
                Some(&target) => vec![target.clone()],
                None => self.targets_of_outsider(&survey, format, path),
            };
            unit.or_insert_with(|| Unit { targets: targets(), candidates: Vec::new() })
                .candidates
                .push(*candidate);
        }
        units.into_values().collect()
    }

    /// The targets for a file that a check reached by itself, such as a path dependency's manifest.
    fn targets_of_outsider(&self, survey: &Survey<'_>, format: &str, path: &Path) -> Vec<Target> {
        let mut owners = self.search.owners(survey, path);
        owners.retain(|target| target.format == format);
        if owners.is_empty() {
            owners.extend(self.targets.iter().filter(|target| target.format == format).cloned());
        }
        owners
    }
}
