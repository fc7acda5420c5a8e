//! The laws of safe fixes: one keeps every value that it does not name, and fixing twice changes
//! nothing.

use std::path::Path;

use manifest_check::{Checker, Diagnostic, Memory, Overlay, Reading, Safety, Settings};
use manifest_core::Source;
use manifest_core::fix::{Edit, Fix, apply};
use serde_json::Value;

use crate::package::{pack, unpack};
use crate::real;

/// A scalar, and the keys that lead to it.
#[derive(Clone, Debug, PartialEq)]
struct Leaf {
    keys: Vec<String>,
    value: Value,
}

pub(crate) fn run(input: &[u8]) {
    let files = unpack(input);
    if !real::all_parse(&files) {
        return;
    }
    let checker = Checker::new(&files, Settings::new(""));
    let selection = checker.find(&[""], Reading::Named);
    for found in checker.check(&selection).diagnostics() {
        let fix = found.chosen_fix(Safety::Safe).map(|offer| offer.fix);
        if let (Some(Fix::Edits(edits)), Some(source)) = (fix, found.location.source()) {
            assert_keeps_the_rest(found, source, edits);
        }
    }

    let changes = checker.fix(&selection, Safety::Safe).changes;
    if changes != Memory::default() {
        let fixed = Overlay::new(&files, &changes);
        let checker = Checker::new(&fixed, Settings::new(""));
        let again = checker.fix(&checker.find(&[""], Reading::Named), Safety::Safe).changes;
        assert_eq!(again, Memory::default(), "a second run changes something");
    }
}

fn assert_keeps_the_rest(found: &Diagnostic, source: &Source, edits: &[Edit]) {
    let (path, text) = (source.path(), source.text());
    let Some(mut before) = leaves(path, text) else { return };
    let fixed = apply(text, edits).unwrap();
    let Some(mut after) = leaves(path, &fixed) else {
        panic!("after the fix of {found:?}, this does not parse: {fixed:?}")
    };
    before
        .retain(|leaf| after.iter().position(|it| it == leaf).map(|at| after.remove(at)).is_none());

    // A fix names what its message quotes, and what stands on the lines that it changes.
    let mut named = found.message.clone();
    for Edit { span, text: new } in edits {
        let start = text[..span.start()].rfind('\n').map_or(0, |at| at + 1);
        let rest = text[span.end()..].lines().next().unwrap_or_default();
        named.extend([&text[start..span.end()], rest, new]);
    }
    // To rename a table, or to remove its header, moves its values.
    before.retain(|leaf| {
        let moved = after.iter().position(|it| it.is_move_of(leaf, &named));
        moved.map(|at| after.remove(at)).is_none()
    });
    for leaf in before.iter().chain(&after) {
        assert!(leaf.is_named_in(&named), "the fix of {found:?} changes {leaf:?} in {fixed:?}");
    }
}

impl Leaf {
    /// Whether it is `old`, under keys that differ only in those that are named.
    fn is_move_of(&self, old: &Leaf, named: &str) -> bool {
        let is_unnamed = |key: &&String| !named.contains(*key);
        self.value == old.value
            && self.keys.iter().filter(is_unnamed).eq(old.keys.iter().filter(is_unnamed))
    }

    /// A value may be written with escapes, so its first word must do.
    fn is_named_in(&self, text: &str) -> bool {
        let value = self.value.as_str().map_or_else(|| self.value.to_string(), str::to_owned);
        self.keys.last().into_iter().chain([&value]).any(|whole| {
            text.contains(whole.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default())
        })
    }
}

fn leaves(path: &Path, text: &str) -> Option<Vec<Leaf>> {
    let root = real::value(path, text)?;
    let (mut leaves, mut open) = (Vec::new(), vec![Leaf { keys: Vec::new(), value: root }]);
    while let Some(Leaf { keys, value }) = open.pop() {
        match value {
            Value::Array(items) => {
                open.extend(items.into_iter().map(|value| Leaf { keys: keys.clone(), value }));
            }
            Value::Object(entries) => open.extend(
                (entries.into_iter())
                    .map(|(key, value)| Leaf { keys: [&keys[..], &[key]].concat(), value }),
            ),
            value => leaves.push(Leaf { keys, value }),
        }
    }
    Some(leaves)
}

pub(crate) fn seeds(files: &Memory) -> Vec<Vec<u8>> {
    let checker = Checker::new(files, Settings::new(""));
    let report = checker.check(&checker.find(&[""], Reading::Named));
    let has_fix = report.diagnostics().iter().any(|it| it.chosen_fix(Safety::Safe).is_some());
    Vec::from_iter(has_fix.then(|| pack(files)))
}
