//! What a text that parses amounts to: what works in it, and what is amiss.

use super::guess::Guess;
use super::kind::{FLAW, GuessKind, IGNORED_KEY};
use crate::Span;
use crate::fix::Moves;

/// One tree, as its tool reads it.
#[derive(Clone, Debug, Default)]
pub struct Sense {
    /// What is surely amiss.
    pub flaws: Vec<Flaw>,
    /// How many keys the tool passes over, which may well be the author's own.
    pub(super) ignored_keys: usize,
    /// Every key and every item that is a scalar.
    pub(super) parts: Vec<Part>,
    /// The values that have the wrong type.
    pub(super) misfits: Vec<Span>,
    /// Equal for two texts with the same values.
    pub(super) values: u64,
}

/// Something in a tree that nobody would write on purpose.
#[derive(Clone, Debug)]
pub struct Flaw {
    /// Where it is.
    pub offset: usize,
    /// Whether it is that a table lacks a key.
    pub(super) is_lack: bool,
    /// The guesses that its own text suggests, such as straight quotes for curly ones.
    pub(super) signs: Vec<Guess>,
}

/// A key with its value, or an item of a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub(super) key: Option<Span>,
    pub(super) value: Span,
    /// A hash of the value, if that is a scalar and not empty.
    pub(super) scalar: Option<u64>,
    pub(super) standing: Standing,
    /// Whether its key means something where it stands, whatever its value.
    pub(super) is_in_place: bool,
    /// What it belongs to: the first key of its item, or else the key above it. For a hidden part,
    /// the key that hides it.
    pub(super) owner: Option<Span>,
}

/// How much use the tool has for a part, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// It lies below a key of the author's own.
    Hidden,
    /// Its key is unknown, misspelt or repeated, or its value has the wrong type.
    Ignored,
    /// The tool reads it, but drops the item that holds it.
    Read,
    Works,
}

impl Sense {
    /// What a reading pays for leaving the tree like this.
    pub(super) fn cost(&self) -> usize {
        FLAW * self.flaws.len() + IGNORED_KEY * self.ignored_keys
    }

    /// The parts of a text that was edited, with the spans that they had before.
    pub(super) fn parts_before(&self, moves: &Moves) -> Vec<Part> {
        let old = |span| moves.old_span(span);
        let moved = |part: &Part| Part {
            key: part.key.map(old),
            value: old(part.value),
            owner: part.owner.map(old),
            ..*part
        };
        self.parts.iter().map(moved).collect()
    }

    /// How many parts work.
    pub(super) fn working(&self) -> usize {
        self.parts.iter().filter(|part| part.standing == Standing::Works).count()
    }
}

impl Flaw {
    /// A slip that the text itself shows, with its readings. `None` if there are none.
    pub fn signed(mut readings: Vec<Guess>) -> Option<Self> {
        let offset = readings.first()?.span.start();
        for guess in &mut readings {
            guess.has_sign = true;
        }
        Some(Self { offset, is_lack: false, signs: readings })
    }

    /// The guess that names it, unless the format's own rules do. They name a misspelt key.
    pub(super) fn slip(&self) -> Option<&Guess> {
        self.signs.first().filter(|guess| guess.kind != GuessKind::Respell)
    }

    /// Whether only the mender names it.
    pub fn is_slip(&self) -> bool {
        self.slip().is_some()
    }
}

impl Part {
    /// Where it starts: its key, or else itself.
    pub(super) fn head(&self) -> Span {
        self.key.unwrap_or(self.value)
    }
}
