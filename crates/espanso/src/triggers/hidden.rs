//! Finds hidden triggers in time linear in their total length.
//!
//! Typing is spelled out as bytes, with one mark before each separator and another after it. A
//! trigger that needs a word boundary then simply contains the mark, and "does another trigger
//! complete before the last key?" becomes one search for many strings at once.

use memchr::memmem;

use super::dictionary::Dictionary;
use super::trigger::Trigger;
use crate::sieve::lower_case;

// Neither byte occurs in UTF-8.
const WORD_START: u8 = 0xFE;
const WORD_END: u8 = 0xFF;

/// The keys that end a word.
pub(crate) struct Separators {
    ascii: [bool; 128],
    others: Vec<char>,
}

impl Separators {
    pub(crate) fn new(keys: impl IntoIterator<Item = char>) -> Self {
        let (own, others): (Vec<_>, _) = keys.into_iter().partition(char::is_ascii);
        let mut ascii = [false; 128];
        own.into_iter().for_each(|key| ascii[key as usize] = true);
        Self { ascii, others }
    }

    /// Those that Espanso has unless the user sets others.
    pub(crate) fn standard() -> Self {
        Self::new(" \t\r\n\u{C},;:.?!(){}[]<>'\"".chars())
    }

    fn has(&self, key: char) -> bool {
        self.ascii.get(key as usize).copied().unwrap_or_else(|| self.others.contains(&key))
    }
}

/// Each of `typed` that one of `firing` hides, with that one, unless both insert the same.
pub(crate) fn find<'p>(
    typed: &[Trigger<'p>],
    firing: &[Trigger<'p>],
    separators: &Separators,
) -> Vec<(Trigger<'p>, Trigger<'p>)> {
    let exact = first_to_fire(typed, firing, separators, false);
    let any_case = first_to_fire(typed, firing, separators, true);
    let earliest = |(index, hidden): (usize, &Trigger<'p>)| {
        let found = [&exact, &any_case].into_iter().filter_map(|found| *found.get(index)?);
        Some((*hidden, firing[found.min()?.1])).filter(|(_, first)| first.output != hidden.output)
    };
    typed.iter().enumerate().filter_map(earliest).collect()
}

/// Whether `short` would hide `long` even with `word: true`.
pub(crate) fn hides_as_a_word(
    short: Trigger<'_>,
    long: Trigger<'_>,
    separators: &Separators,
) -> bool {
    let pair = Spelled::pair(short, [true; 2], long, separators);
    memmem::find(pair.early(1), pair.whole(0)).is_some()
}

/// Whether `short` hides `long` wherever that may fire, and not only where a word starts.
pub(super) fn hides_inside_words(
    short: Trigger<'_>,
    long: Trigger<'_>,
    separators: &Separators,
) -> bool {
    let pair = Spelled::pair(short, word_options(&short), long, separators);
    long.owner.left_word || memmem::find(&pair.early(1)[1..], pair.whole(0)).is_some()
}

fn word_options(trigger: &Trigger<'_>) -> [bool; 2] {
    [trigger.owner.left_word, trigger.owner.right_word]
}

/// For each of `typed`, the number of keys after which one of `firing` that ignores case (or one that
/// does not) fires early, and the index of that one. Empty if none ever does.
fn first_to_fire(
    typed: &[Trigger<'_>],
    firing: &[Trigger<'_>],
    separators: &Separators,
    ignores_case: bool,
) -> Vec<Option<(usize, usize)>> {
    let is_chosen = |index: &usize| firing[*index].owner.propagate_case == ignores_case;
    let chosen = Vec::from_iter((0..firing.len()).filter(is_chosen));
    if chosen.is_empty() {
        return Vec::new();
    }
    let long = Spelled::of(typed.iter(), separators, ignores_case);
    let others = (!std::ptr::eq(typed, firing))
        .then(|| Spelled::of(chosen.iter().map(|index| &firing[*index]), separators, ignores_case));
    let short = |(rank, &index): (usize, &usize)| {
        (others.as_ref().map_or_else(|| long.whole(index), |others| others.whole(rank)), index)
    };

    // A trigger with a byte that is never typed early cannot fire early. In a list of whole words
    // that rules out all of them, and leaves nothing to search for.
    let mut is_typed = [false; 256];
    (0..typed.len())
        .flat_map(|index| long.early(index))
        .for_each(|byte| is_typed[usize::from(*byte)] = true);
    let can_fire = |(word, _): &(&[u8], _)| word.iter().all(|byte| is_typed[usize::from(*byte)]);
    let words = Vec::from_iter(chosen.iter().enumerate().map(short).filter(can_fire));
    if words.is_empty() {
        return Vec::new();
    }
    let dictionary = Dictionary::new(words);
    let search = |index| {
        let early = long.early(index);
        dictionary.first_in(early).map(|(end, other)| (keys_in(&early[..end]), other))
    };
    (0..typed.len()).map(search).collect()
}

/// How many keys it takes to produce `bytes`.
fn keys_in(bytes: &[u8]) -> usize {
    let characters =
        bytes.iter().filter(|byte| **byte < WORD_START && **byte & 0xC0 != 0x80).count();
    characters + usize::from(bytes.last() == Some(&WORD_END))
}

/// All triggers as typed, end to end.
struct Spelled<'s> {
    separators: &'s Separators,
    ignores_case: bool,
    bytes: Vec<u8>,
    bounds: Vec<Bounds>,
}

#[derive(Clone, Copy)]
struct Bounds {
    /// The start of a word, which is where people type a trigger.
    start: usize,
    needs_word_start: bool,
    last_key: usize,
    end: usize,
}

impl<'s> Spelled<'s> {
    fn new(separators: &'s Separators, ignores_case: bool) -> Self {
        Self { separators, ignores_case, bytes: Vec::new(), bounds: Vec::new() }
    }

    fn of<'t>(
        triggers: impl ExactSizeIterator<Item = &'t Trigger<'t>>,
        separators: &'s Separators,
        ignores_case: bool,
    ) -> Self {
        let mut spelled = Self::new(separators, ignores_case);
        spelled.bounds.reserve(triggers.len());
        triggers.for_each(|trigger| spelled.push(trigger.text, word_options(trigger)));
        spelled
    }

    fn pair(
        short: Trigger<'_>,
        options: [bool; 2],
        long: Trigger<'_>,
        separators: &'s Separators,
    ) -> Self {
        let mut pair = Self::new(separators, short.owner.propagate_case);
        pair.push(short.text, options);
        pair.push(long.text, word_options(&long));
        pair
    }

    fn push(&mut self, trigger: &str, [left_word, right_word]: [bool; 2]) {
        let start = self.bytes.len();
        self.bytes.push(WORD_START);
        let mut last_key = start + 1;
        for key in trigger.chars() {
            last_key = self.bytes.len();
            let is_separator = self.separators.has(key);
            if is_separator {
                self.bytes.push(WORD_END);
            }
            if key.is_ascii() {
                self.bytes
                    .push(if self.ignores_case { key.to_ascii_lowercase() } else { key } as u8);
            } else {
                let key = if self.ignores_case { lower_case(key) } else { key };
                self.bytes.extend_from_slice(key.encode_utf8(&mut [0; 4]).as_bytes());
            }
            if is_separator {
                self.bytes.push(WORD_START);
            }
        }
        if right_word {
            last_key = self.bytes.len();
            self.bytes.push(WORD_END);
        }
        self.bounds.push(Bounds {
            start,
            needs_word_start: left_word,
            last_key,
            end: self.bytes.len(),
        });
    }

    /// What makes the trigger fire.
    fn whole(&self, index: usize) -> &[u8] {
        let Bounds { start, needs_word_start, end, .. } = self.bounds[index];
        &self.bytes[start + usize::from(!needs_word_start)..end]
    }

    /// What is typed before the key that completes the trigger.
    fn early(&self, index: usize) -> &[u8] {
        let Bounds { start, last_key, .. } = self.bounds[index];
        &self.bytes[start..last_key]
    }
}
