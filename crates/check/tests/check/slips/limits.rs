//! Where guessing stops, and what holds for any one wrong character.

use manifest_check::{Diagnostic, Report, Safety};
use manifest_core::fix::{Fix, apply};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::host::{Host, JSON, TOML, YAML, lines};

#[test]
fn rich_text_and_a_web_page_are_named_and_not_guessed_at() {
    for (name, text) in [
        ("rich text", "{\\rtf1\\ansi\n{\\fonttbl}\nmatches:\\\n  - trigger: a\\\n}"),
        ("web page", "<!DOCTYPE html>\n<pre>\nmatches:\n  - trigger: a\n</pre>"),
    ] {
        let report = YAML.check(text);
        assert!(
            matches!(report.diagnostics(), [only] if only.message.contains(name)),
            "{report:?}"
        );
        assert_eq!(YAML.fixed(text, Safety::Unsafe), text);
    }
}

#[test]
fn slips_far_apart_in_a_large_file_keep_their_places() {
    let item = |number: usize| match number % 2000 {
        1999 => format!("  - trigger: :a{number};\n    replace: @me\n"),
        _ => format!("  - trigger: :a{number};\n    replace: Text\n"),
    };
    let text = format!("matches:\n{}", (0..4000).map(item).collect::<String>());
    assert_eq!(lines(&YAML.check(&text)), [4001, 8001]);
}

#[test]
fn one_finding_says_that_the_check_stopped() {
    let many = (0..150).map(|number| format!("  - trigger: :{number};\n    replace: @x\n"));
    let report = YAML.check(&YAML.text(&many.collect::<String>()));
    assert_eq!(report.diagnostics().len(), 101);
    assert!(report.diagnostics()[100].message.contains("stopped"));
    for host in [YAML, TOML, JSON] {
        let report = host.check(
            "<html>\n<body class=\"a\">Not found: typy_compatibility\n<p>Sorry: no\n</html>\n",
        );
        assert!(
            matches!(report.diagnostics(), [only] if only.message.contains("stopped")),
            "{report:?}"
        );
    }
}

#[test]
fn a_wrecked_line_draws_no_pile_of_guesses() {
    let report = TOML.check(&TOML.text(r#"keywords: ["a" "b" c},"#));
    let slips = report.diagnostics().iter().filter(|found| found.is_slip()).count();
    assert!(slips <= 3 && report.has_errors(), "{}", manifest_core::testing::show(&report));
}

#[test]
fn no_other_fix_rests_on_a_guess() {
    let text = YAML.text("  - trigger: @a\n    replace: x\n    word: \"true\"");
    assert_eq!(YAML.fixed(&text, Safety::Safe), text);
    assert!(YAML.check(&text).diagnostics()[1].waits_for_slip());
}

#[test]
fn a_long_merge_conflict_is_one_finding() {
    let item = |number: usize| format!("  - trigger: :{number};\n    replace: Text\n");
    let [ours, theirs] = [0..30, 30..60].map(|numbers| numbers.map(item).collect::<String>());
    let text = YAML.text(&format!("<<<<<<< HEAD\n{ours}=======\n{theirs}>>>>>>> main"));
    assert_eq!(lines(&YAML.check(&text)), [4]);
}

const VALID: [(Host, &str); 3] = [
    (
        YAML,
        "  - triggers: [':a', \":b\"] # é\n    replace: |\n      {{v}}\n    vars:\n      - name: v\n        type: echo\n        params: {echo: \"a\\n\"}",
    ),
    (
        TOML,
        "keywords = [\"a\", 'b'] # é\nauthors = [{ name = \"A\\n\" }]\n[files]\nexclude = [\n  \"x\",\n]\n[dependencies]",
    ),
    (
        JSON,
        "\"description\": \"é\\n\",\n\"keywords\": [\"a\", \"b\"], \"more\": {\"a\": [1, true]},",
    ),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_fix_for_one_wrong_character_parses_past_it(
        (host, middle) in prop::sample::select(&VALID[..]),
        place: prop::sample::Index,
        copies in 0..3usize,
        other in prop::sample::select(Vec::from_iter("\"'\\:,[]{}#-=*| \t\n\r\u{A0}“：\u{1}x".chars())),
    ) {
        let mut text = host.text(middle);
        let (at, own) = *place.get(&Vec::from_iter(text.char_indices()));
        let new = if copies == 1 { other.to_string() } else { own.to_string().repeat(copies) };
        text.replace_range(at..at + own.len_utf8(), &new);
        let is_syntax = |found: &&Diagnostic| found.rule.code.ends_with("/syntax") || found.rule.code == "PKG_E003";
        let report = host.check(&text);
        for found in report.diagnostics().iter().filter(|found| found.location.path().ends_with(host.file)) {
            prop_assert_ne!(found.rule.code, "manifest/internal-error");
            prop_assert!(found.location.span().is_none_or(|span| text.get(span.range()).is_some()));
            if !is_syntax(&found) { continue; }
            for offer in found.fixes() {
                let Fix::Edits(edits) = offer.fix else { continue };
                let after = host.check(&apply(&text, edits).unwrap());
                let count = |report: &Report| report.diagnostics().iter().filter(is_syntax).count();
                prop_assert!(count(&after) < count(&report), "{} in\n{text}", offer.title);
            }
        }
        prop_assert!(report.diagnostics().iter().all(|found| found.rule.code != "manifest/internal-error"), "{text}");
    }
}
