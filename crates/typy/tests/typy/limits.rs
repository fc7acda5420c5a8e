use manifest_core::files::Memory;
use manifest_core::testing;
use manifest_typy::Typy;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::archives::{SIZE, archive, patched, verdict};
use crate::{codes_of, package, with_path};

const LIMIT: [&str; 1] = ["error manifest/limit"];
const DEEP: usize = 30_000;

#[test]
fn deep_code_passes_one_limit() {
    let python =
        ["(", "-", "not ", "a.", "1+", "f()", "lambda a, b: ", "1 if 1 else ", "f'{", "yield 1, "];
    let typst = ["[#", "a.", "f()", "1+", "-", "(", "if a {} else ", "a or "];
    let mut texts = vec![("manifest.json", "[".repeat(DEEP))];
    texts.extend(python.map(|link| ("template.py", format!("x = {}a", link.repeat(DEEP)))));
    texts.extend(typst.map(|link| {
        ("templates/main.typ", format!("#(x: {}a) => 1", link.repeat(DEEP).replace(")f", ")")))
    }));
    texts.push(("templates/main.typ", format!("$ {}a $", "a/".repeat(DEEP))));
    for (name, text) in texts {
        assert_eq!(codes_of(&[(name, &text)]), LIMIT, "{name}: {}", &text[..20]);
    }
}

#[test]
fn long_flat_code_passes() {
    let class = with_path("Path(__file__).parent / 'templates' / 'main.typ'");
    let python = format!(
        "{class}x = [{}]\ny = 1{}",
        "-id(1).a, lambda: 1, ".repeat(3_000),
        "+1".repeat(900)
    );
    let typst = format!("#({})\n{}", "1 + a.b, ".repeat(3_000), "- An item.\n".repeat(3_000));
    assert_eq!(codes_of(&[("template.py", &python), ("templates/main.typ", &typst)]), [""; 0]);
}

#[test]
fn an_archive_that_inflates_too_far_is_not_read() {
    assert_eq!(verdict(patched(archive("a.txt"), SIZE, &[0, 0, 0, 0x50])), LIMIT);
}

const PIECES: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "\"", "'", "#", ",", ":", "/", ".", "..", "\\", "\n", "\n    ",
    "é", "\0", "$", "*", "=", "null", "1e999", "let ", "import ", "class ", "Path", ".parent",
    "image(",
];

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_text_panics(edits in prop::collection::vec((any::<Index>(), any::<Index>(), select(PIECES)), 1..5)) {
        let mut files: Vec<_> = package(&[]).iter().map(|(path, text)| (path.to_owned(), text.to_vec())).collect();
        for (file, at, piece) in edits {
            let (_, text) = file.get_mut(&mut files);
            let at = at.index(text.len());
            text.splice(at..=at, piece.bytes());
        }
        testing::survives(&Typy::default(), &files.into_iter().collect());
    }

    #[test]
    fn no_archive_panics(edits in prop::collection::vec(any::<(Index, u8)>(), 1..8)) {
        let mut bytes = archive("assets/a.txt");
        edits.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        testing::survives(&Typy::default(), &Memory::from_iter([("a.typy", bytes)]));
    }
}
