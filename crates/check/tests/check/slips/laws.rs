//! The laws of mending, on random files. Values are read by the real tools' parsers, not by ours.

use manifest_check::Safety;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use proptest::test_runner::RngSeed;
use serde_json::Value;

use super::host::{DEPENDENCIES, Host, JSON, YAML};

/// How to make files of one language. Each is some items, such as matches or dependencies.
#[derive(Debug)]
struct Language {
    host: Host,
    /// In each, `§` stands where a key of the author's own can go.
    items: &'static [&'static str],
    /// Keys and subtrees that the tool ignores. `№` stands for a number that sets each apart.
    ignored: &'static [&'static str],
    parse: fn(&str) -> Option<Value>,
    /// The value of each item in a file's value.
    items_of: fn(&Value) -> Vec<Value>,
}

fn entries(table: &Value) -> Vec<Value> {
    let entries = table.as_object().into_iter().flatten();
    entries.map(|(key, value)| serde_json::json!([key, value])).collect()
}

static LANGUAGES: [Language; 3] = [
    Language {
        host: Host { before: "matches:\n", after: "", ..YAML },
        items: &[
            "  - trigger: \":sig\"\n    replace: \"Best regards, Ann\"\n§",
            "  - trigger: \";addr\"\n    replace: |\n      High Street\n      London\n§",
            "  - triggers: [\":hi\", \":yo\"]\n§    replace: 'Hello there!'\n    word: true\n",
            "  - trigger: \":day\"\n    replace: \"{{d}}\"\n    vars:\n      - name: d\n        type: date\n        params:\n          format: \"%d/%m\"\n§",
            "  - label: Plain\n    trigger: :plain\n    replace: Just words\n§",
        ],
        ignored: &[
            "    tags:\n      - work\n",
            "    groups:\n    - one\n    - two\n",
            "    enabled: true\n",
            "    notes: |\n      replace: mine\n",
            "    meta:\n      name: Mine\n      label: Mine\n      word: true\n",
            "    examples:\n      - trigger: q\n        replace: z\n",
        ],
        parse: |text| serde_yaml::from_str(text).ok(),
        items_of: |file| file["matches"].as_array().cloned().unwrap_or_default(),
    },
    Language {
        host: DEPENDENCIES,
        items: &[
            "one = { version = \"^1.0\"§ }\n",
            "two = { version = \">=2, <3\", registry = \"mine\"§ }\n",
            "three = \"3.1\"\n",
            "four = { git = \"https://example.com/a.git\", tag = \"v4\"§ }\n",
        ],
        ignored: &[
            ", owner = \"Ann\"",
            ", groups = [\"a\", \"b\"]",
            ", meta = { version = \"9\", path = \"x\" }",
        ],
        parse: |text| toml_edit::de::from_str(text).ok(),
        items_of: |file| entries(&file["dependencies"]),
    },
    Language {
        host: Host {
            before: "{\n  \"manifest_version\": 1, \"name\": \"demo\", \"author\": \"A\",\n  \"typy_compatibility\": \">=0.1\", \"description\": \"A memo\",\n",
            after: "  \"version\": \"1.0.0\"\n}\n",
            ..JSON
        },
        items: &[
            "  \"license\": \"MIT\",\n§",
            "  \"keywords\": [\n    \"invoice\",\n    \"tax\"\n  ],\n§",
            "  \"homepage\": \"https://example.com\",\n§",
            "  \"dependencies\": [],\n§",
        ],
        ignored: &[
            "  \"owner№\": \"Ann\",\n",
            "  \"meta№\": {\n    \"name\": \"x\",\n    \"keywords\": [\"y\"]\n  },\n",
            "  \"groups№\": [{\"version\": 2}],\n",
        ],
        parse: |text| serde_json::from_str(text).ok(),
        items_of: entries,
    },
];

/// A file as it was meant and as it was typed.
#[derive(Debug)]
struct Sample {
    language: &'static Language,
    meant: String,
    typed: String,
    /// The items that have no slip.
    sound: Vec<String>,
}

/// Drops, doubles or mistypes one of the marks or spaces of `item`.
fn slip(item: &str, place: Index, way: Index) -> String {
    let is_indent = |at: usize| at == 0 || item[..at].ends_with('\n');
    let marks = item
        .char_indices()
        .filter(|(at, c)| "\"':=,-[]{}".contains(*c) || *c == ' ' && is_indent(*at));
    let (at, mark) = *place.get(&Vec::from_iter(marks));
    let mistyped = match mark {
        '"' => "”",
        '\'' => "\"",
        ':' | ',' => ";",
        '=' => ":",
        '-' => "–",
        ' ' => "\t",
        _ => "(",
    };
    let ways = [String::new(), format!("{mark}{mark}"), mistyped.to_owned()];
    [&item[..at], way.get(&ways).as_str(), &item[at + 1..]].concat()
}

/// Files of each language, with ignored keys and with a slip in as many items as `slips` allows.
fn samples(slips: std::ops::Range<usize>) -> impl Strategy<Value = Sample> {
    select(LANGUAGES.each_ref().to_vec()).prop_flat_map(move |language| {
        let items = subsequence(language.items, 3..=4).prop_shuffle();
        let ignored = prop::collection::vec(prop::option::of(select(language.ignored)), 4);
        let slips = prop::collection::vec(any::<[Index; 2]>(), slips.clone());
        (items, ignored, slips, any::<Index>()).prop_map(move |(items, ignored, slips, first)| {
            let (mut meant, mut typed, mut sound) = (String::new(), String::new(), Vec::new());
            for (number, (item, ignored)) in items.iter().zip(ignored).enumerate() {
                let own = ignored.unwrap_or_default().replace('№', &number.to_string());
                let whole = item.replace('§', &own);
                match slips.get((number + first.index(items.len())) % items.len()) {
                    Some([place, way]) => typed += &slip(item, *place, *way).replace('§', &own),
                    None => typed += sound.push_mut(whole.clone()),
                }
                meant += &whole;
            }
            let [meant, typed] = [meant, typed].map(|items| language.host.text(&items));
            Sample { language, meant, typed, sound }
        })
    })
}

impl Sample {
    fn mended(&self) -> String {
        self.language.host.fixed(&self.typed, Safety::Unsafe)
    }

    fn items_in(&self, text: &str) -> Option<Vec<Value>> {
        (self.language.parse)(text).as_ref().map(self.language.items_of)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn text_that_loads_is_believed(sample in samples(0..1)) {
        prop_assert!(sample.items_in(&sample.meant).is_some());
        prop_assert_eq!(sample.mended(), sample.meant);
    }

    #[test]
    fn what_worked_still_works(sample in samples(1..3)) {
        let mended = sample.mended();
        for item in &sample.sound {
            prop_assert!(mended.contains(item), "{mended}");
            // A slip that loads may have swallowed an item before any fix.
            if let Some(after) = sample.items_in(&mended)
                && mended != sample.typed
            {
                let alone = sample.items_in(&sample.language.host.text(item)).unwrap();
                prop_assert!(alone.iter().all(|value| after.contains(value)), "{mended}");
            }
        }
    }

    #[test]
    fn the_authors_letters_stay(sample in samples(1..4)) {
        let letters = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "");
        let mended = sample.mended();
        let (typed, kept) = (letters(&sample.typed), letters(&mended));
        let mut kept = kept.chars();
        prop_assert!(typed.chars().all(|letter| kept.any(|c| c == letter)), "{mended}");
    }

    #[test]
    fn one_fix_at_a_time_gives_the_same_file(sample in samples(1..4), pick in 0..6usize) {
        prop_assert_eq!(sample.language.host.fixed_one_by_one(&sample.typed, pick), sample.mended());
    }
}
