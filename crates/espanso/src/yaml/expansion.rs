//! How much aliases add to the text that is written.

use manifest_core::files::TEXT_LIMIT;

const MOST_VALUES: usize = 1_000_000;

/// The values that aliases repeat, and the bytes of text in those.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Expansion {
    pub(super) values: usize,
    pub(super) bytes: usize,
}

impl Expansion {
    /// Stands for a file that was given up at the limit.
    pub(super) const TOO_LARGE: Self = Self { values: MOST_VALUES + 1, bytes: 0 };

    /// The limit, as a message names it.
    pub(crate) fn limit() -> String {
        format!("the limit of {MOST_VALUES} values or 64 MiB of text")
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            values: self.values.saturating_add(other.values),
            bytes: self.bytes.saturating_add(other.bytes),
        }
    }

    pub(crate) fn is_within_limit(self) -> bool {
        self.values <= MOST_VALUES && self.bytes as u64 <= TEXT_LIMIT
    }

    /// About how long the text would be that says the same without aliases.
    pub(crate) fn size(self) -> usize {
        self.bytes + 16 * self.values
    }
}
