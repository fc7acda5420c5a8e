//! Triggers that can never fire, and matches that are written twice.

mod dictionary;
mod hidden;
mod trigger;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use manifest_core::words::quote;
use manifest_core::{Report, declare_rules};
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::trigger::Trigger;
use crate::load::Pool;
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
    REPEATED_MATCH = Rule::warning("espanso/repeated-match", "A match repeats an earlier one.")
        .why("Instead of expanding, Espanso asks the user to choose between equal lines. One trigger on \
              different matches is fine.")
        .example(
            "package.yml",
            "matches:\n  - {trigger: \":tree\", replace: Baum}\n  - {trigger: \":tree\", replace: Baum}",
            "matches:\n  - {trigger: \":tree\", replace: Baum}",
        );
}

/// A hash of what a match inserts. It is taken once, as a long text can have many triggers.
fn output(one: &Match) -> u64 {
    let effect = one.effect.as_ref().map(|effect| (effect.kind, effect.text.as_str()));
    // Serializing the variables leaves out their spans.
    let variables = (!one.vars.is_empty()).then(|| serde_json::to_string(&one.vars).ok());
    BuildHasherDefault::<DefaultHasher>::default().hash_one((effect, variables))
}

pub(crate) fn check(pool: &Pool, report: &mut Report) {
    let (mut triggers, mut regexes) = (Vec::new(), Vec::new());
    for (source, owner) in pool
        .matches()
        .filter(|(_, one)| one.effect.is_some() && !one.has_faulty_cause && !one.may_lack_variables)
    {
        let output = output(owner);
        let trigger = |text| Trigger { text, owner, source, output };
        match &owner.cause {
            Some(Cause::Regex { pattern, .. }) => regexes.push(trigger(pattern)),
            _ => triggers
                .extend(owner.triggers().iter().filter(|text| !text.is_empty()).map(trigger)),
        }
    }
    for (hidden, first) in hidden::find(&triggers) {
        if hidden.output != first.output {
            report_hidden(hidden, first, report);
        }
    }
    check_repeats(&triggers, report);
    check_repeats(&regexes, report);
}

fn check_repeats(triggers: &[Trigger<'_>], report: &mut Report) {
    let mut seen = FxHashMap::with_capacity_and_hasher(triggers.len(), FxBuildHasher);
    for trigger in triggers {
        let one = trigger.owner;
        let options = [one.left_word, one.right_word, one.propagate_case];
        let key = (trigger.text.as_str(), options, one.other_options, trigger.output);
        let first = *seen.entry(key).or_insert(trigger);
        if !std::ptr::eq(first.owner, one) {
            let message = format!("the match for {} is written twice", quote(&**trigger.text));
            report
                .add(&REPEATED_MATCH, trigger.source.at(trigger.text.span), message)
                .label(first.source.at(first.text.span), "first written here")
                .hint("remove this one");
        }
    }
}

fn report_hidden(hidden: Trigger<'_>, first: Trigger<'_>, report: &mut Report) {
    let (long, short) = (quote(&**hidden.text), quote(&**first.text));
    let hint = if hidden.text.value == first.text.value {
        "give both matches the same `word` options, to be offered a choice".to_owned()
    } else if first.owner.right_word {
        "change one of the two".to_owned()
    } else {
        format!("change one of the two, or add `word: true` to {short}")
    };
    report
        .add(
            &HIDDEN_TRIGGER,
            hidden.source.at(hidden.text.span),
            format!("{long} can never be typed: {short} fires first"),
        )
        .label(first.source.at(first.text.span), "this one fires")
        .hint(hint);
}
