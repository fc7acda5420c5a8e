//! How large a program regex 1.5.5 builds for a pattern.
//!
//! It builds one program that reads UTF-8 forwards and one that reads it backwards, and each must fit
//! its limit. For `\w` this estimate is 2% above that library's count, whose Unicode is older.

use regex_syntax::hir::{Class, Hir, HirKind};
use regex_syntax::utf8::{Utf8Range, Utf8Sequence, Utf8Sequences};
use rustc_hash::FxHashSet;

/// The most bytes of one program, for one pattern or for a set of them.
pub(crate) const SIZE_LIMIT: usize = 10 << 20;

const INSTRUCTION_BYTES: usize = 32;

/// The instructions of the forward and of the backward program.
type Counts = [usize; 2];

/// The bytes of the larger program.
pub(super) fn estimate(hir: &Hir) -> usize {
    let [forwards, backwards] = instructions(hir);
    forwards.max(backwards).saturating_mul(INSTRUCTION_BYTES)
}

fn instructions(hir: &Hir) -> Counts {
    let sum = |parts: &[Hir], branches: usize| {
        let add = |[a, b]: Counts, [c, d]: Counts| [a.saturating_add(c), b.saturating_add(d)];
        parts.iter().map(instructions).fold([branches; 2], add)
    };
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => [1; 2],
        HirKind::Literal(literal) => [literal.0.len(); 2],
        HirKind::Class(Class::Bytes(class)) => [2 * class.ranges().len(); 2],
        HirKind::Class(Class::Unicode(class)) => {
            let sequences = class.iter().flat_map(|it| Utf8Sequences::new(it.start(), it.end()));
            of_class(sequences)
        }
        HirKind::Capture(capture) => instructions(&capture.sub),
        HirKind::Concat(parts) => sum(parts, 0),
        HirKind::Alternation(parts) => sum(parts, parts.len() - 1),
        HirKind::Repetition(repetition) => {
            // `x{2,5}` is five copies, with a branch before each of the last three.
            let min = repetition.min as usize;
            let (copies, branches) = match repetition.max {
                Some(max) => (max as usize, max as usize - min),
                None if min <= 1 => (1, 1),
                None => (min + 1, 1),
            };
            let one = instructions(&repetition.sub);
            one.map(|count| count.saturating_mul(copies).saturating_add(branches))
        }
    }
}

/// A class is a branch for each run of byte ranges. Runs that end alike share those instructions.
fn of_class(sequences: impl Iterator<Item = Utf8Sequence>) -> Counts {
    let (mut endings, mut starts, mut runs) = (FxHashSet::default(), FxHashSet::default(), 0usize);
    for sequence in sequences {
        let ranges = sequence.as_slice().iter();
        let extend = |so_far: &mut u64, range: &Utf8Range| {
            *so_far = *so_far << 16 | u64::from(u16::from_be_bytes([range.start, range.end]));
            Some(*so_far)
        };
        endings.extend(ranges.clone().rev().scan(0, extend));
        starts.extend(ranges.scan(0, extend));
        runs += 1;
    }
    [endings.len(), starts.len()].map(|shared| shared + runs.saturating_sub(1))
}
