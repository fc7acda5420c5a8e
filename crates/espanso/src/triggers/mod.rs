//! Triggers that do not fire, and matches that are written twice.

mod cure;
mod hidden;
pub(crate) mod repeats;
mod room;

use manifest_core::{Report, Rule};

pub(crate) use self::hidden::Company;
use crate::matcher::{Matcher, Trigger, Tuning, triggers_of};
use crate::pool::LoadedFile;

pub(crate) fn rules() -> Vec<&'static Rule> {
    [hidden::RULES, repeats::RULES].concat()
}

/// Checks the triggers of one package, or of one file.
pub(crate) fn check_alone<'p>(files: impl Iterator<Item = &'p LoadedFile>, report: &mut Report) {
    let (mut triggers, tuning) = (Vec::new(), Tuning::default());
    for file in files {
        triggers.reserve(file.content.matches.len());
        triggers.extend(triggers_of(&file.source, &file.content.matches));
    }
    triggers.extend(Trigger::built_in());
    let matcher = Matcher::new(triggers, &tuning);
    let company =
        Company { together: &|_, _| true, loads_with: &|_, _| true, package_of: &|_| None };
    check_firing(&matcher, company, report);
    // Another package may link to one of these files and lack the rest, so no file surely loads with another.
    repeats::check(&repeats::suspects(&matcher), &|_, _| false, report);
}

/// Checks that each trigger and regex can fire.
pub(crate) fn check_firing(matcher: &Matcher<'_>, company: Company<'_>, report: &mut Report) {
    room::check(matcher, company, report);
    hidden::check(matcher, company, report);
}
