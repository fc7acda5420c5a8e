use manifest_core::files::Memory;
use manifest_core::testing;
use manifest_kintsu::Kintsu;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::packages;

const PIECES: &[&str] = &[
    "{",
    "}",
    "[",
    "]",
    "'",
    "\"",
    "#",
    ";",
    "/",
    "/*",
    "..",
    "\\",
    "\n",
    "é",
    "\0",
    "*",
    "=",
    "-",
    "_",
    "9",
    " ",
    "use ",
    "namespace ",
    "git = '../a',",
    "version = '1',",
    "://",
    "@",
];

const DEPENDENCIES: &str = "base = { path = '../base', version = '1.0.0' }\n\
    geo = { git = 'a@example.org:geo', tag = 'v1' }\n[files]\nexclude = ['a/*']";

const LOCKFILE: &str = "version = 'v1'\npackages = {}\n\
    root = { name = 'shop', version = '1.0.0', checksum = '0', source = { type = 'path', path = '.' } }";

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_input_panics(edits in vec((any::<Index>(), any::<Index>(), select(PIECES)), 1..4), publish: bool) {
        let mut start = packages(&[("shop@1.0.0", DEPENDENCIES), ("base@1.2.0", "")]);
        start.insert("shop/schema.lock.toml", LOCKFILE);
        let mut files: Vec<_> = start.iter().map(|(path, text)| (path, text.to_vec())).collect();
        for (file, at, piece) in edits {
            let (_, text) = file.get_mut(&mut files);
            let at = at.index(text.len());
            text.splice(at..at, piece.bytes());
        }
        let mut kintsu = Kintsu::default();
        kintsu.publish = publish;
        testing::survives(&kintsu, &files.into_iter().collect());
    }

    #[test]
    fn exclusion_agrees_with_the_compilers_matcher(pieces in vec(select(&["a", "é", "/", "*", "**", "?", "{", ",", "[^a]", ".ks"][..]), 1..6)) {
        let (pattern, mut names) = (pieces.concat(), vec!["a/a/a.ks", "a/é.ks", "a.ks", "{,.ks", "é.ks"]);
        let files: Memory = names.iter().map(|name| (format!("schema/{name}"), "")).collect();
        let manifest = manifest_kintsu::parse(&format!("files.exclude = ['{pattern}']")).value.unwrap();
        names.retain(|name| !glob::Pattern::new(&pattern).is_ok_and(|it| it.matches(name)));
        prop_assert_eq!(manifest_kintsu::sources(&files, "".as_ref(), &manifest), names);
    }
}
