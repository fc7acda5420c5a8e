//! Holds our reading of generated match files to that of `serde_yaml`, which agrees with Espanso 2.4.
#![expect(dead_code, reason = "the fields are there to be deserialized")]

use manifest_core::files::Memory;
use manifest_core::testing;
use manifest_espanso::{Espanso, Param, parse_matches};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(Debug, Deserialize)]
struct File {
    matches: Option<Vec<Match>>,
}

#[derive(Debug, Deserialize)]
struct Match {
    trigger: Option<String>,
    triggers: Option<Vec<String>>,
    replace: Option<String>,
    word: Option<bool>,
}

const PIECES: &[&str] = &[
    "a",
    "b c",
    "é",
    "1",
    "0",
    ":",
    ":a",
    ": ",
    "-",
    "- ",
    "?",
    "? ",
    ",",
    ", ",
    "#",
    " #",
    ">",
    "|",
    "=",
    "<<",
    "~",
    "null",
    "true",
    "True",
    "@",
    "%",
    "!",
    "!t ",
    "!!str ",
    "&x ",
    "*x",
    "\"",
    "'",
    "''",
    "\\",
    "\\n",
    "\\\"",
    "\\/",
    "\\xa9",
    "\\x0",
    "\\u00e9",
    "\\ud83d",
    "[",
    "]",
    "{",
    "}",
    " ",
    "\t",
    "\n",
    "\r\n",
    "\n  ",
    "\n    ",
    "\n      ",
    "\n---\n",
    "\u{1}",
    "2024-13-45",
];

fn text() -> impl Strategy<Value = String> {
    prop::collection::vec(select(PIECES), 0..4).prop_map(|pieces| pieces.concat())
}

fn scalar() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => select(&["x", "xy", ":x", "\"x\"", "'x'", "'x \n      y'"][..]).prop_map(str::to_owned),
        2 => text(),
        1 => text().prop_map(|text| format!("\"{text}\"")),
        1 => text().prop_map(|text| format!("'{text}'")),
    ]
}

fn document() -> impl Strategy<Value = String> {
    let cause = prop_oneof![
        scalar().prop_map(|one| format!("trigger: {one}")),
        scalar().prop_map(|one| format!("\"trigger\": {one}")),
        (scalar(), scalar()).prop_map(|(a, b)| format!("triggers: [{a}, {b}]")),
        (scalar(), scalar()).prop_map(|(a, b)| format!("triggers:\n    - {a}\n    - {b}")),
    ];
    let effect = prop_oneof![3 => scalar(), 1 => (select(&["|", "|-", "|+", ">"][..]), text(), text()).prop_map(|(header, first, second)| format!("{header}\n      x{first}\n      {second}"))];
    let one = prop_oneof![
        4 => (cause, effect).prop_map(|(cause, effect)| format!("  - {cause}\n    replace: {effect}\n")),
        1 => (scalar(), scalar()).prop_map(|(a, b)| format!("  - {{trigger: {a}, replace: {b}}}\n")),
    ];
    let noise = prop::option::weighted(0.3, (any::<prop::sample::Index>(), select(PIECES)));
    (prop::collection::vec(one, 1..3), noise).prop_map(|(matches, noise)| {
        let mut text = format!("matches:\n{}", matches.concat());
        if let Some((at, piece)) = noise {
            text.insert_str(text.floor_char_boundary(at.index(text.len())), piece);
        }
        text
    })
}

/// Everything that we make of `text`, spans included. `None` if it is faulty, and we have to guess.
fn reading(text: &str) -> Option<String> {
    let parsed = parse_matches(text);
    let shown = testing::show(&parsed.report);
    let has_slip = parsed.report.diagnostics().iter().any(|found| found.is_slip());
    (!has_slip && !shown.contains("[espanso/syntax]"))
        .then(|| format!("{:?}\n{shown}", parsed.value))
}

fn agree(text: &str) -> Result<(), TestCaseError> {
    let parsed = parse_matches(text);
    let shown = testing::show(&parsed.report);
    // The listed difference: `[:a]`, `[>a]` and `[?a]`, which Espanso 2.3 reads.
    if shown.contains("Espanso 2.4.0") {
        return Ok(());
    }
    let is_yaml = serde_yaml::from_str::<IgnoredAny>(text).is_ok();
    // The same difference, where a slip in that item is named in its place.
    if !is_yaml && shown.contains("[espanso/unportable-yaml]: the opening quote") {
        return Ok(());
    }
    prop_assert_eq!(shown.contains("[espanso/syntax]"), !is_yaml, "{}", shown);
    if shown.contains("[espanso/unchecked-file]") || shown.contains("[manifest/limit]") {
        return Ok(());
    }
    let drops_file = ["syntax", "wrong-type", "duplicate-key"]
        .iter()
        .any(|code| shown.contains(&format!("error[espanso/{code}]")));
    let Ok(theirs) = serde_yaml::from_str::<File>(text) else {
        prop_assert!(drops_file, "{}", shown);
        return Ok(());
    };
    prop_assert!(!drops_file, "{}", shown);
    let ours = parsed.value.unwrap_or_default().matches.into_iter().map(|one| {
        (
            one.triggers().iter().map(|trigger| trigger.to_string()).collect(),
            one.effect.map(|effect| effect.text.value),
        )
    });
    let theirs = theirs.matches.into_iter().flatten().map(|one| {
        let mut triggers =
            one.trigger.map(|trigger| vec![trigger]).or(one.triggers).unwrap_or_default();
        // Espanso discards a blank trigger after it has read the file.
        triggers.retain(|trigger| !trigger.trim().is_empty());
        (triggers, one.replace)
    });
    // A lone `-` is a match with nothing in it to them, and no match to us.
    let has_content = |one: &(Vec<String>, Option<String>)| !one.0.is_empty() || one.1.is_some();
    prop_assert_eq!(
        Vec::from_iter(ours.filter(has_content)),
        Vec::from_iter(theirs.filter(has_content))
    );
    Ok(())
}

#[test]
fn a_guess_does_not_hide_an_item_that_espanso_refuses() {
    agree("matches:\n  - triggers#: [!t \n  ?, 'b cb c@']\n    replace: \"x\"\n").unwrap();
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(ProptestConfig::default().cases.max(2000)) })]

    #[test]
    fn the_verdict_and_the_text_are_those_of_serde_yaml(text in document()) {
        agree(&text)?;
    }

    #[test]
    fn the_quick_reader_and_the_full_one_agree(text in document()) {
        // An end marker changes nothing but the place of empty block text just before it. Only the
        // full front end knows that marker.
        prop_assume!(!text.trim_end().ends_with(['>', '|']));
        if let Some((quick, full)) = reading(&text).zip(reading(&format!("{text}...\n"))) {
            prop_assert_eq!(quick, full);
        }
    }

    #[test]
    fn a_parameter_is_text_exactly_when_it_is_to_serde_yaml(plain in "[-+]?(0x|0o|0b|\\.)?[0-9_]{0,3}(\\.|e|\\.5e-|F|inf|nan)?[0-9]{0,2}") {
        let Ok(theirs @ (serde_yaml::Value::String(_) | serde_yaml::Value::Number(_))) = serde_yaml::from_str(&plain) else { return Ok(()) };
        let file = parse_matches(&format!("global_vars:\n- name: a\n  type: echo\n  params:\n    echo: {plain}\n")).value.unwrap();
        let ours = file.global_vars[0].params.as_ref().unwrap().get("echo").unwrap();
        prop_assert_eq!(matches!(ours.value, Param::String(_)), theirs.is_string());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_input_panics(matches in document(), manifest in text()) {
        let files = [("packages/a/0.1.0/package.yml", matches), ("packages/a/0.1.0/_manifest.yml", format!("title: {manifest}"))];
        testing::survives(&Espanso::default(), &Memory::from_iter(files));
    }
}
