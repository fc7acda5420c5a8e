//! Tells what kind of file a text is, when no folder around it does.

use std::collections::BTreeSet;
use std::path::Path;

use manifest_core::editing::{Part, Role, Sketch};
use manifest_core::keys::Table;
use manifest_core::tree::Syntax;
use manifest_core::words::is_misspelling;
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

/// How well a text fits one kind. An earlier field counts before all later ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    known_keys: usize,
    is_named: bool,
    /// Kintsu has foton's `name` and `license` too, but not at the top.
    keys_at_top: usize,
    exact_keys: usize,
}

/// The kind whose keys `source` has most of. The text need not parse, may misspell its keys, and may
/// have no name. It has no kind if it fits two formats alike.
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
        if promised.is_some_and(|it| it != syntax) {
            return None;
        }
        let sketch = Sketch::new(sample, syntax);
        let (written, top) = (written_keys(&sketch), kind.document.top);
        let likeness = Likeness {
            known_keys: known_keys(kind, &written),
            is_named: source.name() == kind.file_name,
            keys_at_top: keys_at_top(&sketch).filter(|key| top.has(key.text())).count(),
            exact_keys: written.iter().filter(|key| top.any(&|it| it.has(key))).count(),
        };
        let is_part = !kind.omits.is_empty() && !kind.omits.iter().any(|key| written.contains(key));
        (likeness.is_named || likeness.known_keys > 0).then_some((kind, syntax, likeness, is_part))
    };
    let mut likely = Vec::new();
    for format in formats(&Options::default()) {
        // Of a format's equally good kinds, the first wins.
        let own = format.lone_kinds().iter().rev().filter_map(weigh);
        likely.extend(own.max_by_key(|(_, _, likeness, is_part)| (*likeness, *is_part)));
    }
    let &(kind, syntax, best, _) =
        likely.iter().rev().max_by_key(|(_, _, likeness, _)| *likeness)?;
    let equals = likely.iter().filter(|(_, own, likeness, _)| (*own, *likeness) == (syntax, best));
    (equals.count() == 1).then_some(kind)
}

/// Like [`detect`], for a file that nobody has pointed at. A `Cargo.toml` has Kintsu's keys, and is
/// none of ours.
pub(super) fn detect_surely(source: &Source) -> Option<&'static LoneKind> {
    let kind =
        detect(source).filter(|kind| kind.has_any_name || source.name() == kind.file_name)?;
    let sketch = Sketch::new(source.text(), Syntax::of(Path::new(kind.file_name))?);
    keys_at_top(&sketch).all(|key| is_known(key.text(), kind.document.top)).then_some(kind)
}

pub(super) fn keys_at_top<'s>(sketch: &'s Sketch<'_>) -> impl Iterator<Item = Part<'s>> {
    sketch.root().children().filter(|it| it.role() == Role::Key)
}

/// Whether `key` is one of those of `top` at any depth, or a slip for one.
pub(super) fn is_known(key: &str, top: &Table) -> bool {
    /// A shorter word is one letter away from too many others.
    const SHORTEST_SLIP: usize = 5;
    let is_slip_for = |name: &str| name.len() >= SHORTEST_SLIP && is_misspelling(key, name);
    let is_like = |name: &str| {
        name.eq_ignore_ascii_case(key) || name.len().abs_diff(key.len()) <= 2 && is_slip_for(name)
    };
    top.any(&|table| table.has(key)) || top.any(&|table| table.names().any(is_like))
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
    let known = written.iter().filter(|key| is_known(key, kind.document.top)).count();
    let is_marked = kind.marks.is_empty() || kind.marks.iter().any(|key| written.contains(key));
    if is_marked && (known >= CONVINCING || 2 * known >= written.len()) { known } else { 0 }
}
