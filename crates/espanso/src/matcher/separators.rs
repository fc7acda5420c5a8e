//! The keys that end a word.

#[derive(Clone)]
pub(crate) struct Separators {
    is_ascii_one: [bool; 128],
    all: Vec<char>,
}

impl Separators {
    pub(crate) fn new(keys: impl IntoIterator<Item = char>) -> Self {
        let all = Vec::from_iter(keys);
        Self {
            is_ascii_one: std::array::from_fn(|code| all.contains(&char::from(code as u8))),
            all,
        }
    }

    #[inline]
    pub(crate) fn has(&self, key: char) -> bool {
        self.is_ascii_one.get(key as usize).copied().unwrap_or_else(|| self.all.contains(&key))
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
