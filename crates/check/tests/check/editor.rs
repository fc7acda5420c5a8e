//! An editor asks about any text, at any place.

use manifest_check::Memory;
use manifest_check::editor::OpenFile;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const PIECES: &[&str] = &[
    "\n",
    "\r",
    "  ",
    "- ",
    ": ",
    " = ",
    ",",
    ".",
    "#",
    "|",
    "&",
    "\\",
    "\"",
    "'",
    "\"\"\"",
    "[",
    "]",
    "{",
    "}",
    "{{",
    "[[a]]",
    "é",
    "😀",
    "a",
    "matches",
    "trigger",
    "vars",
    "name",
    "form",
    "package",
    "rules",
    "# manifest: allow(",
];

const FILES: [&str; 4] = ["a/package.yml", "b/schema.toml", "c/manifest.json", ".manifest.toml"];

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_answer_lies_in_the_text(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..24)) {
        for (name, start) in FILES.into_iter().zip(["matches:\n- ", "", "{", ""]) {
            let text = start.to_owned() + &pieces.concat();
            let mut files = Memory::from_iter(["a/_manifest.yml", "b/schema/lib.ks", "c/template.py"].map(|it| (it, "")));
            files.insert(name, &*text);
            let file = OpenFile::new(&files, name.as_ref()).unwrap();
            for offset in (0..=text.len()).filter(|it| text.is_char_boundary(*it)) {
                for offer in file.complete(offset) {
                    prop_assert!(offer.span.start() <= offset && offset <= offer.span.end());
                    prop_assert!(!text[offer.span.range()].contains(['\n', '\r']));
                }
                prop_assert!(file.help(offset).is_none_or(|help| text.get(help.span.range()).is_some()));
                prop_assert!(file.definition(offset).is_none_or(|it| it.path() == std::path::Path::new(name)));
            }
            for symbol in file.outline() {
                prop_assert!(symbol.span.start() <= symbol.name_span.start() && symbol.name_span.end() <= symbol.span.end());
            }
        }
    }
}
