//! An editor asks about any text, at any place.

use manifest_check::Memory;
use manifest_check::editor::{ActionKind, OpenFile};
use manifest_core::fix;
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
                prop_assert!(file.uses(offset).is_none_or(|uses| text.get(uses.span.range()).is_some()));
            }
            for change in file.actions(|_| true).into_iter().map(|action| action.change) {
                prop_assert!(fix::apply(change.before.as_ref().map_or("", |it| it.text()), &change.edits).is_some());
            }
            for symbol in file.outline() {
                prop_assert!(symbol.span.start() <= symbol.name_span.start() && symbol.name_span.end() <= symbol.span.end());
            }
        }
    }
}

/// The text of the file `name` after the action that adds `key`.
fn with_key(name: &str, text: &str, key: &str) -> Option<String> {
    let mut files = Memory::from_iter(
        ["a/_manifest.yml", "b/schema/lib.ks", "c/template.py"].map(|it| (it, "")),
    );
    files.insert(name, text);
    let actions = OpenFile::reopen(&files, name.as_ref())?.actions(|_| true);
    let title = format!("Add the key `{key}`");
    let action = actions.into_iter().find(|it| it.kind == ActionKind::Add && it.title == title)?;
    fix::apply(text, &action.change.edits)
}

#[test]
fn a_missing_key_is_added_where_its_author_would_write_it() {
    // What the action adds stands between `<` and `>`.
    for (name, key, marked) in [
        ("a/_manifest.yml", "title", "name: a\r\n<title: \"\"\r\n>version: 0.1.0\r\n"),
        ("a/_manifest.yml", "author", "name: a # b\n<author: \"\"\n># c\ntitle: |+\n  d\n\n"),
        (
            "d/manifest.toml",
            "type",
            "[[sources]]\n<contents.type = \"archive\"\n>contents.fonts = ['a']\n",
        ),
        (
            "b/schema.toml",
            "version",
            "version = 'v1'\n<package.version = \"\"\n>package.name = 'b'\n",
        ),
        (
            "a/package.yml",
            "type",
            "global_vars:\n  - {name: a, type: date}\n  - name: b<\n    type: \"\">\n",
        ),
        ("a/package.yml", "name", "global_vars:\n  - <name: \"\"\n    >type: date\n"),
        ("a/package.yml", "name", "global_vars: [{<name: \"\", >type: date}]\n"),
        (
            "b/schema.toml",
            "version",
            "version = 'v1'\n[package]\nname = 'b'<\nversion = \"\">\n\n[files]\n",
        ),
        ("b/schema.toml", "name", "version = 'v1'\n[package]<\nname = \"\">\n"),
        ("b/schema.toml", "email", "[package]\nauthors = [{ <email = \"\", >name = 'a' }]\n"),
        (
            "b/schema.toml",
            "package",
            "version = 'v1'<\n\n[package]\nname = \"\"\nversion = \"\">\n",
        ),
        (
            "c/manifest.json",
            "manifest_version",
            "{\n  <\"manifest_version\": 1,\n  >\"name\": \"c\"\n}",
        ),
        (
            "c/manifest.json",
            "name",
            "{\"manifest_version\": 1, <\"name\": \"\", >\"author\": \"c\"}",
        ),
        ("d/manifest.toml", "version", "name = 'd'<\nversion = \"\">\n\n[[sources]]\nhash = 'e'\n"),
        (
            "d/manifest.toml",
            "hash",
            "[[sources]]\nurl = 'e'<\nhash = \"\">\n[[sources]]\nurl = 'f'\nhash = 'g'\n",
        ),
        (
            "e/tool.toml",
            "path",
            "[[artifacts]]\ntarget = 'a'\n[[artifacts.binaries]]\nname = 'b'<\npath = \"\">\n",
        ),
    ] {
        let (before, rest) = marked.split_once('<').unwrap();
        let text = [before, rest.split_once('>').unwrap().1].concat();
        assert_eq!(with_key(name, &text, key), Some(marked.replace(['<', '>'], "")), "{text}");
    }
}
