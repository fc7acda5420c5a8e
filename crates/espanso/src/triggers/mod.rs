//! Triggers that can never fire, and matches that are written twice.

mod dictionary;
pub(crate) mod hidden;
pub(crate) mod repeats;
mod trigger;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use manifest_core::words::quote;
use manifest_core::{Diagnostic, Report, Rule, declare_rules};

use self::hidden::Separators;
pub(crate) use self::trigger::Trigger;
use crate::pool::{Loaded, Pool};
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
    let (triggers, regexes) = causes(&pool.files);
    let separators = Separators::standard();
    for (hidden, first) in hidden::find(&triggers, &triggers, &separators) {
        report_hidden(hidden, first, &separators, report);
    }
    // Another package may share one of these files by a link, and lack the rest.
    repeats::check(&triggers, &|_, _| false, report);
    repeats::check(&regexes, &|_, _| false, report);
}

/// The triggers and the regexes of the matches that were read whole.
pub(crate) fn causes<'p>(files: &[&'p Loaded]) -> (Vec<Trigger<'p>>, Vec<Trigger<'p>>) {
    let count = files.iter().flat_map(|file| file.matches()).map(|(_, one)| one.triggers().len());
    let (mut triggers, mut regexes) = (Vec::with_capacity(count.sum()), Vec::new());
    let is_whole =
        |one: &Match| one.effect.is_some() && !one.has_faulty_cause && !one.may_lack_variables;
    for (source, owner) in
        files.iter().flat_map(|file| file.matches()).filter(|(_, one)| is_whole(one))
    {
        let output = output(owner);
        let trigger = |text| Trigger { text, owner, source, output };
        match &owner.cause {
            Some(Cause::Regex { pattern, .. }) => regexes.push(trigger(pattern)),
            _ => triggers
                .extend(owner.triggers().iter().filter(|text| !text.is_empty()).map(trigger)),
        }
    }
    (triggers, regexes)
}

pub(crate) fn report_hidden<'r>(
    hidden: Trigger<'_>,
    first: Trigger<'_>,
    separators: &Separators,
    report: &'r mut Report,
) -> &'r mut Diagnostic {
    let (long, short) = (quote(&**hidden.text), quote(&**first.text));
    let message = match hidden::hides_inside_words(first, hidden, separators) {
        true => format!("{long} can never be typed: {short} fires first"),
        false => format!("{long} cannot be typed at the start of a word: {short} fires first"),
    };
    report
        .add(&HIDDEN_TRIGGER, hidden.location(), message)
        .label(first.location(), "this one fires")
        .hint(cure(hidden, first, separators))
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
