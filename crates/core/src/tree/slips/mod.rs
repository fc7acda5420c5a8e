//! Typing slips: naming them, reading past them, and mending them.
//!
//! No text is parsed here. A [`Language`] cuts a file into pieces, and proposes small edits near a
//! fault, each a [`Guess`]. A *reading* is some guesses after which the piece parses. One that breaks
//! a law is dropped, and the cheapest of the rest is taken as what the author meant. The mended text
//! is then read in place of the file, with every span moved back.

mod choice;
mod foreign;
mod guess;
mod inline;
mod kind;
mod landmarks;
mod language;
pub(crate) mod laws;
mod lines;
mod mending;
mod pasting;
mod quoting;
mod remarks;
mod search;
mod sense;
mod slip;
mod trial;
mod walk;

pub use guess::Guess;
pub use inline::inline_guesses;
pub use kind::{Doubt, GuessKind};
pub use landmarks::{Landmark, inline_landmarks, whole_strings};
pub use language::{Fault, Language, Piece};
pub use lines::{
    after_line, code_end, line_around, line_end_of, lines_from, outside_strings, trimmed,
};
pub use mending::{Mending, QuietSlip};
pub use pasting::{Damage, damage_hint, look_alike, look_alikes_in, pasted_lines};
pub use quoting::{Content, is_curly_quote, lacks_opening_quote, quoted, requote};
pub use remarks::remark;
pub use sense::{Flaw, Sense};
pub use walk::Signs;
