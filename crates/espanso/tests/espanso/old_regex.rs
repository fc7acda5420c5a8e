//! Holds our verdict on a regex to the parser that Espanso 2.4 has.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use regex_syntax_old::hir::Hir;

const PIECES: &[&str] = &[
    "a",
    "é",
    " ",
    "/",
    r"\/",
    r"\:",
    r"\.",
    r"\-",
    r"\#",
    r"\ ",
    r"\_",
    r"\d",
    r"\b",
    r"\B",
    r"\<",
    r"\b{start}",
    "^",
    "$",
    "+",
    "?",
    "{2}",
    "|",
    "(",
    ")",
    "(?P<n>x)",
    "(?<m>x)",
    "(?P<größe>x)",
    "(?i)",
    "(?x)",
    "(?R)",
    r"(?-u:\B)",
    "[a-c]",
    r"[\/]",
    "[a&&b]",
    r"[^\s\S]",
    r"\pL",
    r"\p{Greek}",
    r"\p{Kawi}",
    r"\p{sc=Nag_Mundari}",
    r"[\p{Garay}]",
    r"\p{Age=15.0}",
    r"\p{Sc}",
    r"\p{gc=Sc}",
];

fn codes(regex: &str) -> Vec<&'static str> {
    let report =
        manifest_espanso::parse_matches(&format!("matches: [{{regex: '{regex}', replace: x}}]"))
            .report;
    report.diagnostics().iter().map(|found| found.rule.code).collect()
}

fn parse_as_espanso_does(regex: &str) -> Option<Hir> {
    regex_syntax_old::Parser::new().parse(regex).ok()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_regex_is_called_refused_just_when_the_old_parser_refuses_it(pieces in prop::collection::vec(prop::sample::select(PIECES), 1..4)) {
        let regex = pieces.concat();
        let is_refused = codes(&regex).iter().any(|code| ["espanso/invalid-regex", "espanso/newer-regex"].contains(code));
        prop_assert_eq!(is_refused, parse_as_espanso_does(&regex).is_none(), "{}", regex);
    }
}

/// Version 1.5.5 compiles each of these classes at most 89, 97, 106 and 8,847 times.
#[test]
fn the_size_is_estimated_within_a_twentieth() {
    for (class, most) in [(r"\w", 89), (r"\W", 97), (r"\pL", 106), (".", 8847)] {
        let is_too_big = |times: usize| {
            codes(&format!("{class}{{{times}}}|a")).contains(&"espanso/regex-too-big")
        };
        assert_eq!([most * 19 / 20, most * 21 / 20].map(is_too_big), [false, true], "{class}");
    }
}
