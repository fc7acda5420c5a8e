//! The keys that end a word.

#[derive(Clone)]
pub(crate) struct Separators {
    /// A bit for each ASCII key.
    ascii: u128,
    all: Vec<char>,
}

impl Separators {
    pub(crate) fn new(keys: impl IntoIterator<Item = char>) -> Self {
        let all = Vec::from_iter(keys);
        let ascii = all.iter().filter(|key| key.is_ascii());
        Self { ascii: ascii.fold(0, |bits, key| bits | 1 << u32::from(*key)), all }
    }

    pub(crate) fn has(&self, key: char) -> bool {
        if key.is_ascii() { self.ascii >> u32::from(key) & 1 == 1 } else { self.all.contains(&key) }
    }

    /// The one that people would type after a word: a space, unless that is none.
    pub(crate) fn usual(&self) -> Option<char> {
        if self.has(' ') { Some(' ') } else { self.all.first().copied() }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = char> {
        self.all.iter().copied()
    }
}

impl Default for Separators {
    /// Those that Espanso has unless the user sets others.
    fn default() -> Self {
        Self::new(" .,;:?!(){}[]<>'\"\t\r\n\u{C}\u{A0}".chars())
    }
}
