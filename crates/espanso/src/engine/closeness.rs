//! How close a trigger comes to some keys.

use std::fmt;
use std::ops::Range;

use crate::matcher::fold;

/// Only so many of the last keys are compared with every trigger.
const MOST_KEYS: usize = 256;

/// How a trigger relates to a run of the keys, from the closest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Closeness {
    Same,
    OtherCase,
    /// They differ in curly quotes or in characters that cannot be seen.
    Lookalike,
    OneKeyAway,
}

pub(super) struct TypedKeys<'k> {
    pub(super) keys: &'k [char],
    folded: Vec<char>,
    /// A bit for each ASCII key among the folded ones.
    ascii: u128,
    /// Where the keys that are compared begin.
    start: usize,
    /// The runs between spaces, and all the keys as one more.
    pub(super) words: Vec<Range<usize>>,
    /// Each word as it looks.
    looks: Vec<Vec<char>>,
    /// The trigger that is being compared: as written, folded, and as it looks.
    trigger: [Vec<char>; 3],
}

impl<'k> TypedKeys<'k> {
    pub(super) fn new(keys: &'k [char]) -> Self {
        let start = keys.len().saturating_sub(MOST_KEYS);
        let (mut words, mut from) = (Vec::new(), start);
        for word in keys[start..].split(|key| key.is_ascii_whitespace()) {
            if !word.is_empty() {
                words.push(from..from + word.len());
            }
            from += word.len() + 1;
        }
        if words.first() != Some(&(start..keys.len())) {
            words.push(start..keys.len());
        }
        let folded = Vec::from_iter(keys.iter().copied().map(fold));
        let look_of = |word: &Range<usize>| {
            let mut look = Vec::new();
            push_look(&folded[word.clone()], &mut look);
            look
        };
        let looks = words.iter().map(look_of).collect();
        // A no-break space and a curly quote pass for these, so they may always be there.
        let plain = folded[start..].iter().chain(&[' ', '\'', '"']).filter(|key| key.is_ascii());
        let ascii = plain.fold(0, |bits, key| bits | 1 << u32::from(*key));
        Self { keys, folded, ascii, start, words, looks, trigger: Default::default() }
    }

    /// The closest run of keys that `counts`.
    pub(super) fn closest(
        &mut self,
        trigger: &str,
        any_case: bool,
        counts: impl Fn(&Range<usize>, Closeness) -> bool,
    ) -> Option<(Closeness, Range<usize>)> {
        // Nearly every trigger has two characters that were not typed at all, and is far away.
        let is_missing = |key: &char| match key.is_ascii() {
            true => self.ascii >> u32::from(key.to_ascii_lowercase()) & 1 == 0,
            false => Oddity::of(*key).is_none() && !self.folded[self.start..].contains(&fold(*key)),
        };
        if trigger.chars().filter(is_missing).nth(1).is_some() {
            return None;
        }
        self.trigger.iter_mut().for_each(Vec::clear);
        let [written, folded, look] = &mut self.trigger;
        written.extend(trigger.chars());
        folded.extend(written.iter().copied().map(fold));
        push_look(folded, look);
        let [written, folded, look] = &self.trigger;

        let runs = self.folded[self.start..].windows(folded.len().max(1)).zip(self.start..);
        let inside = runs.filter(|(run, _)| run == folded).map(|(_, start)| {
            let keys = start..start + folded.len();
            let is_same = any_case || self.keys[keys.clone()] == **written;
            (if is_same { Closeness::Same } else { Closeness::OtherCase }, keys)
        });
        let whole = self.words.iter().zip(&self.looks).filter_map(|(word, its_look)| {
            let keys = &self.folded[word.clone()];
            if keys != folded && its_look == look {
                Some((Closeness::Lookalike, word.clone()))
            } else {
                is_one_key_away(keys, folded).then(|| (Closeness::OneKeyAway, word.clone()))
            }
        });
        let found =
            inside.filter(|(closeness, keys)| self.stands_out(keys, *closeness)).chain(whole);
        found
            .filter(|(closeness, keys)| counts(keys, *closeness))
            .min_by_key(|(closeness, _)| *closeness)
    }

    /// Whether someone who types these keys means `run`. `a` lies in many words by chance, and `:sig`
    /// in none.
    fn stands_out(&self, run: &Range<usize>, closeness: Closeness) -> bool {
        let word = self.word_around(run);
        let keys = &self.keys[run.clone()];
        if closeness == Closeness::OtherCase {
            // `:Sm` in `:smile` is chance, but `:Sig` in `(:sig)` is not.
            let mut rest =
                self.keys[word.start..run.start].iter().chain(&self.keys[run.end..word.end]);
            return !rest.any(|key| key.is_alphanumeric()) || 2 * run.len() > word.len() + 2;
        }
        2 * run.len() >= word.len()
            || run.len() >= 3 && !keys.iter().all(|key| key.is_alphanumeric())
    }

    /// The word that `run` lies in, or the run itself if it lies in several.
    fn word_around(&self, run: &Range<usize>) -> Range<usize> {
        let is_inside = |word: &&Range<usize>| word.start <= run.start && run.end <= word.end;
        let word = self.words.iter().find(is_inside);
        let has_space = self.keys[run.clone()].iter().any(char::is_ascii_whitespace);
        if has_space { run.clone() } else { word.unwrap_or(run).clone() }
    }
}

/// A key that passes for another, or for none.
#[derive(Clone, Copy)]
pub(super) enum Oddity {
    CurlyQuote(char),
    Invisible(char),
}

impl Oddity {
    pub(super) fn of(key: char) -> Option<Self> {
        match key {
            '‘' | '’' | '‚' | '“' | '”' | '„' => Some(Self::CurlyQuote(key)),
            '\u{A0}'
            | '\u{AD}'
            | '\u{200B}'..='\u{200F}'
            | '\u{202A}'..='\u{202F}'
            | '\u{2060}'..='\u{2069}'
            | '\u{FE0F}'
            | '\u{FEFF}' => Some(Self::Invisible(key)),
            _ => None,
        }
    }
}

impl fmt::Display for Oddity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::CurlyQuote(key) => write!(f, "the curly quote `{key}`"),
            Self::Invisible(key) => write!(f, "the invisible character U+{:04X}", u32::from(key)),
        }
    }
}

/// Adds `keys` as a reader takes them: with straight quotes, and without what cannot be seen. The curly
/// quotes of `“:mail”` were meant as YAML's own, so they go too.
fn push_look(keys: &[char], look: &mut Vec<char>) {
    for (index, &key) in keys.iter().enumerate() {
        match key {
            _ if key.is_ascii() || Oddity::of(key).is_none() => look.push(key),
            _ if index == 0 || index == keys.len() - 1 => {}
            '‘' | '’' | '‚' => look.push('\''),
            '“' | '”' | '„' => look.push('"'),
            '\u{A0}' | '\u{202F}' => look.push(' '),
            _ => {}
        }
    }
}

/// Whether one key is added, left out, changed, or swapped with the next.
fn is_one_key_away(a: &[char], b: &[char]) -> bool {
    // Among shorter words, nearly all are one key away from each other.
    if a.len().abs_diff(b.len()) > 1 || a.len().max(b.len()) < 3 {
        return false;
    }
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    match (&a[same..], &b[same..]) {
        ([], []) => false,
        ([x, y, a @ ..], [p, q, b @ ..]) if (x, y, a) == (q, p, b) => true,
        (a, b) => a.get(1..) == b.get(1..) || a.get(1..) == Some(b) || Some(a) == b.get(1..),
    }
}
