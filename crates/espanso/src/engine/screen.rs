//! The text field that is typed into.

use unicode_segmentation::UnicodeSegmentation;

use crate::render::CURSOR_HINT;

#[derive(Default)]
pub(super) struct Screen {
    /// The text before the cursor.
    before: String,
    /// The text after it, in pieces, the nearest last.
    after: Vec<String>,
    /// How many bytes were ever inserted.
    pub(super) written: usize,
}

impl Screen {
    pub(super) fn insert(&mut self, text: &str) {
        self.before += text;
        self.written += text.len();
    }

    /// Presses Backspace so many times.
    pub(super) fn erase(&mut self, characters: usize) {
        for _ in 0..characters {
            self.before.pop();
        }
    }

    /// Inserts an expansion without its cursor hints. Espanso then presses Left once for each grapheme
    /// after the first hint, and it counts the later hints too.
    pub(super) fn insert_with_hints(&mut self, text: &str) {
        self.insert(&text.replace(CURSOR_HINT, ""));
        let Some((_, rest)) = text.split_once(CURSOR_HINT) else { return };
        let passed = self.before.grapheme_indices(true).rev().take(rest.graphemes(true).count());
        if let Some((cursor, _)) = passed.last() {
            self.after.push(self.before.split_off(cursor));
        }
    }

    /// The text, and how many of its characters stand before the cursor.
    pub(super) fn finish(mut self) -> (String, usize) {
        let cursor = self.before.chars().count();
        self.before.extend(self.after.into_iter().rev());
        (self.before, cursor)
    }
}
