//! Holds the rules to the model, in both directions.

use std::collections::BTreeSet;

use manifest_core::fix::{self, Safety};
use manifest_core::{Diagnostic, Location};
use manifest_espanso::engine::{Desktop, Engine};
use manifest_espanso::parse_matches;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const HIDDEN: &str = "espanso/hidden-trigger";

#[derive(Clone, Debug)]
struct Written {
    trigger: String,
    left_word: bool,
    right_word: bool,
    propagate_case: bool,
}

fn written() -> impl Strategy<Value = Written> {
    let keys = prop::collection::vec(select(&['a', 'a', 'b', 'A', 'σ', 'ς', ' ', ':'][..]), 1..5);
    let trigger = keys.prop_map(String::from_iter).prop_filter("blank", |it| !it.trim().is_empty());
    let rarely = || prop::bool::weighted(0.3);
    (trigger, rarely(), rarely(), rarely()).prop_map(
        |(trigger, left_word, right_word, propagate_case)| Written {
            trigger,
            left_word,
            right_word,
            propagate_case,
        },
    )
}

/// One match on each line from the second. An option that is off is not written.
fn file(triggers: &[Written], regexes: &[&str]) -> String {
    let mut text = "matches:\n".to_owned();
    for (index, one) in triggers.iter().enumerate() {
        let options = [
            ("left_word", one.left_word),
            ("right_word", one.right_word),
            ("propagate_case", one.propagate_case),
        ];
        let options = String::from_iter(
            options.iter().filter(|(_, on)| *on).map(|(key, _)| format!(", {key}: true")),
        );
        text += &format!("- {{trigger: '{}', replace: x{index}{options}}}\n", one.trigger);
    }
    regexes.iter().fold(text, |text, regex| text + &format!("- {{regex: '{regex}', replace: r}}\n"))
}

fn index_at(place: &Location) -> usize {
    place.positions().unwrap().0.line - 2
}

/// Whether typing the trigger at `index`, and a space if it `waits`, expands or offers that match.
fn fires(engine: &Engine, index: usize, trigger: &str, waits: bool) -> bool {
    let typed = engine
        .type_keys(&format!("{trigger}{}", if waits { " " } else { "" }), &Desktop::default());
    let offered = typed.chooser.iter().flatten().map(|line| &line.location);
    let mut places = typed.expansions.iter().map(|fired| &fired.location).chain(offered).flatten();
    places.any(|place| index_at(place) == index)
}

/// The matches that `found` calls hidden.
fn victims(found: &Diagnostic) -> impl Iterator<Item = usize> {
    let others = found.labels.iter().filter(|label| label.message == "this one too");
    others.map(|label| &label.location).chain([&found.location]).map(index_at)
}

/// Text with references to the names `a`, `b` and `g`.
fn text() -> impl Strategy<Value = String> {
    let piece = select(&["x", "x", "x", "{{a}}", "{{b}}", "{{g}}", "{{a.f}}", r"\{\{b\}\}"][..]);
    prop::collection::vec(piece, 1..3).prop_map(|pieces| pieces.concat())
}

fn variables(most: usize) -> impl Strategy<Value = String> {
    let body = prop_oneof![
        8 => text().prop_map(|text| format!("type: echo, params: {{echo: '{text}'}}")),
        2 => text().prop_map(|text| format!("type: shell, params: {{cmd: '{text}'}}, inject_vars: false")),
        2 => select(&[":go", ":in", ":in", ":no", "{{a}}"][..]).prop_map(|it| format!("type: match, params: {{trigger: '{it}'}}")),
        2 => Just("type: form, params: {layout: '[[f]]'}".to_owned()),
        3 => select(&["type: global", "type: global", "type: echo", "type: odd", "type: clipboard, depends_on: [b]", "type: date, params: {format: '%Q'}"][..]).prop_map(str::to_owned),
    ];
    let one = (select(&["a", "b", "g"][..]), body)
        .prop_map(|(name, body)| format!("{{name: {name}, {body}}}"));
    prop::collection::vec(one, 0..=most).prop_map(|all| format!("[{}]", all.join(", ")))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_trigger_is_called_hidden_just_when_typing_it_does_not_fire_it(
        triggers in prop::collection::vec(written(), 1..8),
        regexes in prop::collection::vec(select(&["ab", "^b", "[aA]:", r"b\b", "σ.a"][..]), 0..2),
    ) {
        let text = file(&triggers, &regexes);
        let (report, engine) = (parse_matches(&text).report, Engine::from_text(&text));
        let hidden = report.diagnostics().iter().filter(|found| found.rule.code == HIDDEN);
        let hidden = BTreeSet::from_iter(hidden.flat_map(victims));
        for (index, one) in triggers.iter().enumerate() {
            let fires = fires(&engine, index, &one.trigger, one.right_word);
            prop_assert_eq!(hidden.contains(&index), !fires, "match {} of\n{}", index, text);
        }
    }

    #[test]
    fn word_true_is_offered_only_where_both_triggers_then_fire(triggers in prop::collection::vec(written(), 2..6)) {
        let text = file(&triggers, &[]);
        let report = parse_matches(&text).report;
        for found in report.diagnostics().iter().filter(|found| found.rule.code == HIDDEN) {
            let offer = found.chosen_fix(Safety::Unsafe);
            prop_assert_eq!(offer.is_some(), found.hint.as_ref().unwrap().contains("`word: true`"));
            let Some(offer) = offer else { continue };
            let mended = fix::apply(&text, found.edits_of(offer.fix).unwrap().1).unwrap();
            let (engine, hider) = (Engine::from_text(&mended), index_at(&found.labels[0].location));
            let works = |index: usize| fires(&engine, index, &triggers[index].trigger, triggers[index].right_word);
            prop_assert!(fires(&engine, hider, &triggers[hider].trigger, true), "{}", mended);
            prop_assert!(victims(found).any(works), "{}", mended);
        }
    }

    #[test]
    fn a_match_is_called_broken_just_when_expanding_it_fails(
        globals in variables(3),
        outer in (text(), variables(3)),
        inner in (text(), variables(1)),
        is_regex in prop::bool::weighted(0.2),
    ) {
        let cause = if is_regex { "regex: ':r(?P<a>-)?;'" } else { "trigger: ':go'" };
        let text = format!(
            "global_vars: {globals}\nmatches:\n- {{{cause}, replace: '{}', vars: {}}}\n- {{trigger: ':in', replace: '{}', vars: {}}}\n",
            outer.0, outer.1, inner.0, inner.1
        );
        let (report, engine) = (parse_matches(&text).report, Engine::from_text(&text));
        let is_grave = |found: &Diagnostic| found.is_error() || found.rule.code.starts_with("espanso/undefined-");
        let fails = |keys: &&str| engine.type_keys(keys, &Desktop::default()).failure.is_some();
        let failing = [":go", ":r;", ":r-;", ":in"].into_iter().find(fails);
        prop_assert_eq!(report.diagnostics().iter().any(is_grave), failing.is_some(), "typing {:?} with\n{}", failing, text);
    }
}
