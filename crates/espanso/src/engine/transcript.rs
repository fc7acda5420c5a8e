//! What came of typing some keys.

use manifest_core::Location;
use serde::Serialize;

use crate::render::{Caveat, Question, TypingFailure};

/// What came of typing some keys. Typing stops at the first failure, and at a chooser for which the
/// desktop has no [pick](super::Desktop::picks).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Transcript {
    /// The screen after the last key.
    pub text: String,
    /// How many characters of the text stand before the cursor.
    pub cursor: usize,
    /// The config for one program that applies, if it is not the default one.
    pub config: Option<Location>,
    /// The matches that expanded, in order.
    pub expansions: Vec<Fired>,
    /// The lines of the chooser, if one opened.
    pub chooser: Option<Vec<ChooserLine>>,
    /// Why a match failed, or Espanso did not start.
    pub failure: Option<TypingFailure>,
    /// The triggers that are close to the keys and did not fire, the closest first.
    pub misses: Vec<Miss>,
    /// What may come out otherwise on the user's machine.
    pub caveats: Vec<Caveat>,
    /// What the latest expansion needed from the user or their machine.
    pub questions: Vec<Question>,
    /// The keys that came after typing stopped.
    pub untyped: String,
}

/// A match that expanded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fired {
    /// Its trigger or regex, as written.
    pub trigger: String,
    /// Where that is written; `None` for one of Espanso's own, such as `#log#`.
    pub location: Option<Location>,
}

/// One of the matches that the user is asked to choose from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ChooserLine {
    /// Its label, or else its text as written.
    pub text: String,
    /// Where its trigger is written; `None` for one of Espanso's own.
    pub location: Option<Location>,
}

/// A trigger that the user may have meant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Miss {
    /// The trigger or regex, as written.
    pub trigger: String,
    /// Where it is written.
    pub location: Location,
    /// What kept it from firing.
    pub kind: MissKind,
    /// The same in the user's terms, such as "it needs a separator after it".
    pub reason: String,
}

/// What keeps a trigger from firing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MissKind {
    /// Its file has an error, so Espanso skips that.
    BrokenFile,
    /// No config loads its file.
    NotIncluded,
    /// Only the config of another program loads its file.
    OtherProgram,
    /// Espanso drops its match, refuses its regex, or does not read it as a trigger.
    BrokenMatch,
    /// An option of the config stops it.
    SwitchedOff,
    /// Another trigger took its keys.
    Hidden,
    /// It needs a separator before or after it.
    Separator,
    /// Its letter case differs.
    Case,
    /// It has a curly quote or an invisible character.
    Lookalike,
    /// It is one letter away.
    Typo,
}

impl Transcript {
    /// Whether something expanded or a chooser opened, and nothing failed.
    pub fn has_worked(&self) -> bool {
        self.failure.is_none() && (self.chooser.is_some() || !self.expansions.is_empty())
    }
}
