//! The state of both matchers while someone types.

use std::ops::Range;

use regex_automata::hybrid::dfa::Cache;

use super::both::Matcher;
use super::rows::{Before, Completed, Keystroke, Recent, better};
use super::trigger::Trigger;
use crate::Match;
use crate::pattern::Find;

pub(crate) struct Keyboard<'m, 'p> {
    matcher: &'m Matcher<'p>,
    keys: Vec<Keystroke>,
    memory: Remembered,
    /// Whether any regex may find something in what is being typed.
    minds_regexes: bool,
    cache: Option<Cache>,
    /// Room for some of the keys as text.
    text: String,
    /// A match whose triggers are passed over, to see what would happen without them.
    pub(crate) muted: Option<&'p Match>,
}

/// The state after some key, which Backspace can go back to.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    length: usize,
    memory: Remembered,
}

/// How much of the keys each matcher remembers.
#[derive(Clone, Copy)]
struct Remembered {
    /// The first key that the matcher for triggers remembers, and what came before that.
    triggers_from: usize,
    before: Before,
    /// The first key of the text that regexes are searched in.
    regexes_from: usize,
}

/// What one key set off.
pub(crate) struct Hits<'p> {
    pub(crate) row: Option<RowHit>,
    pub(crate) regexes: Vec<(Trigger<'p>, Find)>,
}

/// The row of triggers that won a key.
pub(crate) struct RowHit {
    /// The index of its first trigger.
    pub(crate) index: usize,
    /// The keys that are its characters.
    keys: Range<usize>,
    /// The separators that it took, if they were typed.
    pub(crate) left: Option<char>,
    pub(crate) right: Option<char>,
}

impl<'m, 'p> Keyboard<'m, 'p> {
    const START: Remembered =
        Remembered { triggers_from: 0, before: Before::Start, regexes_from: 0 };

    pub(crate) fn new(matcher: &'m Matcher<'p>) -> Self {
        let minds_regexes = !matcher.regexes.all.is_empty();
        let (keys, text) = Default::default();
        Self { matcher, keys, memory: Self::START, minds_regexes, cache: None, text, muted: None }
    }

    pub(crate) fn mark(&self) -> Checkpoint {
        Checkpoint { length: self.keys.len(), memory: self.memory }
    }

    /// Goes back to `mark`, or to the start of typing.
    pub(crate) fn rewind(&mut self, mark: Option<Checkpoint>) {
        self.memory = mark.map_or(Self::START, |mark| mark.memory);
        self.keys.truncate(mark.map_or(0, |mark| mark.length));
    }

    /// Starts afresh, for typing `text` and no more. If no regex can find anything in that, none is
    /// tried after each key.
    pub(crate) fn start_for(&mut self, text: &str) {
        self.rewind(None);
        self.minds_regexes = self.may_meet_regex(text);
    }

    pub(crate) fn may_meet_regex(&mut self, text: &str) -> bool {
        let regexes = &self.matcher.regexes;
        !regexes.all.is_empty() && !regexes.candidates(text, &mut self.cache).is_empty()
    }

    /// The characters of `hit`, as they were typed.
    pub(crate) fn text_of(&self, hit: &RowHit) -> String {
        self.keys[hit.keys.clone()].iter().map(|key| key.typed).collect()
    }

    pub(crate) fn press(&mut self, key: char) -> Option<Hits<'p>> {
        self.type_until_hit(&mut [key].into_iter())
    }

    /// Presses `keys` up to the first that sets anything off.
    pub(crate) fn type_until_hit(
        &mut self,
        keys: &mut impl Iterator<Item = char>,
    ) -> Option<Hits<'p>> {
        let (rows, separators) = (&self.matcher.rows, &self.matcher.tuning.separators);
        for key in keys {
            let (is_separator, key) = (separators.has(key), rows.keystroke(key));
            self.keys.push(key);
            let is_after_word = is_separator && rows.has_right_words();
            if (is_after_word || self.minds_regexes || rows.may_end_in(key))
                && let Some(hits) = self.hits(is_after_word)
            {
                return Some(hits);
            }
        }
        None
    }

    #[inline(never)]
    fn hits(&mut self, is_after_word: bool) -> Option<Hits<'p>> {
        let end = self.keys.len();
        let mut winner = self.ending_at(end, false);
        if is_after_word {
            winner = better(winner, self.ending_at(end - 1, true));
        }
        if winner.is_none() && !self.minds_regexes {
            return None;
        }
        let row = winner.map(|winner| self.take(winner));
        let regexes = if self.minds_regexes { self.search() } else { Vec::new() };
        (row.is_some() || !regexes.is_empty()).then_some(Hits { row, regexes })
    }

    /// Tells the matchers that text was inserted. That acts as a separator, which may complete a
    /// trigger if a regex has just fired.
    pub(crate) fn end_expansion(&mut self) -> Option<RowHit> {
        let hit = self.ending_at(self.keys.len(), true).map(|winner| self.take(winner));
        if hit.is_none() {
            self.forget_triggers(Before::Expansion);
        }
        hit
    }

    fn forget_triggers(&mut self, before: Before) {
        (self.memory.triggers_from, self.memory.before) = (self.keys.len(), before);
    }

    fn ending_at(&mut self, end: usize, right_word: bool) -> Option<Completed> {
        let recent = Recent {
            keys: &self.keys[self.memory.triggers_from..end],
            before: self.memory.before,
            separators: &self.matcher.tuning.separators,
            muted: self.muted,
        };
        self.matcher.rows.completed(&recent, right_word, &mut self.text)
    }

    /// After a hit the matcher forgets all keys, even if the match is not active.
    fn take(&mut self, Completed { row, keys, demands, .. }: Completed) -> RowHit {
        let from = self.memory.triggers_from;
        let key_at = |index: usize| self.keys.get(from + index).map(|key| key.typed);
        let left = if demands.left_word && keys.start > 0 { key_at(keys.start - 1) } else { None };
        let right = key_at(keys.end);
        self.forget_triggers(Before::Nothing);
        RowHit { index: row, keys: from + keys.start..from + keys.end, left, right }
    }

    fn search(&mut self) -> Vec<(Trigger<'p>, Find)> {
        let from = &mut self.memory.regexes_from;
        let (text, regexes) = (&mut self.text, &self.matcher.regexes);
        text.clear();
        text.extend(self.keys[*from..].iter().map(|key| key.typed));
        // Espanso counts bytes, but cuts only one character for each key.
        if text.len() > self.matcher.tuning.regex_window {
            text.remove(0);
            *from += 1;
        }
        let mut hits = Vec::new();
        for index in regexes.candidates(text, &mut self.cache) {
            let (trigger, pattern) = regexes.all[index];
            hits.extend(
                pattern.find(text).filter(|it| !it.text.is_empty()).map(|it| (trigger, it)),
            );
        }
        if !hits.is_empty() {
            *from = self.keys.len();
        }
        hits
    }
}
