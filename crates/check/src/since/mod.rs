//! Judging a change: which targets it touches or reaches, and what they were before it.
//!
//! [`Change`] says which files differ, and [`before`] shows the earlier tree through it. Each format
//! names the other paths that the change can reach, and a search narrowed to all those gives the
//! targets. [`lineage`] follows versions through renames, for the rules of [`published`] and for the
//! [`Baseline`] that later leaves the old findings out. [`summary`] says what the change does.

mod before;
mod change;
mod lineage;
mod published;
pub(crate) mod summary;

use std::collections::BTreeSet;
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
pub use self::summary::ChangeSummary;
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
        // A version in a folder whose name the change corrects is still the same version.
        let lenient = self.with_options(|options| options.enters_invalid_folders = true);
        let (formats, request) = (lenient.formats(), self.request(paths, reading));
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
        let mut baseline = Baseline::default();
        let once_included = self.note_settings(change, &earlier, &request, &mut baseline);
        let judged = selection.targets().iter().chain(old.targets()).chain(&once_included);
        let judged = judged.map(Target::path).collect();
        let asked = Focus::from_iter(&request.paths);
        let unseen = change.unseen.iter().filter(|path| asked.includes(path));
        baseline.releases.skip(OUTSIDE_CHECKOUT, unseen.count());
        for lineage in &lineages {
            baseline.releases.merge(published::check(lineage, &judged));
            baseline.origins.extend(lineage.origins());
            baseline.steps.extend(lineage.steps(&judged));
            baseline.downloads.extend(lineage.new_pins().map(|pin| (pin.url.clone(), pin.digest)));
        }

        // An old finding may lie outside the named paths: `demo/0.2.0` is compared with `demo/0.1.0`.
        let origins = selection.targets().iter().filter_map(|it| baseline.origins.get(&it.path));
        reached.extend(origins.map(|(Origin::Moved(path) | Origin::Follows(path))| path.clone()));
        old.found.merge(Found::from(owners(&formats, &*before, &reached)));
        old.found.merge(Found::from(unmet_registries(&formats, &*before, &selection, &old)));
        let before = View::new(&earlier, &selection.access);
        let found = self.keeping(Keeping::for_check_of(&selection), &*before, |before| {
            self.for_change(&baseline).findings_apart(before, &old)
        });
        baseline.remember(&found.report);
        baseline.remember_comments(&found.comments);
        selection.baseline = Some(baseline);
        selection
    }

    /// Records in `baseline` what `change` does to the settings. Gives the targets that the earlier
    /// settings take in, so that a new `exclude` hides nothing from the release rules.
    fn note_settings(
        &self,
        change: &Change,
        earlier: &dyn Files,
        request: &Request<'_>,
        baseline: &mut Baseline,
    ) -> Vec<Target> {
        let is_settings =
            |it: &&PathBuf| it.ends_with(SETTINGS_FILE) || Some(*it) == self.settings.file.as_ref();
        baseline.edited_settings = change.changed.iter().filter(is_settings).cloned().collect();
        if baseline.edited_settings.is_empty() {
            return Vec::new();
        }
        let Some(edit) = self.settings.edit_since(earlier) else { return Vec::new() };
        baseline.releases.add_excuses(edit.excuses);
        baseline.levels = Some(edit.levels);
        let mut settings = self.settings.clone();
        settings.excluded = edit.excluded;
        let select =
            |files| find::select(files, &self.formats(), &settings, request).targets().to_vec();
        [select(self.files), select(earlier)].concat()
    }
}

/// The registries, as they were `before`, in which `new` has a target and `old` has none. Checking any
/// package reports on the root of its registry too, so the root must be checked on both sides.
fn unmet_registries(
    formats: &[&dyn Format],
    before: &dyn Files,
    new: &Selection,
    old: &Selection,
) -> Vec<Target> {
    let roots = |selection: &Selection| {
        BTreeSet::from_iter(
            selection.targets().iter().filter_map(|it| Some((it.format, it.registry.clone()?))),
        )
    };
    let (survey, mut registries) = (Survey::new(before), Vec::new());
    for (name, root) in roots(new).difference(&roots(old)) {
        let Some(format) = formats.iter().find(|format| format.name() == *name) else { continue };
        // The target of a registry is its root, or the folder of its packages.
        let inner = survey.entries(root).into_iter().filter(|it| it.is_folder()).map(|it| it.path);
        let found = inner
            .chain([root.clone()])
            .filter_map(|it| format.identify(&survey.place(&it, Reading::Named)));
        registries
            .extend(found.filter(|it| {
                it.kind == TargetKind::Registry && it.registry.as_ref() == Some(root)
            }));
    }
    registries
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
