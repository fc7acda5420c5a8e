use std::fmt;

use serde::Serialize;

use crate::Skipped;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The specification forbids it, or the real tool fails on it.
    Error,
    /// Probably a mistake.
    Warning,
    /// Worth knowing; never fails a run.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// One kind of fault. `manifest explain`, SARIF and the rule pages all come from this declaration.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The stable name, such as `foton/invalid-version`.
    pub code: &'static str,
    /// The usual severity. A single finding can differ, where `why` says so.
    pub severity: Severity,
    /// Whether the rule is silent until the user turns it on.
    pub opt_in: bool,
    /// Whether the rule runs only when the user supplies something, such as downloads.
    pub conditional: bool,
    /// What is wrong, in one sentence.
    pub summary: &'static str,
    /// What happens if it stays that way.
    pub why: &'static str,
    /// Text that raises the rule and text that does not, where one file can show it.
    pub example: Option<Example>,
    pub(crate) is_syntax: bool,
    pub(crate) judges_change: bool,
    pub(crate) yields_to_errors: bool,
    pub(crate) has_sure_fixes: bool,
    pub(crate) counted_as: Option<&'static Skipped>,
}

/// Two versions of one file: with the fault, and without. Each may be only part of a valid file.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// The file's path inside the package that `manifest init` writes.
    pub file: &'static str,
    /// Raises the rule.
    pub bad: &'static str,
    /// Does not raise it.
    pub good: &'static str,
}

impl Rule {
    const fn new(severity: Severity, code: &'static str, summary: &'static str) -> Self {
        Self {
            code,
            severity,
            opt_in: false,
            conditional: false,
            summary,
            why: "",
            example: None,
            is_syntax: false,
            judges_change: false,
            yields_to_errors: false,
            has_sure_fixes: false,
            counted_as: None,
        }
    }

    /// Declares a rule whose findings are errors.
    pub const fn error(code: &'static str, summary: &'static str) -> Self {
        Self::new(Severity::Error, code, summary)
    }

    /// Declares a rule whose findings are warnings.
    pub const fn warning(code: &'static str, summary: &'static str) -> Self {
        Self::new(Severity::Warning, code, summary)
    }

    /// Declares a rule whose findings are notes.
    pub const fn note(code: &'static str, summary: &'static str) -> Self {
        Self::new(Severity::Note, code, summary)
    }

    /// Says why the rule matters.
    pub const fn why(mut self, why: &'static str) -> Self {
        self.why = why;
        self
    }

    /// Shows the fault and its cure in `file`.
    pub const fn example(
        mut self,
        file: &'static str,
        bad: &'static str,
        good: &'static str,
    ) -> Self {
        self.example = Some(Example { file, bad, good });
        self
    }

    /// Keeps the rule silent until the user turns it on.
    pub const fn opt_in(mut self) -> Self {
        self.opt_in = true;
        self
    }

    /// Has the summary count what an opt-in rule finds, until the user gives the rule a level.
    pub const fn counted_as(mut self, kind: &'static Skipped) -> Self {
        self.counted_as = Some(kind);
        self
    }

    /// Marks a rule that does not run every time, so a comment that allows it may lie idle.
    pub const fn conditional(mut self) -> Self {
        self.conditional = true;
        self
    }

    /// Marks a release rule, which compares two states. Whoever makes a change also writes its
    /// comments and settings, so neither of those can silence it.
    pub const fn judges_change(mut self) -> Self {
        self.judges_change = true;
        self.conditional()
    }

    /// Marks a rule about syntax. Errors that show once such a fault is mended were hidden by it, so
    /// they do not count against the fix.
    pub const fn syntax(mut self) -> Self {
        self.is_syntax = true;
        self
    }

    /// Drops a warning or note of this rule where an error has exactly the same place, so that one
    /// cause gives one finding.
    pub const fn yields_to_errors(mut self) -> Self {
        self.yields_to_errors = true;
        self
    }

    /// Marks a rule whose fixes are many, and cannot bring an error. A check offers them without
    /// reading the package again; fixing still tries them first.
    pub const fn sure_fixes(mut self) -> Self {
        self.has_sure_fixes = true;
        self
    }

    /// The format that the rule belongs to, or `manifest`.
    pub fn group(&self) -> &'static str {
        // Only typy's specification has codes of its own.
        self.code.split_once('/').map_or("typy", |(group, _)| group)
    }

    /// The default level in a word: `error`, `warning`, `note`, or `allow` if the rule is opt-in.
    pub fn level(&self) -> String {
        if self.opt_in { "allow".to_owned() } else { self.severity.to_string() }
    }

    /// Whether `pattern`, a code that may end in `*`, names this rule.
    pub fn is_named_by(&self, pattern: &str) -> bool {
        match pattern.strip_suffix('*') {
            Some(prefix) => {
                self.code.starts_with(prefix) || prefix.strip_suffix('/') == Some(self.group())
            }
            None => self.code == pattern,
        }
    }
}

/// Declares rules as statics, and `RULES` as the list of them, so that none can be left out.
///
/// ```
/// manifest_core::declare_rules! {
///     EMPTY = Rule::warning("demo/empty", "The file is empty.").why("It does nothing.");
/// }
/// assert_eq!(RULES, [&EMPTY]);
/// ```
#[macro_export]
macro_rules! declare_rules {
    ($($name:ident = $rule:expr;)+) => {
        $(pub(crate) static $name: $crate::Rule = { use $crate::Rule; $rule };)+
        pub(crate) static RULES: &[&$crate::Rule] = &[$(&$name),+];
    };
}
