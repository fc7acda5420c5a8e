//! Typing slips: naming them, reading past them, and mending them.
//!
//! No text is parsed here. Near the place where the real parser stops, a [`Language`] proposes small
//! edits, each a [`Guess`]. The one after which that parser reads furthest, and the format's keys
//! make most sense, is taken as what the author meant. The mended text is then read in place of the
//! file, with every span moved back.

mod foreign;
mod guess;
mod inline;
mod language;
mod lines;
mod mending;
mod pasting;
mod quoting;
mod remarks;
mod search;
mod sense;
mod trial;

pub use guess::{Guess, Odds};
pub use inline::inline_guesses;
pub use language::{Fault, Language, Piece, Sense};
pub use lines::{
    after_line, code_end, line_around, line_end_of, lines_from, outside_strings, trimmed,
};
pub use mending::Mending;
pub use pasting::{damage_hint, look_alike, look_alikes_in, pasted_lines};
pub use quoting::{is_curly_quote, lacks_opening_quote, quoted, requote};
pub use remarks::remark;
pub use sense::sense_of;
