use std::fmt;
use std::path::Path;

use crate::{Diagnostic, Severity};

/// What the user wants done with a rule's findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Drop them.
    Allow,
    /// Show them as warnings.
    Warn,
    /// Show them as errors.
    Deny,
}

type PathTest = Box<dyn Fn(&Path) -> bool + Send + Sync>;

/// The levels that the user chose. The last choice that fits a finding wins.
#[derive(Default)]
pub struct Levels {
    choices: Vec<(String, Level, Option<PathTest>)>,
}

impl Levels {
    /// Sets the level of the rules that `pattern` [names](crate::Rule::is_named_by).
    pub fn set(&mut self, pattern: impl Into<String>, level: Level) {
        self.choices.push((pattern.into(), level, None));
    }

    /// Like [`Levels::set`], for findings whose path passes `applies`.
    pub fn set_where(
        &mut self,
        pattern: impl Into<String>,
        level: Level,
        applies: impl Fn(&Path) -> bool + Send + Sync + 'static,
    ) {
        self.choices.push((pattern.into(), level, Some(Box::new(applies))));
    }

    /// Whether `found` is an error by its rule or by the user's choice, even if it is allowed.
    #[doc(hidden)]
    pub fn could_fail(&self, found: &Diagnostic) -> bool {
        found.is_error() || self.severity_of(found) == Some(Severity::Error)
    }

    /// The severity to show `found` with, or `None` if it is allowed.
    pub fn severity_of(&self, found: &Diagnostic) -> Option<Severity> {
        let chosen = self.choices.iter().rev().find(|(pattern, _, applies)| {
            found.rule.is_named_by(pattern)
                && applies.as_ref().is_none_or(|applies| applies(found.location.path()))
        });
        match chosen.map(|(_, level, _)| level) {
            Some(Level::Allow) => None,
            Some(Level::Warn) => Some(Severity::Warning),
            Some(Level::Deny) => Some(Severity::Error),
            None => (!found.rule.opt_in).then_some(found.severity),
        }
    }
}

impl fmt::Debug for Levels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let choices = self.choices.iter().map(|(pattern, level, _)| (pattern, level));
        f.debug_list().entries(choices).finish()
    }
}
