//! Slips in a file that parses, beside the findings that the reader makes of it.

use manifest_core::tree::slips::QuietSlip;
use manifest_core::tree::{Node, Reader};
use manifest_core::{Diagnostic, Report, Rule, Severity, Span};
use rustc_hash::FxHashSet;

use super::scalar::first_word;
use super::syntax::TYPING_SLIP;

/// A finding that a slip causes.
pub(super) struct Caused {
    offset: usize,
    rule: &'static Rule,
    severity: Severity,
}

/// A finding about the whole file points at its start.
fn offset_of(found: &Diagnostic) -> usize {
    found.location.span().map_or(0, Span::start)
}

/// The offsets in `root` that need no guess, given the reader's `findings`: a value whose finding has
/// a fix of its own, and a key at the top that no finding names, such as a package's own `name`.
pub(super) fn excused(root: &Node<'_>, findings: &Report) -> FxHashSet<usize> {
    let top = root.as_table().unwrap_or_default().iter();
    let words = top.filter(|entry| entry.name() == first_word(entry.name()));
    let mut excused = FxHashSet::from_iter(words.map(|entry| entry.key.span.start()));
    for found in findings.diagnostics() {
        excused.remove(&offset_of(found));
    }
    // The fix of an unknown key is a guess too, so it is weighed with the others.
    let is_answered = |found: &&Diagnostic| {
        found.fixes().next().is_some() && found.rule != &crate::read::keys::UNKNOWN_KEY
    };
    excused.extend(findings.diagnostics().iter().filter(is_answered).map(offset_of));
    excused
}

/// The findings of `before` that `after` lacks, in order of place.
pub(super) fn gone(before: &Report, after: &Report) -> Vec<Caused> {
    let identity = |found: &Diagnostic| (found.rule.code, offset_of(found));
    let left = FxHashSet::from_iter(after.diagnostics().iter().map(identity));
    let mut gone = Vec::new();
    for found in before.diagnostics() {
        if found.severity != Severity::Note && !left.contains(&identity(found)) {
            gone.push(Caused {
                offset: offset_of(found),
                rule: found.rule,
                severity: found.severity,
            });
        }
    }
    gone.sort_by_key(|caused| caused.offset);
    gone
}

/// Reports each slip under the gravest of the findings that are `caused` in its piece.
pub(super) fn report(slips: Vec<QuietSlip>, caused: &[Caused], reader: &mut Reader<'_>) {
    let explaining = slips.iter().filter(|slip| !slip.has_sign());
    let explained = FxHashSet::from_iter(explaining.map(|slip| slip.piece));
    for slip in slips {
        let later = &caused[caused.partition_point(|it| it.offset < slip.piece.start())..];
        let own = later.iter().take_while(|it| it.offset < slip.piece.end());
        // Beside a lost dash, curly quotes are not what breaks the match.
        let is_bystander = slip.has_sign() && explained.contains(&slip.piece);
        match own.min_by_key(|it| it.severity) {
            Some(gravest) if !is_bystander => slip.report(gravest.rule, gravest.severity, reader),
            _ => slip.report(&TYPING_SLIP, Severity::Warning, reader),
        }
    }
}
