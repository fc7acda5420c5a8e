//! How much of an untrusted package is read.

use manifest_core::{Location, Report, rules};

/// Members of one archive.
pub(crate) const MEMBERS: usize = 100_000;

/// Bytes in all the members of one archive.
pub(crate) const INFLATED: u64 = 1 << 30;

/// Bytes in one LZMA member, whose decoder may hold all of it.
pub(crate) const LZMA_MEMBER: u64 = 256 << 20;

/// Levels of a Python or Typst syntax tree. Each link of a chain such as `a + b + c` is one.
pub(crate) const TREE_DEPTH: usize = 1_000;

/// Reports that `what`, a whole clause, passes a limit.
pub(crate) fn exceeded(report: &mut Report, location: Location, what: String, cure: &str) {
    report.add(&rules::LIMIT, location, what).hint(format!("{cure}; it was not checked"));
}

/// Reports code whose tree passes [`TREE_DEPTH`].
pub(crate) fn chain_too_long(report: &mut Report, location: Location) {
    let what = format!("an expression is nested or chained past the limit of {TREE_DEPTH} levels");
    exceeded(report, location, what, "split the expression");
}
