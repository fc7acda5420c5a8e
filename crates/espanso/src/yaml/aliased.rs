//! Text that aliases repeat. It may mean something else at each use, so no fix may change it.

use manifest_core::{Fix, Report, Source, SpanSet};

/// The scalars of one file that an alias repeats.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aliased(pub(super) SpanSet);

impl Aliased {
    /// Drops the fixes so far that would change one of them in `source`.
    pub(crate) fn protect(&self, source: &Source, report: &mut Report) {
        if self.0.is_empty() {
            return;
        }
        for found in report.diagnostics_mut() {
            if let Some(Fix::Edits(edits)) = &found.fix
                && found.location.path() == source.path()
                && edits.iter().any(|edit| self.0.covers(edit.span.start()))
            {
                found.fix = None;
            }
        }
    }
}
