//! Holds the linear search for hidden triggers to a key-by-key simulation.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Clone, Debug)]
struct Trigger {
    keys: Vec<char>,
    left_word: bool,
    right_word: bool,
    propagate_case: bool,
}

fn is_separator(key: char) -> bool {
    matches!(key, ' ' | ':')
}

/// Whether `other` fires on the last of the keys `typed` so far, from the start of a word.
fn fires(other: &Trigger, typed: &[char]) -> bool {
    let typed = match typed {
        [word @ .., last] if other.right_word && is_separator(*last) => word,
        _ if other.right_word => return false,
        _ => typed,
    };
    let Some(start) = typed.len().checked_sub(other.keys.len()) else { return false };
    let is_same = |(a, b): (&char, &char)| {
        a == b || (other.propagate_case && a.to_lowercase().eq(b.to_lowercase()))
    };
    let at_word_start = start == 0 || is_separator(typed[start - 1]);
    typed[start..].iter().zip(&other.keys).all(is_same) && (at_word_start || !other.left_word)
}

/// The triggers that fire on the earliest key before `own` is complete.
fn first_to_fire(own: &Trigger, all: &[Trigger]) -> Vec<usize> {
    let early_keys = own.keys.len() - usize::from(!own.right_word);
    let firing =
        |count| (0..all.len()).filter(|other| fires(&all[*other], &own.keys[..count])).collect();
    (1..=early_keys).map(firing).find(|firing: &Vec<_>| !firing.is_empty()).unwrap_or_default()
}

fn trigger() -> impl Strategy<Value = Trigger> {
    let keys = prop::collection::vec(
        prop::sample::select(&['a', 'a', 'b', 'A', 'é', 'É', ' ', ':'][..]),
        1..6,
    );
    // Long triggers are searched for in another way than short ones.
    let keys = (keys, prop_oneof![3 => Just(0), 1 => 28..34usize])
        .prop_map(|(keys, padding)| [vec!['a'; padding], keys].concat());
    (keys, any::<[bool; 3]>()).prop_map(|(keys, [left_word, right_word, propagate_case])| Trigger {
        keys,
        left_word,
        right_word,
        propagate_case,
    })
}

fn written(all: &[Trigger]) -> String {
    let mut text = "matches:\n".to_owned();
    for (index, Trigger { keys, left_word, right_word, propagate_case }) in all.iter().enumerate() {
        let keys = String::from_iter(keys);
        text += &format!(
            "- {{trigger: '{keys}', replace: {index}, left_word: {left_word}, right_word: {right_word}, propagate_case: {propagate_case}}}\n"
        );
    }
    text
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_search_agrees_with_typing_each_trigger(all in prop::collection::vec(trigger(), 1..10)) {
        let text = written(&all);
        let report = manifest_espanso::parse_matches(&text).report;
        let index = |place: &manifest_core::Location| place.positions().unwrap().0.line - 2;
        let hidden = report.diagnostics().iter().filter(|found| found.rule.code == "espanso/hidden-trigger");
        let hidden: Vec<_> = hidden.map(|found| (index(&found.location), index(&found.labels[0].location))).collect();
        for (own, trigger) in all.iter().enumerate() {
            let expected = first_to_fire(trigger, &all);
            match hidden.iter().find(|(line, _)| *line == own) {
                Some((_, named)) => prop_assert!(expected.contains(named), "{own} is not hidden by {named} in\n{text}"),
                None => prop_assert!(expected.is_empty(), "{own} is hidden by {expected:?} in\n{text}"),
            }
        }
    }

    #[test]
    fn word_true_is_advised_exactly_where_it_lets_the_trigger_be_typed(short in trigger(), long in trigger()) {
        let report = manifest_espanso::parse_matches(&written(&[long.clone(), short.clone()])).report;
        let is_about_long = |found: &&manifest_core::Diagnostic| found.rule.code == "espanso/hidden-trigger" && found.location.positions().unwrap().0.line == 2;
        if short.keys != long.keys && let Some(found) = report.diagnostics().iter().find(is_about_long) {
            let is_cured = first_to_fire(&long, &[Trigger { left_word: true, right_word: true, ..short }]).is_empty();
            prop_assert_eq!(found.hint.as_ref().unwrap().contains("`word: true`"), is_cured);
        }
    }
}
