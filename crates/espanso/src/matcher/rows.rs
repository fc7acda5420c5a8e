//! Finds the trigger that the latest keys complete.
//!
//! A trigger is a row of steps: perhaps a separator, its characters, and perhaps another separator.
//! Triggers with equal steps are one row, and of the rows that complete on a key, one wins.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::fold::fold;
use super::separators::Separators;
use super::trigger::{Demands, Trigger};
use crate::Match;

/// One for each byte, with a separator after it and without.
const BUCKETS: usize = 512;

pub(super) struct Rows<'p> {
    pub(super) triggers: Vec<Trigger<'p>>,
    /// For each trigger, the first and the next trigger of its row. The first stands for the row.
    links: Vec<Link>,
    /// The last trigger of each row, by its text and demands. For any case, the text is folded.
    by_text: FxHashMap<(Cow<'p, str>, Demands), u32>,
    /// Whether any row takes any letter case. Folding a key that is not ASCII is slow.
    folds: bool,
    has_right_words: bool,
    /// The sizes worth trying, in the [bucket](bucket_of) of their rows' last character.
    sizes: Vec<Vec<RowSize>>,
}

/// A key that was typed.
#[derive(Clone, Copy)]
pub(super) struct Keystroke {
    pub(super) typed: char,
    /// The key as the rows are sorted by it: folded, if any of them needs that.
    plain: char,
}

/// The keys that the matcher remembers, and how it judges them.
pub(super) struct Recent<'k> {
    pub(super) keys: &'k [Keystroke],
    pub(super) before: Before,
    pub(super) separators: &'k Separators,
    /// A match whose triggers are passed over.
    pub(super) muted: Option<&'k Match>,
}

#[derive(Clone, Copy)]
struct Link {
    first: u32,
    next: Option<u32>,
}

/// What some rows with one last character have in common.
struct RowSize {
    length: usize,
    demands: Demands,
    /// The [bits](bit_of) of their first characters. That rules out most texts without a look-up.
    firsts: u64,
}

/// What came before the keys that the matcher remembers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Before {
    /// The start of typing, which serves as a separator.
    Start,
    /// The end of an expansion, which counts as a separator that was typed.
    Expansion,
    /// A hit that inserted nothing.
    Nothing,
}

/// A row that the latest keys fit.
pub(super) struct Completed {
    /// The index of its first trigger.
    pub(super) row: usize,
    /// Which of the recent keys are its characters.
    pub(super) keys: Range<usize>,
    pub(super) demands: Demands,
    leans_on_start: bool,
}

/// The kinds of step, from the one that wins most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum StepKind {
    Exact,
    AnyCase,
    Separator,
}

impl Completed {
    /// Of the rows that complete on one key, that with the lowest rank wins.
    fn rank(&self) -> impl Ord + use<> {
        let Demands { left_word, right_word, any_case } = self.demands;
        let has_left = left_word && !self.leans_on_start;
        let kind = if any_case { StepKind::AnyCase } else { StepKind::Exact };
        let mut steps = Vec::from_iter(left_word.then_some(StepKind::Separator));
        steps.extend(self.keys.clone().map(|_| kind));
        steps.extend(right_word.then_some(StepKind::Separator));
        let covered = self.keys.len() + usize::from(has_left) + usize::from(right_word);
        (Reverse(covered), self.leans_on_start, steps)
    }
}

impl<'p> Rows<'p> {
    pub(super) fn new(triggers: Vec<Trigger<'p>>) -> Self {
        let mut rows = Self {
            links: Vec::with_capacity(triggers.len()),
            by_text: FxHashMap::with_capacity_and_hasher(triggers.len(), FxBuildHasher),
            folds: triggers.iter().any(|trigger| trigger.demands.any_case),
            has_right_words: triggers.iter().any(|trigger| trigger.demands.right_word),
            sizes: Vec::from_iter((0..BUCKETS).map(|_| Vec::new())),
            triggers: Vec::new(),
        };
        triggers.iter().for_each(|trigger| rows.add(trigger));
        Self { triggers, ..rows }
    }

    fn add(&mut self, Trigger { text, demands, .. }: &Trigger<'p>) {
        // The limits on a file and on its aliases keep the count far below 2³².
        let own = self.links.len() as u32;
        let compared = match demands.any_case && text.chars().any(|key| fold(key) != key) {
            true => Cow::Owned(text.chars().map(fold).collect()),
            false => Cow::Borrowed(text.as_str()),
        };
        let first = match self.by_text.entry((compared, *demands)) {
            Entry::Occupied(mut row) => {
                let last = &mut self.links[row.insert(own) as usize];
                last.next = Some(own);
                last.first
            }
            Entry::Vacant(row) => *row.insert(own),
        };
        self.links.push(Link { first, next: None });

        let Some((start, end)) = text.chars().next().zip(text.chars().next_back()) else { return };
        let (length, demands) = (text.chars().count(), *demands);
        let [start, end] = [start, end].map(|key| self.keystroke(key).plain);
        let sizes = &mut self.sizes[bucket_of(end, demands.right_word)];
        let index = sizes.binary_search_by_key(&(length, demands), |it| (it.length, it.demands));
        let index = index.unwrap_or_else(|free| {
            sizes.insert(free, RowSize { length, demands, firsts: 0 });
            free
        });
        sizes[index].firsts |= bit_of(start);
    }

    pub(super) fn keystroke(&self, typed: char) -> Keystroke {
        Keystroke { typed, plain: if self.folds { fold(typed) } else { typed } }
    }

    /// Whether some row that waits for no separator may end in `key`. For most keys none does.
    pub(super) fn may_end_in(&self, key: Keystroke) -> bool {
        !self.sizes[bucket_of(key.plain, false)].is_empty()
    }

    /// Whether any row waits for a separator.
    pub(super) fn has_right_words(&self) -> bool {
        self.has_right_words
    }

    /// The row of the trigger at `index`.
    pub(super) fn row_of(&self, index: usize) -> usize {
        self.links[index].first as usize
    }

    /// The triggers of `row`, in order.
    pub(super) fn members(&self, row: usize) -> impl Iterator<Item = Trigger<'p>> {
        let next = |index: &usize| Some(self.links[*index].next? as usize);
        std::iter::successors(Some(row), next).map(|index| self.triggers[index])
    }

    /// Whether the trigger at `index` has its row in common with another.
    pub(super) fn is_shared(&self, index: usize) -> bool {
        self.row_of(index) != index || self.links[index].next.is_some()
    }

    /// The winner of the rows whose characters are the last of the `recent` keys. With `right_word` those
    /// are the rows that a separator then completes, and without it the others. `text` is room to work in.
    pub(super) fn completed(
        &self,
        recent: &Recent<'_>,
        right_word: bool,
        text: &mut String,
    ) -> Option<Completed> {
        let (end, mut winner) = (recent.keys.len(), None);
        let sizes = &self.sizes[bucket_of(recent.keys.last()?.plain, right_word)];
        let fitting = sizes.iter().take_while(|size| size.length <= end).count();
        for size in sizes[..fitting].iter().rev() {
            // A left separator adds one key, so a row that is two shorter cannot win.
            if winner.as_ref().is_some_and(|best: &Completed| size.length + 1 < best.keys.len()) {
                break;
            }
            let (keys, demands) = (end - size.length..end, size.demands);
            let has_separator = || match keys.start {
                0 => recent.before != Before::Nothing,
                start => recent.separators.has(recent.keys[start - 1].typed),
            };
            let may_start = size.firsts & bit_of(recent.keys[keys.start].plain) != 0;
            if !may_start || demands.left_word && !has_separator() {
                continue;
            }
            text.clear();
            for key in &recent.keys[keys.clone()] {
                text.push(if demands.any_case { key.plain } else { key.typed });
            }
            let Some(row) = self.row_with(text, demands) else { continue };
            if recent.muted.is_none_or(|muted| !self.triggers[row].is_of(muted)) {
                let leans_on_start =
                    demands.left_word && keys.start == 0 && recent.before == Before::Start;
                winner = better(winner, Some(Completed { row, keys, demands, leans_on_start }));
            }
        }
        winner
    }

    fn row_with(&self, text: &str, demands: Demands) -> Option<usize> {
        Some(self.row_of(*self.by_text.get(&(Cow::Borrowed(text), demands))? as usize))
    }
}

/// The one that wins.
#[inline]
pub(super) fn better(a: Option<Completed>, b: Option<Completed>) -> Option<Completed> {
    match (a, b) {
        (Some(a), Some(b)) => Some(if b.rank() < a.rank() { b } else { a }),
        (a, b) => a.or(b),
    }
}

fn bit_of(key: char) -> u64 {
    1 << (u32::from(key) % u64::BITS)
}

fn bucket_of(last: char, right_word: bool) -> usize {
    (u32::from(last) as usize * 2 + usize::from(right_word)) % BUCKETS
}
