//! Tries fixes in memory, and keeps those after which all that worked still does, and a check finds
//! no error that they caused.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

pub use super::patch::{Candidate, Patch};
use super::{Safety, patch};
use crate::files::{Files, Overlay};
use crate::{Diagnostic, Report, Span};

/// A fix can uncover another, as when quoting a version lets its `v` be seen.
pub const ROUNDS: usize = 16;

/// Bounds the search in one package, in which every one of thousands of fixes might do harm.
const MOST_TRIALS: usize = 128;

/// The fixes of `report` in groups that can be applied together, in the order in which to do so.
///
/// Syntax comes first, since other findings may rest on a file that was misread. Then safe fixes
/// come before unsafe ones.
pub fn batches(report: &Report, most: Safety) -> Vec<Vec<Candidate<'_>>> {
    let mut batches: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (index, finding) in report.diagnostics().iter().enumerate() {
        if let Some(offer) = finding.chosen_fix(most) {
            let batch = batches.entry((!finding.is_about_syntax(), offer.safety)).or_default();
            batch.push(Candidate { index, finding, fix: offer.fix });
        }
    }
    batches.into_values().map(patch::compatible).collect()
}

/// Some packages, and a way to check them again.
#[derive(Clone, Copy)]
pub struct Trial<'t> {
    /// The files before any fix.
    pub files: &'t dyn Files,
    /// Gives the findings of every rule, whatever the user has silenced.
    pub check: &'t dyn Fn(&dyn Files) -> Report,
}

/// A finding's file, rule and place, in terms that an edit elsewhere in the file does not change.
type FindingKey<'r> = (&'r Path, Option<&'r str>, &'static str, Result<usize, &'r str>);

impl Trial<'_> {
    /// The files in which applying all of `batch` would do harm, or fail to cure.
    /// `before` holds at least the errors that those packages have now.
    pub fn harm(&self, before: &Report, batch: &[Candidate<'_>]) -> Vec<PathBuf> {
        let Some(patch) = Patch::new(batch) else {
            return batch.iter().map(|candidate| candidate.path().to_owned()).collect();
        };
        let after = (self.check)(&Overlay::new(self.files, &patch.files));
        let old = |found| identity(found, &patch, Patch::anchor_of_old);
        let cured: FxHashSet<_> =
            batch.iter().map(|it| (old(it.finding), &it.finding.message)).collect();
        let mut known: FxHashMap<_, usize> = FxHashMap::default();
        for error in before.diagnostics().iter().filter(|found| found.is_error()) {
            *known.entry(old(error)).or_default() += 1;
        }
        let mends_syntax = batch.iter().any(|candidate| candidate.finding.is_about_syntax());
        let was_hidden = |found: &Diagnostic| {
            let offset = found.location.span().map_or(0, Span::start);
            mends_syntax && !(found.rule.is_syntax && patch.reaches(found.location.path(), offset))
        };
        let harmful = after.diagnostics().iter().filter(|found| {
            let identity = identity(found, &patch, Patch::anchor_of_new);
            cured.contains(&(identity, &found.message))
                || found.is_error() && !take(known.get_mut(&identity)) && !was_hidden(found)
        });
        harmful.map(|found| found.location.path().to_owned()).chain(patch.losses(batch)).collect()
    }

    /// Those of `batch` that do no harm. A part that does is halved until the culprit stands alone.
    pub fn keep<'r>(&self, batch: &[Candidate<'r>]) -> Vec<Candidate<'r>> {
        let before = (self.check)(self.files);
        let (mut kept, mut parts) = (Vec::new(), vec![batch]);
        for _ in 0..MOST_TRIALS {
            let Some(part) = parts.pop() else { break };
            let tried = [&kept, part].concat();
            if self.harm(&before, &tried).is_empty() {
                kept = tried;
            } else if part.len() > 1 {
                parts.extend(part.rchunks(part.len().div_ceil(2)));
            }
        }
        kept
    }
}

fn identity<'r>(
    found: &'r Diagnostic,
    patch: &Patch,
    anchor: fn(&Patch, &Path, usize) -> usize,
) -> FindingKey<'r> {
    let path = found.location.path();
    let place = match found.location.span() {
        Some(span) if !patch.replaces(path) => Ok(anchor(patch, path, span.start())),
        // With no offset to compare, the message tells one finding from another.
        _ => Err(&*found.message),
    };
    (path, found.location.member(), found.rule.code, place)
}

/// Takes one from `count`, and says whether there was one.
fn take(count: Option<&mut usize>) -> bool {
    count.filter(|count| **count > 0).map(|count| *count -= 1).is_some()
}
