//! Python is judged by its code. No word in a string switches a rule off.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{check, codes, package, with_path};

const IMPORTS: &str = "import sys\nfrom pydantic import ConfigDict, Field, field_validator\n";

/// Lines of a class that are each at fault, with the code of their finding.
const FAULTS: [(&str, &str); 7] = [
    ("due: Missing", "typy/undefined-name"),
    ("context: str = Field(description=TEXT)", "typy/keyword-field"),
    ("tags: set[str] = Field(description=TEXT)", "typy/unencodable-field"),
    ("currency = 'EUR'", "typy/untyped-attribute"),
    ("@field_validator('lost')\n    def check(cls, value): return value", "typy/unknown-field"),
    ("int: int = Field(description=TEXT)", "typy/field-hides-type"),
    ("notes: str = (Path(__file__).parent / 'lost.txt').read_text()", "typy/missing-python-file"),
];

/// Each is the name of something that makes a rule stand down.
const WORDS: &str = "allow extra exclude install modules globals locals vars exec builtins __dict__ f_globals \
    ignored_types defer_build arbitrary_types_allowed use_enum_values serialize_by_alias model_serializer \
    field_serializer PlainSerializer get_data model_config chdir exists write dump save Final ClassVar \
    __template_path__ __template_name__";

/// The findings, and the number of checks that stood down, with `body` in the class.
fn judge(body: &str, typst: &str) -> (Vec<String>, usize) {
    let class = with_path("Path(__file__).parent / 'templates' / 'main.typ'");
    let python = format!("{IMPORTS}{class}    {body}\n");
    let typst = format!("#import \"typy_data.typ\": typy_data\n{typst}");
    let report = check(&package(&[("template.py", &python), ("templates/main.typ", &typst)]));
    (codes(&report), report.skipped().map(|(_, count)| count).sum())
}

#[test]
fn a_rule_that_real_code_switches_off_is_counted_as_not_verified() {
    for (body, typst) in [
        ("due: Missing\n    def hide(self): sys.modules['a'] = None", ""),
        (
            "due: Missing\n    def hide(self):\n        from sys import modules as all\n        all['a'] = None",
            "",
        ),
        ("due: Missing\n    def hide(self): getattr(sys, 'modules')['a'] = None", ""),
        ("due: Missing\n    vars: str = ''\n    def hide(self): vars()['a'] = None", ""),
        ("model_config = ConfigDict(extra='allow')", "#typy_data.lost"),
        ("model_config = {**dict(extra='allow')}", "#typy_data.lost"),
        ("class Config:\n        extra = 'allow'", "#typy_data.lost"),
        ("model_config = ConfigDict(ignored_types=(str,))\n    currency = 'EUR'", ""),
    ] {
        assert_eq!(judge(body, typst), (vec![], 1), "{body}");
    }
}

#[test]
fn an_option_counts_only_with_the_value_that_switches_it_on() {
    let unknown_field = (vec!["error typy/unknown-field".to_owned()], 0);
    assert_eq!(
        judge("model_config = ConfigDict(extra='forbid')", "#typy_data.lost"),
        unknown_field
    );
    assert_eq!(judge("context: str = Field(exclude=True)", ""), (vec![], 0));
    assert_eq!(judge("context: str = Field(exclude=False)", "").0, ["error typy/keyword-field"]);
}

fn text() -> impl Strategy<Value = String> {
    let word = prop::sample::select(Vec::from_iter(WORDS.split_whitespace()));
    prop::collection::vec(word, 1..3).prop_map(|words| format!("{:?}", words.join(" ")))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_text_of_a_default_or_a_description_changes_no_finding(text in text()) {
        for (fault, code) in FAULTS {
            let body = format!("{fault}\n    step: str = TEXT\n    more: dict = {{TEXT: TEXT}}");
            let plain = judge(&body.replace("TEXT", "'plain'"), "#typy_data.lost");
            prop_assert!(plain.0.iter().any(|it| it.ends_with(code)), "{plain:?} lacks {code}");
            prop_assert_eq!(judge(&body.replace("TEXT", &text), "#typy_data.lost"), plain);
        }
    }
}
