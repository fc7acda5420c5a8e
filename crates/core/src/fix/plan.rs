//! The safe fixes of one format, for a program that uses that crate alone.

use super::Safety;
use super::proof::{self, Patch, Trial};
use crate::Report;
use crate::files::{Files, Memory, Overlay};

/// The outcome of trying every fix.
#[derive(Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The new content of each file that changes.
    pub changes: Memory,
    /// How many findings that cures.
    pub fixed: usize,
    /// What a check finds after the changes.
    pub report: Report,
}

/// Works out in memory what the safe fixes would do. `check` gives the settled report for a tree,
/// and a fix is kept only if that shows no error that it caused. A rule that `check` silences cannot
/// stop a fix; `manifest-check` tries fixes with every rule on.
pub fn plan(files: &dyn Files, check: &dyn Fn(&dyn Files) -> Report) -> Plan {
    plan_up_to(Safety::Safe, files, check)
}

pub(crate) fn plan_up_to(
    most: Safety,
    files: &dyn Files,
    check: &dyn Fn(&dyn Files) -> Report,
) -> Plan {
    let mut plan = Plan { changes: Memory::default(), fixed: 0, report: check(files) };
    for _ in 0..proof::ROUNDS {
        let trial = Trial { files: &Overlay::new(files, &plan.changes), check };
        let batches = proof::batches(&plan.report, most);
        let kept = batches.iter().map(|batch| trial.keep(batch)).find(|kept| !kept.is_empty());
        let Some((count, patch)) = kept.and_then(|it| Some((it.len(), Patch::new(&it)?))) else {
            break;
        };
        plan.changes.merge(patch.files);
        plan.fixed += count;
        plan.report = check(&Overlay::new(files, &plan.changes));
    }
    plan.report.refuse_fixes(|_, found| found.fix.is_some());
    plan
}
