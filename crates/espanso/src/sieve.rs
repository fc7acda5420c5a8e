//! Picks, among the 100,000 triggers of installed packages, the few that may meet one of the user's.
//!
//! Two triggers meet only if one holds the other, in any letter case, as `:Mail2` holds `:mail`. The
//! sieve lets some others through too. The rules then judge what it lets through.

use aho_corasick::{AhoCorasick, Input, MatchKind, packed};

use crate::matcher::fold;
use crate::{Cause, Match};

/// Stands after each trigger. It occurs in no UTF-8 text.
const END: u8 = 0xFF;

/// How many bytes at each end of a trigger make its marks.
const MARKED: usize = 4;

/// With more text than this a sieve would stop too little to be worth building.
const MOST_BYTES: usize = 64 << 10;

/// The triggers of one file, laid out for a quick search.
#[derive(Default)]
pub(crate) struct TriggerIndex {
    /// All of them in lower case, end to end.
    text: Vec<u8>,
    triggers: Vec<IndexedTrigger>,
    /// The indices of the matches that have a regex.
    regexes: Vec<usize>,
    matches: usize,
}

struct IndexedTrigger {
    /// Where the next one starts in the text.
    end: u32,
    /// The index of its match.
    owner: u32,
    /// The [marks](mark) of its first and its last bytes.
    marks: [u16; 2],
}

impl TriggerIndex {
    pub(crate) fn of(matches: &[Match]) -> Self {
        let mut index = Self { matches: matches.len(), ..Self::default() };
        for (owner, one) in matches.iter().enumerate() {
            if matches!(one.cause, Some(Cause::Regex { .. })) {
                index.regexes.push(owner);
            }
            for trigger in one.triggers() {
                let start = index.text.len();
                push_lower_case(trigger, &mut index.text);
                let marks = end_marks(&index.text[start..]);
                index.text.push(END);
                // The limits on a file and on its aliases keep both far below 2³².
                let (end, owner) = (index.text.len() as u32, owner as u32);
                index.triggers.push(IndexedTrigger { end, owner, marks });
            }
        }
        index
    }
}

/// Lets through the matches whose triggers may meet some given ones, and those with a regex.
pub(crate) enum Sieve {
    Everything,
    Near {
        /// Finds the given triggers inside others.
        finder: Box<WordSearch>,
        /// Whether each [mark] is that of some part of a given trigger.
        has_mark: Vec<bool>,
    },
}

impl Sieve {
    pub(crate) fn near<'t>(triggers: impl IntoIterator<Item = &'t str>) -> Self {
        let (mut words, mut bytes) = (Vec::new(), 0);
        let mut has_mark = vec![false; 1 << u16::BITS];
        for trigger in triggers {
            bytes += trigger.len();
            if trigger.is_empty() || bytes > MOST_BYTES {
                return Self::Everything;
            }
            let mut word = Vec::new();
            push_lower_case(trigger, &mut word);
            mark_parts(&word, &mut has_mark);
            words.push(word);
        }
        match WordSearch::of(&words) {
            Some(finder) => Self::Near { finder: Box::new(finder), has_mark },
            None => Self::Everything,
        }
    }

    /// A quicker sieve, which need only let through the triggers that lie inside `keys`.
    pub(crate) fn inside(keys: &str) -> Self {
        let (mut word, mut has_mark) = (Vec::new(), vec![false; 1 << u16::BITS]);
        push_lower_case(keys, &mut word);
        mark_parts(&word, &mut has_mark);
        Self::Near { finder: Box::new(WordSearch::NoWord), has_mark }
    }

    /// A quicker sieve, which need only let through the very `triggers`, and none that hold them.
    pub(crate) fn equal_to<'t>(triggers: impl IntoIterator<Item = &'t str>) -> Self {
        let mut has_mark = vec![false; 1 << u16::BITS];
        for trigger in triggers {
            let mut word = Vec::new();
            push_lower_case(trigger, &mut word);
            for mark in end_marks(&word) {
                has_mark[usize::from(mark)] = true;
            }
        }
        Self::Near { finder: Box::new(WordSearch::NoWord), has_mark }
    }

    /// The indices of the matches that it lets through, in order.
    pub(crate) fn sift(&self, index: &TriggerIndex) -> Vec<usize> {
        let Self::Near { finder, has_mark } = self else { return Vec::from_iter(0..index.matches) };
        let mut found = index.regexes.clone();
        // `mail` can lie inside `:email2` only if both of its ends do.
        for IndexedTrigger { marks: [first, last], owner, .. } in &index.triggers {
            if has_mark[usize::from(*first)] && has_mark[usize::from(*last)] {
                found.push(*owner as usize);
            }
        }
        let mut searched = 0;
        while let Some(hit) = finder.find(&index.text, searched) {
            let holder = index.triggers.partition_point(|it| it.end as usize <= hit);
            found.push(index.triggers[holder].owner as usize);
            searched = index.triggers[holder].end as usize;
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// Finds any of some words in a text.
pub(crate) enum WordSearch {
    NoWord,
    /// Several times as fast, but only for some dozens of words, and not on every processor.
    FewWords(packed::Searcher),
    ManyWords(AhoCorasick),
}

impl WordSearch {
    fn of(words: &[Vec<u8>]) -> Option<Self> {
        if words.is_empty() {
            return Some(Self::NoWord);
        }
        if let Some(searcher) = packed::Searcher::new(words) {
            return Some(Self::FewWords(searcher));
        }
        let automaton = AhoCorasick::builder().match_kind(MatchKind::LeftmostFirst).build(words);
        automaton.ok().map(Self::ManyWords)
    }

    /// Where the first word in `text` starts, from the offset `from` on.
    fn find(&self, text: &[u8], from: usize) -> Option<usize> {
        let hit = match self {
            Self::NoWord => None,
            Self::FewWords(searcher) => searcher.find_in(text, (from..text.len()).into()),
            Self::ManyWords(automaton) => automaton.find(Input::new(text).range(from..)),
        };
        hit.map(|hit| hit.start())
    }
}

fn mark_parts(word: &[u8], has_mark: &mut [bool]) {
    for part in (1..=MARKED).flat_map(|length| word.windows(length)) {
        has_mark[usize::from(mark(part))] = true;
    }
}

/// The [marks](mark) of the first and the last bytes of `word`.
fn end_marks(word: &[u8]) -> [u16; 2] {
    let marked = word.len().min(MARKED);
    [&word[..marked], &word[word.len() - marked..]].map(mark)
}

/// A small hash of up to [`MARKED`] bytes.
fn mark(bytes: &[u8]) -> u16 {
    let number = bytes.iter().fold(0u32, |number, byte| number << 8 | u32::from(*byte));
    (number.wrapping_mul(0x9E37_79B1) >> u16::BITS) as u16
}

fn push_lower_case(trigger: &str, text: &mut Vec<u8>) {
    for key in trigger.chars() {
        if key.is_ascii() {
            text.push(key.to_ascii_lowercase() as u8);
        } else {
            text.extend_from_slice(fold(key).encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}
