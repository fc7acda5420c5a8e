//! Drops repeated findings while a check is still running.

use std::collections::BTreeSet;

use crate::Report;

/// Fewer findings than this take too little memory to matter.
const FEW: usize = 4096;

/// Watches a loop that may make the same finding again and again.
///
/// With `vars: *shared` in 1,000 matches, each fault in `shared` is found 1,000 times. A settled
/// report has it once, but the copies could fill memory before then.
pub struct Repeats {
    /// How many findings the report had before the loop. Those are left alone.
    start: usize,
    /// How many of the loop's own were left the last time.
    distinct: usize,
}

impl Repeats {
    /// Watches what is added to `report` from now on.
    pub fn from_now(report: &Report) -> Self {
        Self { start: report.diagnostics().len(), distinct: 0 }
    }

    /// Drops the repeats, if the findings have doubled since the last time. So a call is cheap.
    pub fn thin(&mut self, report: &mut Report) {
        let added = report.diagnostics().get(self.start..).unwrap_or_default();
        if added.len() < FEW.max(2 * self.distinct) {
            return;
        }
        let mut seen = BTreeSet::new();
        let mut is_kept = vec![true; self.start];
        is_kept.extend(added.iter().map(|found| seen.insert(found.sort_key())));
        self.distinct = seen.len();
        drop(seen);
        let mut is_kept = is_kept.into_iter();
        report.retain(|_| is_kept.next() != Some(false));
    }
}
