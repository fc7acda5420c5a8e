//! Judging a change: which targets it touches or reaches, and what they were before it.
//!
//! [`Change`] says which files differ, and [`before`] shows the earlier tree through it. Each format
//! names the other paths that the change can reach, and a search narrowed to all those gives the
//! targets. [`lineage`] follows versions through renames, for the rules of [`published`] and for the
//! [`Baseline`] that later leaves the old findings out.

mod before;
mod change;
mod lineage;
mod published;

use std::path::{Path, PathBuf};

use manifest_core::files::{Layered, View};
use manifest_core::release::Difference;
use manifest_core::{
    Files, Format, Found, Reading, Search, Skipped, Survey, Target, TargetKind, parallel,
};
use rustc_hash::FxHashSet;

use self::before::Before;
pub use self::change::Change;
#[cfg(feature = "disk")]
pub(crate) use self::change::OldContent;
use self::lineage::Lineage;
use crate::baseline::{Baseline, Origin};
use crate::checker::{Checker, Keeping};
use crate::find;
use crate::focus::Focus;
use crate::request::{Asker, Request};
use crate::selection::{Selection, Verdict};
use crate::settings::SETTINGS_FILE;

const OUTSIDE_CHECKOUT: Skipped = Skipped::new(
    "changed file",
    "the sparse checkout leaves such files out; add their folders with `git sparse-checkout add`",
);

impl Checker<'_> {
    /// Like [`Checker::find`], for the targets that `change` touches or can have broken. Checking the
    /// selection reports only what the change brought in, and applies the release rules. Fixing it,
    /// and its downloads, are limited in the same way.
    pub fn find_since(
        &self,
        paths: &[impl AsRef<Path>],
        reading: Reading,
        change: &Change,
    ) -> Selection {
        let (formats, request) = (self.formats(), self.request(paths, reading));
        let undoing = Before::new(self.files, change);
        let earlier = Layered::new(self.files, &undoing);
        let access = find::access_to(self.files, &request);
        let (before, after) = (View::new(&earlier, &access), View::new(self.files, &access));
        let difference = Difference::new([&*before, &*after], &change.changed, &change.present);
        let (mut reached, lineages) = trace(&formats, &difference);

        let focus = Focus::from_iter(change.changed.iter().chain(&reached));
        let request = Request { focus: Some(&focus), ..request };
        let mut selection = self.select(self.files, &request);
        let mut old = self.select(&earlier, &request);
        for named in &mut selection.named {
            let is_removed =
                after.kind(&named.path).is_none() && before.kind(&named.path).is_some();
            if is_removed && request.asker == Asker::User {
                named.verdict = Verdict::PassedOver("the change removes it");
            }
        }
        let judged = selection.targets().iter().chain(old.targets()).map(Target::path).collect();
        let is_settings =
            |it: &PathBuf| it.ends_with(SETTINGS_FILE) || Some(it) == self.settings.file.as_ref();
        let mut baseline = Baseline {
            edits_settings: change.changed.iter().any(is_settings),
            ..Baseline::default()
        };
        let asked = Focus::from_iter(&request.paths);
        let unseen = change.unseen.iter().filter(|path| asked.includes(path));
        baseline.releases.skip(OUTSIDE_CHECKOUT, unseen.count());
        for lineage in &lineages {
            baseline.releases.merge(published::check(lineage, &judged));
            baseline.origins.extend(lineage.origins());
            baseline.downloads.extend(lineage.new_pins().map(|pin| (pin.url.clone(), pin.digest)));
        }

        // An old finding may lie outside the named paths: `demo/0.2.0` is compared with `demo/0.1.0`.
        let origins = selection.targets().iter().filter_map(|it| baseline.origins.get(&it.path));
        reached.extend(origins.map(|(Origin::Moved(path) | Origin::Follows(path))| path.clone()));
        old.found.merge(Found::from(owners(&formats, &*before, &reached)));
        let before = View::new(&earlier, &selection.access);
        let found = self.keeping(Keeping::for_check_of(&selection), &*before, |before| {
            self.for_change(&baseline).findings_apart(before, &old)
        });
        baseline.remember(&found.report);
        selection.baseline = Some(baseline);
        selection
    }
}

/// The paths of all that a change touches or reaches, and what became of each format's versions.
fn trace<'t>(
    formats: &[&'t dyn Format],
    difference: &'t Difference<'t>,
) -> (Vec<PathBuf>, Vec<Lineage<'t>>) {
    let touched =
        [difference.before, difference.after].map(|it| owners(formats, it, difference.changed));
    let (mut reached, mut lineages) = (Vec::new(), Vec::new());
    for format in formats {
        let own = touched
            .each_ref()
            .map(|all| Vec::from_iter(all.iter().filter(|it| it.format == format.name()).cloned()));
        let mut both = own.concat();
        both.retain(|target| target.kind != TargetKind::Registry);
        reached.extend(format.releases().into_iter().flat_map(|it| it.reach(difference, &both)));
        reached.extend(both.into_iter().map(|target| target.path));
        lineages.extend(Lineage::new(*format, difference, own));
    }
    (reached, lineages)
}

/// The targets that hold those of `paths` which are among `files`.
fn owners(formats: &[&dyn Format], files: &dyn Files, paths: &[PathBuf]) -> Vec<Target> {
    let (search, survey) = (Search::new(formats, Reading::Strict), Survey::new(files));
    let owners = parallel::map(paths, |path| match files.kind(path) {
        Some(_) => search.owners(&survey, path),
        None => Vec::new(),
    });
    let mut seen = FxHashSet::default();
    owners.iter().flatten().filter(|target| seen.insert(*target)).cloned().collect()
}
