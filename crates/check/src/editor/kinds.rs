//! Tells what kind of file a text is, when no folder around it does.

use std::collections::BTreeSet;
use std::path::Path;

use manifest_core::editing::{Role, Sketch};
use manifest_core::tree::Syntax;
use manifest_core::{LoneKind, Source};

use crate::formats::{Options, formats};

/// The start of a file tells enough.
const SAMPLE_BYTES: usize = 16 << 10;

/// With this many of a kind's keys, a file is of that kind whatever else it holds.
const CONVINCING: usize = 3;

/// Every kind of file that can be checked alone.
pub fn lone_kinds() -> Vec<&'static LoneKind> {
    formats(&Options::default()).iter().flat_map(|format| format.lone_kinds()).collect()
}

/// The kind whose keys `source` has most of. The text need not parse, and may have no name.
///
/// ```
/// use manifest_check::{editor::detect, manifest_core::Source};
///
/// let pasted = Source::new("", "- trigger: ':hi\n  replace: Hello");
/// assert_eq!(detect(&pasted).unwrap().title, "Espanso match file");
/// ```
pub fn detect(source: &Source) -> Option<&'static LoneKind> {
    let sample = &source.text()[..source.text().floor_char_boundary(SAMPLE_BYTES)];
    let promised = Syntax::of(source.path());
    let weigh = |kind: &'static LoneKind| {
        let syntax = Syntax::of(Path::new(kind.file_name))?;
        let is_named = source.name() == kind.file_name;
        let sketch = Sketch::new(sample, syntax);
        let written = written_keys(&sketch);
        let known = known_keys(kind, &written);
        let is_part = !kind.omits.is_empty() && !kind.omits.iter().any(|key| written.contains(key));
        let is_likely = promised.is_none_or(|it| it == syntax) && (is_named || known > 0);
        is_likely.then_some((kind, (known, is_named, is_part)))
    };
    // Of equally good kinds, the first wins.
    let best = lone_kinds().into_iter().rev().filter_map(weigh).max_by_key(|(_, weight)| *weight);
    best.map(|(kind, _)| kind)
}

/// The keys at any depth, since wrong indentation is a common slip.
fn written_keys<'s>(sketch: &'s Sketch<'_>) -> BTreeSet<&'s str> {
    let (mut written, mut open) = (BTreeSet::new(), vec![sketch.root()]);
    while let Some(part) = open.pop() {
        if part.role() == Role::Key {
            written.insert(part.text().trim_start_matches(|c: char| !c.is_alphanumeric()));
        }
        open.extend(part.children());
    }
    written
}

/// How many of the `written` keys are those of `kind`, or 0 if they are too few to tell.
fn known_keys(kind: &LoneKind, written: &BTreeSet<&str>) -> usize {
    let known = written.iter().filter(|key| kind.document.top.any(&|it| it.has(key))).count();
    let is_marked = kind.marks.is_empty() || kind.marks.iter().any(|key| written.contains(key));
    if is_marked && (known >= CONVINCING || 2 * known >= written.len()) { known } else { 0 }
}
