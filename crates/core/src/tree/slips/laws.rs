//! What no reading and no fix may do. The search and the proof both ask here.
//!
//! All spans are those of the text before the edits, so a key has the same span in both trees.

use rustc_hash::{FxHashMap, FxHashSet};

use super::guess::Guess;
use super::kind::GuessEffect;
use super::landmarks::Landmark;
use super::lines::line_around;
use super::sense::{Part, Sense, Standing};
use crate::Span;
use crate::fix::{Edit, Moves};
use crate::tree::reader::Shape;

/// Whether `guess` keeps each letter and digit of `text`, in its order.
pub(super) fn keeps_letters(guess: &Guess, text: &str) -> bool {
    let keeps = |edit: &Edit| {
        let mut new = edit.text.chars();
        let mut old = text[edit.span.range()].chars().filter(|c| c.is_alphanumeric());
        old.all(|letter| new.any(|c| c == letter))
    };
    !matches!(guess.kind.effect(), GuessEffect::Marks | GuessEffect::Doubtful)
        || guess.edits.iter().all(keeps)
}

/// Whether `guess` leaves whole strings alone, and takes no key of a later line into a value. The
/// `landmarks` are in order.
pub(super) fn spares(guess: &Guess, landmarks: &[Landmark], text: &str) -> bool {
    if guess.has_sign || removes_text(guess) {
        return true;
    }
    let harms = |edit: &Edit, landmark: &Landmark| match *landmark {
        Landmark::String(span) => overlaps(edit.span, span),
        Landmark::Key(span) => {
            overlaps(edit.span, span)
                && text.get(edit.span.start()..span.start()).is_some_and(|it| it.contains('\n'))
        }
    };
    !guess.edits.iter().any(|edit| {
        let later =
            &landmarks[landmarks.partition_point(|it| it.span().end() <= edit.span.start())..];
        let mut near = later.iter().take_while(|it| it.span().start() < edit.span.end());
        near.any(|landmark| harms(edit, landmark))
    })
}

/// The landmarks that the tree of a reading lacks. It has put them in a comment, or inside a value.
pub(super) fn lost<'g>(
    landmarks: &[Landmark],
    parts: &[Part],
    guesses: impl Iterator<Item = &'g Guess>,
) -> Vec<Span> {
    let removing = guesses.filter(|guess| removes_text(guess));
    let removed = Spans::new(removing.flat_map(|guess| &guess.edits).map(|edit| edit.span));
    let keys = Spans::new(parts.iter().filter_map(|part| part.key));
    let whole = FxHashSet::from_iter(parts.iter().flat_map(|part| [part.head(), part.value]));
    let is_kept = |landmark: &Landmark| match *landmark {
        Landmark::Key(span) => keys.overlap(span),
        Landmark::String(span) => whole.contains(&span),
    };
    let missing = landmarks.iter().filter(|landmark| !is_kept(landmark)).map(|it| it.span());
    missing.filter(|span| !removed.overlap(*span)).collect()
}

/// Whether `edits` add or move one of the format's keys to a place where it means nothing. A key that
/// only moves along with the one that hides it is not meant, nor one that was indented below that already.
pub(super) fn misplaces_a_key<'e>(
    edits: impl Iterator<Item = &'e Edit>,
    after: &[Part],
    text: &str,
    shape: &Shape,
) -> bool {
    let edited = Spans::new(edits.map(|edit| edit.span));
    let is_moved = |key: Span| {
        let line = line_around(text, key.start());
        edited.start_in(Span::new(line.start(), key.start() + 1))
    };
    let column = |key: Span| key.start() - line_around(text, key.start()).start();
    let was_below = |key: Span, owner: Span| {
        !key.range().is_empty()
            && line_around(text, owner.start()).end() < key.start()
            && column(owner) < column(key)
    };
    after.iter().filter(|part| !part.is_in_place).any(|part| {
        let Some(key) = part.key else { return false };
        let is_added = key.range().is_empty();
        let is_carried = part.standing == Standing::Hidden
            && part.owner.is_some_and(|owner| is_moved(owner) || was_below(key, owner));
        (is_added || shape.has_key(&text[key.range()])) && is_moved(key) && !is_carried
    })
}

/// Whether an edit wrote the quote or bracket at either end of one of the `misfits`, as in making
/// `[["a"]]` of `[["a"]`. These spans are those of the edited text.
pub(super) fn makes_a_misfit(misfits: &[Span], moves: &Moves) -> bool {
    let is_written = |offset: usize| moves.touches(Span::new(offset, offset + 1));
    misfits.iter().any(|span| {
        is_written(span.start())
            || is_written(span.end().saturating_sub(1))
            // This is where a bracket was removed, as from `[list]]`.
            || moves.touches(Span::point(span.end()))
    })
}

/// Like [`keeps_what_works`], for two versions of a file. An `old` one that does not parse has nothing
/// to lose.
pub(crate) fn keeps_in_file(
    old: &str,
    new: &str,
    moves: &Moves,
    sense_of: impl Fn(&str) -> Option<Sense>,
) -> bool {
    let Some(before) = sense_of(old) else { return true };
    let Some(after) = sense_of(new) else { return false };
    keeps_what_works(&before.parts, &after.parts_before(moves), &moves.replaced())
}

/// Whether all that the tool read in the tree `before` is read in the same way `after` the edits,
/// apart from the very keys and values that those rewrite.
pub(super) fn keeps_what_works(before: &[Part], after: &[Part], edited: &[Span]) -> bool {
    let edited = Spans::new(edited.iter().copied());
    // An alias repeats the spans of its anchor, so one span may stand for several parts.
    let mut best: FxHashMap<Span, &Part> = FxHashMap::default();
    let mut owned = FxHashSet::default();
    for part in after {
        owned.insert((part.head(), part.owner));
        let known = best.entry(part.head()).or_insert(part);
        if known.standing < part.standing {
            *known = part;
        }
    }
    before.iter().all(|old| {
        let Some(new) = best.get(&old.head()) else {
            return old.standing < Standing::Read || edited.overlap(old.head());
        };
        let is_same = old.scalar.is_none() || old.scalar == new.scalar || edited.touch(old.value);
        let has_stayed = owned.contains(&(old.head(), old.owner))
            || old.owner.is_some_and(|owner| !best.contains_key(&owner));
        new.standing >= old.standing
            && match old.standing {
                Standing::Hidden => has_stayed || is_adopted(old, &best),
                Standing::Ignored => true,
                Standing::Read => is_same,
                Standing::Works => is_same && has_stayed,
            }
    })
}

/// Whether the key that hid `part` has become one that the tool reads.
fn is_adopted(part: &Part, after: &FxHashMap<Span, &Part>) -> bool {
    let hiding = part.owner.and_then(|owner| after.get(&owner));
    hiding.is_some_and(|key| key.standing >= Standing::Read)
}

fn removes_text(guess: &Guess) -> bool {
    matches!(guess.kind.effect(), GuessEffect::Wrapping | GuessEffect::Drops)
}

/// Whether they share a character, or one is a point inside the other.
fn overlaps(one: Span, other: Span) -> bool {
    one.start() < other.end() && other.start() < one.end()
}

/// Spans of which none lies inside another, in order.
struct Spans(Vec<Span>);

impl Spans {
    fn new(spans: impl Iterator<Item = Span>) -> Self {
        let mut spans = Vec::from_iter(spans);
        spans.sort_unstable();
        Self(spans)
    }

    fn overlap(&self, span: Span) -> bool {
        let begun = &self.0[..self.0.partition_point(|own| own.start() < span.end())];
        begun.last().is_some_and(|own| overlaps(*own, span))
    }

    fn start_in(&self, span: Span) -> bool {
        let later = &self.0[self.0.partition_point(|own| own.start() < span.start())..];
        later.first().is_some_and(|own| own.start() < span.end())
    }

    /// Like [`Spans::overlap`], and counts one that starts or ends just where `span` does.
    fn touch(&self, span: Span) -> bool {
        self.overlap(Span::new(span.start().saturating_sub(1), span.end() + 1))
    }
}
