//! What became of each version in a change, for one format.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use manifest_core::files::{TEXT_LIMIT, relative};
use manifest_core::release::{Difference, Pin, Release, Releases};
use manifest_core::{Digest, Files, Format, Target, TargetKind, parallel};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::baseline::Origin;
use crate::versions::{self, ShelvedVersion, VersionStep};

/// The touched versions and those beside them, before and after.
pub(super) struct Lineage<'l> {
    pub(super) format: &'static str,
    pub(super) releases: &'l dyn Releases,
    pub(super) difference: &'l Difference<'l>,
    pub(super) before: Vec<ShelvedVersion>,
    pub(super) after: Vec<ShelvedVersion>,
    /// For each of `after`, the one of `before` that it is, in the same place or another.
    pub(super) was: Vec<Option<usize>>,
}

impl<'l> Lineage<'l> {
    /// `touched` are the format's targets that hold a changed file, before and after.
    pub(super) fn new(
        format: &'l dyn Format,
        difference: &'l Difference<'l>,
        touched: [Vec<Target>; 2],
    ) -> Option<Self> {
        let releases = format.releases()?;
        let sides = [difference.before, difference.after];
        let shelves = sides.iter().zip(&touched).flat_map(|(files, targets)| {
            let homes = |target| {
                [releases.shelves(*files, target), releases.other_homes(*files, target)].concat()
            };
            parallel::map(targets, homes).concat()
        });
        let shelves = Vec::from_iter(BTreeSet::from_iter(shelves));
        // Adding `demo/icon.png` touches `demo` only after the change, but both states are needed.
        let paths = Vec::from_iter(touched.iter().flatten().map(|target| target.path.clone()));
        let [before, after] = sides.map(|files| {
            let targets = [
                versions::on_shelves(format, files, &shelves),
                versions::at(format, files, &paths),
            ];
            versions::read(releases, files, targets.concat())
        });
        let places: FxHashMap<_, _> = before.iter().map(|it| it.target.path()).zip(0..).collect();
        let was = after.iter().map(|it| places.get(it.target.path()).copied()).collect();
        let mut lineage = Self { format: format.name(), releases, difference, before, after, was };
        lineage.pair_by(|_, version| {
            Vec::from_iter(version.release.as_ref().map(|it| hash((&it.name, &it.version))))
        });
        lineage.pair_by(marks);
        Some(lineage)
    }

    /// Finds the versions that were moved or renamed. If `a/1.0.0` is gone and `b/1.0.0` is new, they
    /// are one version when they have the most `marks` in common.
    fn pair_by(&mut self, marks: impl Fn(&dyn Files, &ShelvedVersion) -> Vec<u64>) {
        let mut is_paired = vec![false; self.before.len()];
        for old in self.was.iter().flatten() {
            is_paired[*old] = true;
        }
        if !is_paired.contains(&false) {
            return;
        }
        let mut gone: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
        for (index, old) in self.before.iter().enumerate().filter(|(index, _)| !is_paired[*index]) {
            for mark in marks(self.difference.before, old) {
                gone.entry(mark).or_default().push(index);
            }
        }
        for (new, was) in self.after.iter().zip(&mut self.was).filter(|(_, was)| was.is_none()) {
            let mut shared_marks: BTreeMap<usize, usize> = BTreeMap::new();
            for mark in marks(self.difference.after, new) {
                for &old in gone.get(&mark).into_iter().flatten() {
                    if !is_paired[old] && may_be_same(&self.before[old], new) {
                        *shared_marks.entry(old).or_default() += 1;
                    }
                }
            }
            let likeness = |old: usize| shared_end(&self.before[old].target.path, &new.target.path);
            let best = shared_marks.into_iter().max_by_key(|&(old, marks)| (marks, likeness(old)));
            if let Some((old, _)) = best {
                (*was, is_paired[old]) = (Some(old), true);
            }
        }
    }

    /// Each version that is there now, with the one that it was.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (Option<&ShelvedVersion>, &ShelvedVersion)> {
        self.was.iter().map(|was| was.map(|old| &self.before[old])).zip(&self.after)
    }

    /// The downloads that their version did not have, or did not use in that way.
    pub(super) fn new_pins(&self) -> impl Iterator<Item = &Pin> {
        self.pairs().flat_map(|(old, new)| {
            let is_new =
                move |pin: &&Pin| !old.iter().flat_map(|it| it.pins()).any(|it| it.is_same(pin));
            new.pins().iter().filter(is_new)
        })
    }

    /// Each version that was not there before, with the highest lower one of its package that was.
    pub(super) fn successions(&self) -> Vec<(&ShelvedVersion, &ShelvedVersion)> {
        let mut by_name: FxHashMap<&str, Vec<(&Release, &ShelvedVersion)>> = FxHashMap::default();
        for (release, old) in self.before.iter().filter_map(|it| Some((it.release.as_ref()?, it))) {
            by_name.entry(&release.name).or_default().push((release, old));
        }
        let earlier = |new: &ShelvedVersion| {
            let own = new.release.as_ref()?;
            let others = by_name.get(&*own.name)?.iter();
            let lower =
                others.filter(|(it, _)| self.releases.order(&it.version, &own.version).is_lt());
            let nearness = |old: &ShelvedVersion| {
                let parts = old.target.path.components().zip(new.target.path.components());
                parts.take_while(|(a, b)| a == b).count()
            };
            // Another registry in the same repository may have a package of that name.
            let highest = lower.max_by(|(a, at), (b, bt)| {
                nearness(at)
                    .cmp(&nearness(bt))
                    .then_with(|| self.releases.order(&a.version, &b.version))
            });
            highest.map(|(_, old)| *old)
        };
        let arrived = self.pairs().filter(|(old, _)| old.is_none());
        arrived.filter_map(|(_, new)| Some((earlier(new)?, new))).collect()
    }

    /// What became of each of the packages that are `judged`.
    pub(super) fn steps(&self, judged: &FxHashSet<&Path>) -> Vec<VersionStep> {
        let is_judged = |it: &ShelvedVersion| {
            it.target.kind == TargetKind::Package && judged.contains(it.target.path())
        };
        let followed: FxHashMap<_, _> =
            self.successions().into_iter().map(|(old, new)| (new.target.path(), old)).collect();
        let mut steps = Vec::new();
        for (old, new) in self.pairs().filter(|(_, new)| is_judged(new)) {
            let (follows, new) =
                (old.or_else(|| followed.get(new.target.path()).copied()).cloned(), new.clone());
            steps.push(match old {
                Some(old) if may_be_same(old, &new) => VersionStep::Stays { old: old.clone(), new },
                // A package that stands alone gets its next version in the same place.
                _ => VersionStep::Arrives { new, follows },
            });
        }
        let kept: FxHashSet<_> = self.was.iter().flatten().collect();
        let gone = self
            .before
            .iter()
            .enumerate()
            .filter(|(index, old)| !kept.contains(index) && is_judged(old));
        steps.extend(gone.map(|(_, old)| VersionStep::Leaves(old.clone())));
        steps
    }

    /// What each path that is new in its place is compared with.
    pub(super) fn origins(&self) -> Vec<(PathBuf, Origin)> {
        let mut origins = Vec::new();
        for (old, new) in self.pairs() {
            origins.extend(
                old.into_iter().flat_map(|it| self.moves(&it.target.path, &new.target.path)),
            );
        }
        for (old, new) in self.successions() {
            origins.push((new.target.path.clone(), Origin::Follows(old.target.path.clone())));
        }
        origins
    }

    /// The move from `old` to `new`, and of the new folders above. From `a/1.0.0` to `b/1.0.0`, the
    /// folder `a` has moved to `b` too.
    fn moves(&self, old: &Path, new: &Path) -> Vec<(PathBuf, Origin)> {
        let pairs = old.ancestors().zip(new.ancestors()).take(shared_end(old, new) + 1).enumerate();
        let is_new = |path: &Path| self.difference.before.kind(path).is_none();
        let pairs =
            pairs.take_while(|(depth, (old, new))| old != new && (*depth == 0 || is_new(new)));
        pairs.map(|(_, (old, new))| (new.to_owned(), Origin::Moved(old.to_owned()))).collect()
    }
}

/// Two versions with different numbers are never one, whatever they share.
fn may_be_same(old: &ShelvedVersion, new: &ShelvedVersion) -> bool {
    match (&old.release, &new.release) {
        (Some(old), Some(new)) => old.version == new.version,
        _ => true,
    }
}

/// How many parts two paths have in common at their ends.
fn shared_end(a: &Path, b: &Path) -> usize {
    a.components().rev().zip(b.components().rev()).take_while(|(a, b)| a == b).count()
}

/// What a version keeps when it is renamed: its digests, and the files that do not hold its name.
fn marks(files: &dyn Files, version: &ShelvedVersion) -> Vec<u64> {
    let home = version.target.path();
    let paths = match files.descendants(home, &|it| it.name() != ".git") {
        Ok(entries) => entries.into_iter().map(|entry| entry.path).collect(),
        Err(_) => vec![home.to_owned()],
    };
    let contents = paths.iter().filter_map(|path| {
        let mut content = files.read(path, TEXT_LIMIT).ok()?;
        content.retain(|byte| *byte != b'\r');
        Some(hash((relative(path, home), content)))
    });
    // They are taken from the text, since a manifest whose name is not valid has no pins.
    let manifest = files.peek(home);
    let words = manifest.iter().flat_map(|it| it.text().split(|c: char| !c.is_ascii_hexdigit()));
    let digests = words.filter_map(|word| Digest::from_hex(word).ok()).map(hash);
    contents.chain(digests).collect()
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
