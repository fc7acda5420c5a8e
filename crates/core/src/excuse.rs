//! What a change does to the check that judges it.

use crate::Location;

/// A comment or a setting that a change brings in, and that makes the check milder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Excuse {
    /// How it does that.
    pub means: Means,
    /// The code of a rule, which may end in `*`; or the glob or the setting.
    pub subject: String,
    /// Where it is written.
    pub place: Location,
}

impl Excuse {
    /// An excuse for `subject`, written at `place`.
    pub fn new(means: Means, subject: impl Into<String>, place: Location) -> Self {
        Self { means, subject: subject.into(), place }
    }
}

/// How an [`Excuse`] makes a check milder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Means {
    /// An `allow` comment silences a rule.
    Comment,
    /// The settings allow a rule.
    Allow,
    /// The settings give a rule a lower level than it had.
    Lower,
    /// The settings exclude more packages.
    Exclude,
    /// Another setting asks less than it did.
    Setting,
}
