//! Where a Typst file has tested that a key is there, as in `if "gate" in typy_data`.

use std::collections::{HashMap, HashSet};

use manifest_core::Span;
use typst_syntax::{SyntaxKind as Kind, ast};

use super::syntax::Placed;

#[derive(Default)]
pub(super) struct KeyTests {
    /// For each key, the branches that run only if it is there, in order.
    branches: HashMap<String, Vec<Span>>,
    /// Where the tests start that those branches follow.
    narrow: HashSet<usize>,
    /// For each key, where its first other test is. That result may be kept in a variable, or lead to
    /// an early `return`, so all that follows may rely on it.
    first_other: HashMap<String, usize>,
}

impl KeyTests {
    pub(super) fn covers(&self, key: &str, at: Span) -> bool {
        let branches = self.branches.get(key).map_or(&[][..], Vec::as_slice);
        let started = &branches[..branches.partition_point(|it| it.start() <= at.start())];
        started.last().is_some_and(|it| at.start() < it.end())
            || self.first_other.get(key).is_some_and(|first| *first < at.start())
    }

    pub(super) fn note(&mut self, placed: Placed<'_>) {
        if placed.node.kind() == Kind::Conditional {
            let mut parts = placed.operands();
            let Some((condition, branch)) = parts.next().zip(parts.next()) else { return };
            for test in condition.chained(ast::BinOp::And) {
                if let Some(key) = key_before(test, &[ast::BinOp::In]) {
                    self.narrow.insert(test.offset);
                    let stretch = Span::new(test.offset, branch.span().end());
                    // A branch inside another adds nothing.
                    if !self.covers(&key, stretch) {
                        self.branches.entry(key).or_default().push(stretch);
                    }
                }
            }
        } else if let Some(key) = key_before(placed, &[ast::BinOp::In, ast::BinOp::NotIn])
            .or_else(|| key_with_default(placed))
            && !self.narrow.contains(&placed.offset)
        {
            self.first_other.entry(key).or_insert(placed.offset);
        }
    }
}

/// The `"KEY"` of `"KEY" in …`.
fn key_before(test: Placed<'_>, operators: &[ast::BinOp]) -> Option<String> {
    let operator = test.node.cast::<ast::Binary>()?.op();
    if operators.contains(&operator) { test.operands().next()?.string() } else { None }
}

/// The `"KEY"` of `….at("KEY", default: …)` and `….contains("KEY")`.
fn key_with_default(placed: Placed<'_>) -> Option<String> {
    let (callee, arguments) = placed.call()?;
    let is_test = match callee.access()?.1.name()? {
        "at" => arguments.may_set("default"),
        method => method == "contains",
    };
    if is_test { arguments.operands().next()?.string() } else { None }
}
