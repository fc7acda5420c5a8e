//! What an editor can tell of a match file, also while it does not parse.

mod document;
mod meaning;
mod names;
mod neighbours;
mod outline;
mod sites;
mod uses;
mod visible;

use manifest_core::editing::{Draft, Gloss, LocalTime, Names, Uses};

pub(crate) use self::document::document_of;
pub(crate) use self::names::{complete, definition};
pub(crate) use self::outline::{outline, triggers};
use crate::render::reference::is_word_character;

/// Espanso's variables, and its triggers.
pub(crate) struct Variables;

impl Names for Variables {
    fn meaning(&self, draft: &Draft<'_>, offset: usize, time: Option<LocalTime>) -> Option<Gloss> {
        meaning::at(draft, offset, time)
    }

    fn uses(&self, draft: &Draft<'_>, offset: usize) -> Option<Uses> {
        uses::at(draft, offset)
    }

    fn is_name(&self, text: &str) -> bool {
        !text.is_empty() && text.chars().all(is_word_character)
    }
}
