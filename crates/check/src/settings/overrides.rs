//! The levels that hold only for some paths.

use std::path::Path;

use manifest_core::{Diagnostic, Level, Levels};

use crate::globs::Globs;

/// One search tries this many overrides at once. Far more could pass the size limit of a glob set.
const SEARCHED_TOGETHER: usize = 1000;

/// One `[[overrides]]` table.
#[derive(Clone)]
pub(super) struct Override {
    pub(super) paths: Vec<String>,
    /// Codes and their levels. The last that names a rule wins.
    pub(super) rules: Vec<(String, Level)>,
}

impl Override {
    fn level_of(&self, found: &Diagnostic) -> Option<Level> {
        let named = self.rules.iter().rfind(|(pattern, _)| found.rule.is_named_by(pattern));
        named.map(|(_, level)| *level)
    }
}

/// Adds `overrides` to `levels`. A registry may have one for each of its packages, so a finding's
/// path is looked up in many of them at once.
pub(super) fn apply(
    overrides: &[Override],
    base: &Path,
    levels: &mut Levels,
) -> Result<(), globset::Error> {
    for group in overrides.chunks(SEARCHED_TOGETHER).map(<[Override]>::to_vec) {
        let (mut patterns, mut owners) = (Vec::new(), Vec::new());
        for (index, one) in group.iter().enumerate() {
            patterns.extend(&one.paths);
            owners.resize(patterns.len(), index);
        }
        let globs = Globs::new(base, &patterns)?;
        levels.set_by(move |found| {
            let covering = globs.covering(found.location.path()).map(|pattern| owners[pattern]);
            let chosen = covering.filter_map(|index| Some((index, group[index].level_of(found)?)));
            chosen.max_by_key(|(index, _)| *index).map(|(_, level)| level)
        });
    }
    Ok(())
}
