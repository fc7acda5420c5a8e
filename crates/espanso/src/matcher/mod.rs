//! Espanso's two matchers, which say what each key sets off: one for triggers, and one for regexes.
//!
//! `try` types the user's keys into them, and the rule about hidden triggers types each trigger.

mod both;
mod fold;
pub(crate) mod hiding;
mod keyboard;
mod regexes;
mod rows;
mod separators;
mod trigger;

pub(crate) use self::both::{Matcher, Tuning, triggers_of};
pub(crate) use self::fold::fold;
pub(crate) use self::keyboard::{Checkpoint, Hits, Keyboard, RowHit};
pub(crate) use self::separators::Separators;
pub(crate) use self::trigger::{Demands, Trigger};
