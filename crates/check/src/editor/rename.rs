//! Gives a name another one everywhere, unless that could change what the files do.

use std::collections::BTreeMap;
use std::path::Path;

use manifest_core::editing::{Names, Uses};
use manifest_core::files::{Memory, Overlay};
use manifest_core::fix::Edit;
use manifest_core::words::quote;
use manifest_core::{Files, Refusal, Report};

use super::actions::Change;

pub(super) struct Rename<'r> {
    pub(super) old: &'r str,
    pub(super) new: &'r str,
    pub(super) uses: Uses,
    pub(super) names: &'r dyn Names,
}

impl Rename<'_> {
    /// The edits, if `check` finds nothing new in `files` after them.
    pub(super) fn tried(
        &self,
        files: &dyn Files,
        check: &dyn Fn(&dyn Files) -> Report,
    ) -> Result<Vec<Change>, Refusal> {
        let refuse =
            |why: &str| Refusal::new(format!("{} was not renamed, because {why}", quote(self.old)));
        if let Some(obstacle) = &self.uses.obstacle {
            return Err(refuse(obstacle));
        } else if self.new == self.old {
            return Ok(Vec::new());
        } else if self.new.is_empty() {
            return Err(refuse("the new name is empty"));
        } else if !self.names.is_name(self.new) {
            let why = format!("{} has more than letters, digits and `_`", quote(self.new));
            return Err(refuse(&why));
        } else if self.uses.taken.contains(self.new) {
            return Err(refuse(&format!("the name {} is in use", quote(self.new))));
        }

        let (changes, mut changed) = (self.changes(), Memory::default());
        for change in &changes {
            changed.merge(change.applied().ok_or_else(|| refuse("two of its places overlap"))?);
        }
        let (before, after) = (check(files), check(&Overlay::new(files, &changed)));
        let mut spare = BTreeMap::new();
        for found in before.diagnostics() {
            *spare.entry(found.rule.code).or_insert(0) += 1;
        }
        for found in after.diagnostics() {
            match spare.get_mut(found.rule.code) {
                Some(count @ 1..) => *count -= 1,
                _ => return Err(refuse(&format!("then {}", found.message))),
            }
        }
        Ok(changes)
    }

    fn changes(&self) -> Vec<Change> {
        let mut by_file: BTreeMap<&Path, Change> = BTreeMap::new();
        for place in self.uses.definitions.iter().chain(&self.uses.references) {
            if let Some((source, span)) = place.source().zip(place.span()) {
                let change =
                    by_file.entry(place.path()).or_insert_with(|| Change::new(source, Vec::new()));
                change.edits.push(Edit { span, text: self.new.to_owned() });
            }
        }
        by_file.into_values().collect()
    }
}
