use std::fmt;
use std::path::Path;
use std::sync::Arc;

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

/// One choice of the user's. It gives a level to the findings that it is about.
type LevelChoice = Arc<dyn Fn(&Diagnostic) -> Option<Level> + Send + Sync>;

/// The levels that the user chose. The last choice that fits a finding wins.
#[derive(Clone, Default)]
pub struct Levels {
    choices: Vec<LevelChoice>,
    /// The levels before a change edited them. A release rule is never milder than it was there.
    earlier: Option<Arc<Levels>>,
}

impl Levels {
    /// Sets the level of the rules that `pattern` [names](crate::Rule::is_named_by).
    pub fn set(&mut self, pattern: impl Into<String>, level: Level) {
        self.set_where(pattern, level, |_| true);
    }

    /// Like [`Levels::set`], for findings whose path passes `applies`.
    pub fn set_where(
        &mut self,
        pattern: impl Into<String>,
        level: Level,
        applies: impl Fn(&Path) -> bool + Send + Sync + 'static,
    ) {
        let pattern = pattern.into();
        self.set_by(move |found| {
            (found.rule.is_named_by(&pattern) && applies(found.location.path())).then_some(level)
        });
    }

    /// Sets the level of each finding for which `choose` gives one.
    #[doc(hidden)]
    pub fn set_by(
        &mut self,
        choose: impl Fn(&Diagnostic) -> Option<Level> + Send + Sync + 'static,
    ) {
        self.choices.push(Arc::new(choose));
    }

    /// These levels, for a change that turned a settings file's levels from `old` into `new`. What was
    /// chosen on top of the file, as by a flag, holds on both sides.
    #[doc(hidden)]
    pub fn after_edit(&self, old: &Self, new: &Self) -> Self {
        let is_from_file = |(own, other): &(&LevelChoice, &LevelChoice)| Arc::ptr_eq(own, other);
        let from_file = self.choices.iter().zip(&new.choices).take_while(is_from_file).count();
        let choices = [&old.choices, &self.choices[from_file..]].concat();
        Self { earlier: Some(Arc::new(Self { choices, earlier: None })), ..self.clone() }
    }

    /// Whether `found` is an error by its rule or by the user's choice, even if it is allowed.
    #[doc(hidden)]
    pub fn could_fail(&self, found: &Diagnostic) -> bool {
        found.is_error() || self.severity_of(found) == Some(Severity::Error)
    }

    /// The level that the user gave `found`, if any.
    pub(crate) fn chosen_for(&self, found: &Diagnostic) -> Option<Level> {
        self.choices.iter().rev().find_map(|choose| choose(found))
    }

    /// The severity to show `found` with, or `None` if it is allowed.
    pub fn severity_of(&self, found: &Diagnostic) -> Option<Severity> {
        let own = match self.chosen_for(found) {
            Some(Level::Allow) => None,
            Some(Level::Warn) => Some(Severity::Warning),
            Some(Level::Deny) => Some(Severity::Error),
            None => (!found.rule.opt_in).then_some(found.severity),
        };
        match &self.earlier {
            Some(earlier) if found.rule.judges_change => {
                own.into_iter().chain(earlier.severity_of(found)).min()
            }
            _ => own,
        }
    }
}

impl fmt::Debug for Levels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Levels").field("choices", &self.choices.len()).finish()
    }
}
