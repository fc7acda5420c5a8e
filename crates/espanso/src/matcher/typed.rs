//! The keys that the matchers have been given.

use std::ops::Range;

/// A key as `propagate_case` compares it. So `ς` is `σ`, but `İ` and `ı` are not `i`.
pub(crate) fn fold(key: char) -> char {
    if key.is_ascii() || key == 'ı' {
        return key.to_ascii_lowercase();
    }
    let upper = only(key.to_uppercase()).unwrap_or(key);
    only(upper.to_lowercase()).unwrap_or(key)
}

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if characters.len() == 1 { characters.next() } else { None }
}

#[derive(Clone, Copy)]
pub(super) struct Keystroke {
    pub(super) typed: char,
    pub(super) folded: char,
    pub(super) is_separator: bool,
    /// Its offsets in the text as typed, and in the folded text.
    starts: [usize; 2],
}

/// Keys in order. Any run of them can be had as text, without a copy.
#[derive(Default)]
pub(super) struct Typed {
    pub(super) keys: Vec<Keystroke>,
    /// As typed, and folded.
    texts: [String; 2],
}

impl Typed {
    pub(super) fn push(&mut self, typed: char, is_separator: bool) {
        let (folded, [exact, any_case]) = (fold(typed), &mut self.texts);
        self.keys.push(Keystroke {
            typed,
            folded,
            is_separator,
            starts: [exact.len(), any_case.len()],
        });
        exact.push(typed);
        any_case.push(folded);
    }

    pub(super) fn truncate(&mut self, length: usize) {
        if let Some(first_gone) = self.keys.get(length) {
            for (text, end) in self.texts.iter_mut().zip(first_gone.starts) {
                text.truncate(end);
            }
            self.keys.truncate(length);
        }
    }

    pub(super) fn exact(&self, keys: Range<usize>) -> &str {
        self.slice(0, keys)
    }

    pub(super) fn folded(&self, keys: Range<usize>) -> &str {
        self.slice(1, keys)
    }

    fn slice(&self, which: usize, keys: Range<usize>) -> &str {
        let text = &self.texts[which];
        let offset =
            |index: usize| self.keys.get(index).map_or(text.len(), |key| key.starts[which]);
        &text[offset(keys.start)..offset(keys.end)]
    }
}
