//! Text that aliases repeat. It may mean something else at each use, so no fix may change it.

use manifest_core::{Fix, Report, Source, Span};

/// The scalars of one file that an alias repeats, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aliased(Vec<Span>);

impl Aliased {
    pub(super) fn new(mut spans: Vec<Span>) -> Self {
        spans.sort_unstable();
        spans.dedup();
        Self(spans)
    }

    /// Drops the fixes so far that would change one of them in `source`.
    pub(crate) fn protect(&self, source: &Source, report: &mut Report) {
        if self.0.is_empty() {
            return;
        }
        for found in report.diagnostics_mut() {
            if let Some(Fix::Edits(edits)) = &found.fix
                && found.location.path() == source.path()
                && edits.iter().any(|edit| self.holds(edit.span.start()))
            {
                found.fix = None;
            }
        }
    }

    fn holds(&self, offset: usize) -> bool {
        let before = &self.0[..self.0.partition_point(|span| span.start() <= offset)];
        before.last().is_some_and(|span| offset < span.end())
    }
}
