//! Triggers that can never fire, and matches that are written twice.

mod dictionary;
pub(crate) mod hidden;
pub(crate) mod repeats;
mod trigger;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use manifest_core::words::quote;
use manifest_core::{Report, Rule, Source, declare_rules};

use rustc_hash::FxHashSet;

use self::hidden::Separators;
pub(crate) use self::trigger::Trigger;
use crate::pool::Pool;
use crate::{Cause, Match};

declare_rules! {
HIDDEN_TRIGGER = Rule::warning("espanso/hidden-trigger", "A trigger can never be typed, because another fires first.")
    .why("Espanso expands a trigger on the key that completes it, even at the start or in the middle \
          of a longer one. Nothing is said if both insert the same.")
    .example(
        "package.yml",
        "matches:\n  - {trigger: \":mail\", replace: home@example.com}\n  - {trigger: \":mail2\", replace: work@example.com}",
        "matches:\n  - {trigger: \":mail1\", replace: home@example.com}\n  - {trigger: \":mail2\", replace: work@example.com}",
    );
}

/// A hash of what a match inserts. It is taken once, as a long text can have many triggers.
fn output(one: &Match) -> u64 {
    let effect = one.effect.as_ref().map(|effect| (effect.kind, effect.text.as_str()));
    // Serializing the variables leaves out their spans.
    let variables = (!one.vars.is_empty()).then(|| serde_json::to_string(&one.vars).ok());
    BuildHasherDefault::<DefaultHasher>::default().hash_one((effect, variables))
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, repeats::RULES].concat()
}

/// Checks one package's triggers.
pub(crate) fn check(pool: &Pool<'_>, report: &mut Report) {
    let mut causes = Causes::default();
    for file in &pool.files {
        causes.add(&file.source, &file.content.matches);
    }
    let Causes { triggers, regexes } = causes;
    let separators = Separators::standard();
    report_hidden(hidden::find(&triggers, &triggers, &separators), &separators, report);
    // Another package may link to one of these files and lack the rest, so no file surely loads with another.
    repeats::check(&triggers, &|_, _| false, report);
    repeats::check(&regexes, &|_, _| false, report);
}

/// The triggers and the regexes of some matches.
#[derive(Default)]
pub(crate) struct Causes<'p> {
    pub(crate) triggers: Vec<Trigger<'p>>,
    pub(crate) regexes: Vec<Trigger<'p>>,
}

impl<'p> Causes<'p> {
    /// Adds those of `matches`, which stand in `source`. A match that was not read whole is left out.
    pub(crate) fn add(&mut self, source: &'p Source, matches: impl IntoIterator<Item = &'p Match>) {
        let matches = matches.into_iter();
        self.triggers.reserve(matches.size_hint().0);
        for owner in matches {
            if owner.effect.is_none() || owner.has_faulty_cause || owner.may_lack_variables {
                continue;
            }
            let output = output(owner);
            let trigger = |text| Trigger { text, owner, source, output };
            if let Some(Cause::Regex { pattern, .. }) = &owner.cause {
                self.regexes.push(trigger(pattern));
            }
            self.triggers.extend(owner.triggers().iter().filter(|it| !it.is_empty()).map(trigger));
        }
    }
}

/// Reports each hidden trigger once, with the first of those that hide it.
pub(crate) fn report_hidden<'p>(
    pairs: impl IntoIterator<Item = (Trigger<'p>, Trigger<'p>)>,
    separators: &Separators,
    report: &mut Report,
) {
    let mut reported = FxHashSet::default();
    for (hidden, first) in pairs {
        if reported.insert(hidden.place()) {
            report_pair(hidden, first, separators, report);
        }
    }
}

fn report_pair(
    hidden: Trigger<'_>,
    first: Trigger<'_>,
    separators: &Separators,
    report: &mut Report,
) {
    let (long, short) = (quote(&**hidden.text), quote(&**first.text));
    let message = match hidden::hides_inside_words(first, hidden, separators) {
        true => format!("{long} can never be typed: {short} fires first"),
        false => format!("{long} cannot be typed at the start of a word: {short} fires first"),
    };
    report
        .add(&HIDDEN_TRIGGER, hidden.location(), message)
        .label(first.location(), "this one fires")
        .hint(cure(hidden, first, separators));
}

/// What makes `hidden` possible to type.
fn cure(hidden: Trigger<'_>, first: Trigger<'_>, separators: &Separators) -> String {
    if hidden.text.value == first.text.value {
        "give both matches the same `word` options, to be offered a choice".to_owned()
    } else if first.owner.effect.is_none() || hidden::hides_as_a_word(first, hidden, separators) {
        "change one of the two".to_owned()
    } else {
        format!("change one of the two, or add `word: true` to {}", quote(&**first.text))
    }
}
