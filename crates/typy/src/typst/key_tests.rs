//! Where a Typst file has tested that a key is there, as in `if "gate" in typy_data`.

use std::collections::{HashMap, HashSet};

use manifest_core::Span;
use typst_syntax::{SyntaxKind as Kind, ast};

use super::syntax::Placed;

#[derive(Default)]
pub(super) struct KeyTests {
    /// For each key, the stretches of text that may rely on a test of it.
    covered: HashMap<String, Vec<Span>>,
    /// Where the tests start that are known to cover only one branch.
    narrow: HashSet<usize>,
}

impl KeyTests {
    pub(super) fn covers(&self, key: &str, at: Span) -> bool {
        let mut stretches = self.covered.get(key).into_iter().flatten();
        stretches.any(|it| it.range().contains(&at.start()))
    }

    pub(super) fn note(&mut self, placed: Placed<'_>) {
        if placed.node.kind() == Kind::Conditional {
            let mut parts = placed.operands();
            let Some((condition, branch)) = parts.next().zip(parts.next()) else { return };
            for test in condition.chained(ast::BinOp::And) {
                if let Some(key) = key_before(test, &[ast::BinOp::In]) {
                    self.narrow.insert(test.offset);
                    self.cover(key, Span::new(test.offset, branch.span().end()));
                }
            }
        } else if let Some(key) = key_before(placed, &[ast::BinOp::In, ast::BinOp::NotIn])
            .or_else(|| key_with_default(placed))
            && !self.narrow.contains(&placed.offset)
        {
            // Its result may be kept in a variable, or lead to an early `return`.
            self.cover(key, Span::new(placed.offset, usize::MAX));
        }
    }

    fn cover(&mut self, key: String, stretch: Span) {
        self.covered.entry(key).or_default().push(stretch);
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
