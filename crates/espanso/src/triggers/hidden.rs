//! Finds hidden triggers in time linear in their total length.
//!
//! Typing is spelled out as bytes, with one mark before each separator and another after it. A
//! trigger that needs a word boundary then simply contains the mark, and "does another trigger
//! complete before the last key?" becomes one search for many strings at once.

use super::dictionary::Dictionary;
use super::trigger::Trigger;

// Neither byte occurs in UTF-8.
const WORD_START: u8 = 0xFE;
const WORD_END: u8 = 0xFF;

fn is_separator(key: char) -> bool {
    matches!(key, ' ' | '\t' | '\r' | '\n' | '\u{C}' | ',' | ';' | ':' | '.' | '?' | '!')
        || matches!(key, '(' | ')' | '{' | '}' | '[' | ']' | '<' | '>' | '\'' | '"')
}

/// Each hidden trigger, with the one that fires while it is typed.
pub(super) fn find<'p>(triggers: &[Trigger<'p>]) -> Vec<(Trigger<'p>, Trigger<'p>)> {
    let [exact, any_case] = [false, true].map(|ignores_case| first_to_fire(triggers, ignores_case));
    let earliest = |(index, hidden): (usize, &Trigger<'p>)| {
        let found = [&exact, &any_case].into_iter().filter_map(|found| *found.get(index)?);
        Some((*hidden, triggers[found.min()?.1]))
    };
    triggers.iter().enumerate().filter_map(earliest).collect()
}

/// For each trigger, the number of keys after which one of those that ignore case (or of those
/// that do not) fires early, and the index of that one. Empty if none ever does.
fn first_to_fire(triggers: &[Trigger<'_>], ignores_case: bool) -> Vec<Option<(usize, usize)>> {
    if triggers.iter().all(|trigger| trigger.owner.propagate_case != ignores_case) {
        return Vec::new();
    }
    let mut spelled = Spelled::default();
    triggers.iter().for_each(|trigger| spelled.push(trigger, ignores_case));

    // A trigger with a byte that is never typed early cannot fire early. In a list of whole words
    // that rules out all of them, and leaves nothing to search for.
    let mut is_typed = [false; 256];
    (0..triggers.len())
        .flat_map(|index| spelled.early(index))
        .for_each(|byte| is_typed[usize::from(*byte)] = true);
    let can_fire = |index: &usize| {
        triggers[*index].owner.propagate_case == ignores_case
            && spelled.whole(*index).iter().all(|byte| is_typed[usize::from(*byte)])
    };
    let candidates = (0..triggers.len()).filter(can_fire);
    let dictionary =
        Dictionary::new(candidates.map(|index| (spelled.whole(index), index)).collect());
    let search = |index| {
        let typed = spelled.early(index);
        dictionary.first_in(typed).map(|(end, other)| (keys_in(&typed[..end]), other))
    };
    (0..triggers.len()).map(search).collect()
}

/// How many keys it takes to produce `bytes`.
fn keys_in(bytes: &[u8]) -> usize {
    let characters =
        bytes.iter().filter(|byte| **byte < WORD_START && **byte & 0xC0 != 0x80).count();
    characters + usize::from(bytes.last() == Some(&WORD_END))
}

/// All triggers as typed, end to end.
#[derive(Default)]
struct Spelled {
    bytes: Vec<u8>,
    /// For each trigger: where it starts, where its last key starts, and where it ends.
    bounds: Vec<[usize; 3]>,
}

impl Spelled {
    fn push(&mut self, trigger: &Trigger<'_>, ignores_case: bool) {
        let start = self.bytes.len();
        let mut last_key = start;
        if trigger.owner.left_word {
            self.bytes.push(WORD_START);
        }
        for key in trigger.text.chars() {
            last_key = self.bytes.len();
            if is_separator(key) {
                self.bytes.extend([WORD_END, key as u8, WORD_START]);
            } else if key.is_ascii() && !ignores_case {
                self.bytes.push(key as u8);
            } else {
                let key = if ignores_case { key.to_lowercase().next().unwrap_or(key) } else { key };
                self.bytes.extend(key.encode_utf8(&mut [0; 4]).bytes());
            }
        }
        if trigger.owner.right_word {
            last_key = self.bytes.len();
            self.bytes.push(WORD_END);
        }
        self.bounds.push([start, last_key, self.bytes.len()]);
    }

    fn whole(&self, index: usize) -> &[u8] {
        let [start, _, end] = self.bounds[index];
        &self.bytes[start..end]
    }

    /// What is typed before the key that completes the trigger.
    fn early(&self, index: usize) -> &[u8] {
        let [start, last_key, _] = self.bounds[index];
        &self.bytes[start..last_key]
    }
}
