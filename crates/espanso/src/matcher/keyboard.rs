//! The state of both matchers while someone types.

use std::ops::Range;

use regex_automata::hybrid::dfa::Cache;

use super::both::Matcher;
use super::rows::{Before, Completed, Remembered, better};
use super::trigger::Trigger;
use super::typed::Typed;
use crate::Match;
use crate::pattern::Find;

pub(crate) struct Keyboard<'m, 'p> {
    matcher: &'m Matcher<'p>,
    typed: Typed,
    state: Mark,
    /// Whether any regex may find something in what is being typed.
    minds_regexes: bool,
    cache: Option<Cache>,
    /// A match whose triggers are passed over, to see what would happen without them.
    pub(crate) muted: Option<&'p Match>,
}

/// The state after some key, which Backspace can go back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    length: usize,
    triggers: Remembered,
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
    const START: Mark = Mark {
        length: 0,
        triggers: Remembered { from: 0, before: Before::Start },
        regexes_from: 0,
    };

    pub(crate) fn new(matcher: &'m Matcher<'p>) -> Self {
        let minds_regexes = !matcher.regexes.all.is_empty();
        let typed = Typed::default();
        Self { matcher, typed, state: Self::START, minds_regexes, cache: None, muted: None }
    }

    pub(crate) fn mark(&self) -> Mark {
        self.state
    }

    /// Goes back to `mark`, or to the start of typing.
    pub(crate) fn rewind(&mut self, mark: Option<Mark>) {
        self.state = mark.unwrap_or(Self::START);
        self.typed.truncate(self.state.length);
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
    pub(crate) fn text_of(&self, hit: &RowHit) -> &str {
        self.typed.exact(hit.keys.clone())
    }

    pub(crate) fn press(&mut self, key: char) -> Option<Hits<'p>> {
        let is_separator = self.matcher.tuning.separators.has(key);
        self.typed.push(key, is_separator);
        self.state.length += 1;
        let end = self.state.length;
        let closed = if is_separator { self.ending_at(end - 1, true) } else { None };
        let row = better(self.ending_at(end, false), closed).map(|winner| self.take(winner));
        let regexes = if self.minds_regexes { self.search() } else { Vec::new() };
        (row.is_some() || !regexes.is_empty()).then_some(Hits { row, regexes })
    }

    /// Tells the matchers that text was inserted. That acts as a separator, which may complete a
    /// trigger if a regex has just fired.
    pub(crate) fn end_expansion(&mut self) -> Option<RowHit> {
        let hit = self.ending_at(self.state.length, true).map(|winner| self.take(winner));
        if hit.is_none() {
            self.state.triggers = Remembered { from: self.state.length, before: Before::Expansion };
        }
        hit
    }

    fn ending_at(&self, end: usize, right_word: bool) -> Option<Completed> {
        self.matcher.rows.ending_at(&self.typed, self.state.triggers, end, right_word, self.muted)
    }

    /// After a hit the matcher forgets all keys, even if the match is not active.
    fn take(&mut self, Completed { row, keys, demands, .. }: Completed) -> RowHit {
        let key_at = |index: usize| self.typed.keys.get(index).map(|key| key.typed);
        let has_left = demands.left_word && keys.start > self.state.triggers.from;
        let left = if has_left { key_at(keys.start - 1) } else { None };
        let right = key_at(keys.end);
        self.state.triggers = Remembered { from: self.state.length, before: Before::Nothing };
        RowHit { index: row, keys, left, right }
    }

    fn search(&mut self) -> Vec<(Trigger<'p>, Find)> {
        let Mark { length, regexes_from: from, .. } = &mut self.state;
        // Espanso counts bytes, but cuts only one character for each key.
        if self.typed.exact(*from..*length).len() > self.matcher.tuning.regex_window {
            *from += 1;
        }
        let (text, regexes) = (self.typed.exact(*from..*length), &self.matcher.regexes);
        let mut hits = Vec::new();
        for index in regexes.candidates(text, &mut self.cache) {
            let (trigger, pattern) = regexes.all[index];
            hits.extend(
                pattern.find(text).filter(|it| !it.text.is_empty()).map(|it| (trigger, it)),
            );
        }
        if !hits.is_empty() {
            *from = *length;
        }
        hits
    }
}
