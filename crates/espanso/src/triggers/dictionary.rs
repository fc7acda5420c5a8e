//! Finds the first of many byte strings to end in a text, in time linear in the text.

use aho_corasick::{AhoCorasick, AhoCorasickKind, Input, MatchKind};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Words shorter than this are looked up by hash, which costs far less than building an automaton.
/// Only for longer ones would trying each start and length be quadratic.
const LONG: usize = 32;

/// Words, each with a number. Of equal words the first counts.
pub(super) struct Dictionary<'w> {
    numbers: FxHashMap<&'w [u8], usize>,
    /// For each byte, a bit for the length of every short word that starts with it.
    lengths_by_first: [u32; 256],
    /// The same, by the last byte.
    lengths_by_last: [u32; 256],
    long: Option<AhoCorasick>,
}

impl<'w> Dictionary<'w> {
    pub(super) fn new(words: Vec<(&'w [u8], usize)>) -> Self {
        let mut numbers = FxHashMap::with_capacity_and_hasher(words.len(), FxBuildHasher);
        let (mut lengths_by_first, mut lengths_by_last) = ([0; 256], [0; 256]);
        let mut long = Vec::new();
        for (word, number) in words {
            let is_new = *numbers.entry(word).or_insert(number) == number;
            match (word.first(), word.last()) {
                (Some(first), Some(last)) if word.len() < LONG => {
                    lengths_by_first[usize::from(*first)] |= 1 << word.len();
                    lengths_by_last[usize::from(*last)] |= 1 << word.len();
                }
                _ => long.extend(is_new.then_some(word)),
            }
        }
        // Shortest first, so that the automaton can leave out every word that extends another.
        long.sort_by_key(|word| word.len());
        let mut builder = AhoCorasick::builder();
        builder
            .kind(Some(AhoCorasickKind::NoncontiguousNFA))
            .match_kind(MatchKind::LeftmostFirst)
            .prefilter(false);
        // Building fails only past 2³¹ states, which the limit on a file's size rules out.
        let long =
            Some(long).filter(|long| !long.is_empty()).and_then(|long| builder.build(long).ok());
        Self { numbers, lengths_by_first, lengths_by_last, long }
    }

    /// Where the first word to end in `text` ends, and its number.
    pub(super) fn first_in(&self, text: &[u8]) -> Option<(usize, usize)> {
        let long = if text.len() >= LONG { self.long.as_ref() } else { None };
        let long = long.and_then(|automaton| automaton.find(Input::new(text).earliest(true)));
        let mut first =
            long.and_then(|found| Some((found.end(), *self.numbers.get(&text[found.range()])?)));
        for (start, byte) in text.iter().enumerate() {
            let mut lengths = self.lengths_by_first[usize::from(*byte)];
            while lengths != 0 {
                let length = lengths.trailing_zeros();
                let end = start + length as usize;
                if end > first.map_or(text.len(), |(end, _)| end - 1) {
                    break;
                }
                if self.lengths_by_last[usize::from(text[end - 1])] & (1 << length) != 0 {
                    first =
                        self.numbers.get(&text[start..end]).map(|number| (end, *number)).or(first);
                }
                lengths &= lengths - 1;
            }
        }
        first
    }
}
