//! Why a match gives no text, and what the model cannot tell.

use manifest_core::Location;
use serde::Serialize;

/// Why Espanso fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TypingFailure {
    /// What kind of thing went wrong.
    pub kind: FailureKind,
    /// What went wrong, in the user's terms.
    pub message: String,
    /// The text at fault.
    pub location: Location,
}

/// The ways in which Espanso fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FailureKind {
    /// A name has no value.
    UndefinedVariable,
    /// A variable of type `match` names no match.
    UndefinedTrigger,
    /// Variables wait for each other.
    Cycle,
    /// A variable lacks a parameter, or has a wrong one.
    InvalidParams,
    /// Espanso stops. A text that grows past the model's limits counts as this too.
    Crash,
    /// Espanso stops before any key is typed.
    DoesNotStart,
}

/// Something that may come out otherwise on the user's machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Caveat {
    /// What was not modelled.
    pub message: String,
    /// What it is about, if that is written in a file.
    pub location: Option<Location>,
}

impl FailureKind {
    pub(crate) fn at(self, location: Location, message: impl Into<String>) -> TypingFailure {
        TypingFailure { kind: self, message: message.into(), location }
    }
}

impl Caveat {
    pub(crate) fn new(location: impl Into<Option<Location>>, message: impl Into<String>) -> Self {
        Self { message: message.into(), location: location.into() }
    }
}
