//! What Espanso gets from the machine that it runs on.

use std::time::SystemTime;

/// All that typing depends on, beside the user's files. What is left out is never guessed: a filter
/// on it fails, and a variable shows as a placeholder such as `«shell: host»`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Desktop {
    /// The system, as [`std::env::consts::OS`] names it.
    pub system: Option<String>,
    /// The program that is typed in. Both `filter_exec` and `filter_class` are tried on it.
    pub app: Option<String>,
    /// The title of its window.
    pub title: Option<String>,
    /// Values by name, for commands, scripts, the clipboard, choices and dates. A field of a form is
    /// `field` or `form.field`. Of two with one name, the last counts.
    pub values: Vec<(String, String)>,
    /// The time, for dates.
    pub clock: Option<Clock>,
    /// The line that the user picks in each chooser that opens, counted from 0.
    pub picks: Vec<usize>,
    /// Whether the caller shows the [questions](super::Question) itself. Each expansion then takes
    /// only the answers to its own, a field without one has its `default`, and no caveat speaks of
    /// the command's `--set`.
    pub shows_questions: bool,
}

/// The time, and the zone that it is shown in.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub(super) now: SystemTime,
    pub(super) zone: fn(i64) -> i32,
}

impl Clock {
    /// `zone` is given a moment in seconds since 1970, and says how many seconds the local time is
    /// then ahead of UTC.
    pub fn new(now: SystemTime, zone: fn(i64) -> i32) -> Self {
        Self { now, zone }
    }
}
