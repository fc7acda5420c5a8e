//! The model of Espanso, and the rules beside it. An input is a line of keys, and a match file.

use std::path::Path;

use manifest_check::{Memory, Severity};
use manifest_core::testing;
use manifest_espanso::engine::{Desktop, Engine, Transcript};

use crate::real;

const FILE: &str = "base.yml";
const BACKSPACE: char = '\u{8}';
const ESCAPE: char = '\u{1B}';
/// Each is typed into a new field, so a long file would take most of the time.
const MOST_SAMPLES: usize = 8;

pub(crate) fn run(input: &[u8]) {
    let Some((keys, text)) = str::from_utf8(input).ok().and_then(|it| it.split_once('\n')) else {
        return;
    };
    // Espanso skips a file that does not parse, and other targets cover the search for slips.
    let Some(file) = real::value(FILE.as_ref(), text) else { return };
    let engine = Engine::from_text(text);
    assert_typing_is_sound(&engine, keys);
    // The rules stand down where an import may hold what is missing.
    if file.get("imports").is_none() {
        assert_rules_agree(&engine, text);
    }
}

fn assert_typing_is_sound(engine: &Engine, keys: &str) {
    let typed = type_keys(engine, keys);
    assert!(typed.cursor <= typed.text.chars().count(), "{typed:?}");
    let is_idle = !typed.has_worked() && typed.failure.is_none();
    if is_idle && !keys.contains(char::is_control) {
        assert_eq!(typed.text, keys, "the text changed, and nothing expanded");
    }
    // With a Backspace among the keys, the model cannot narrow down the triggers beforehand.
    let unnarrowed = type_keys(engine, &format!("{BACKSPACE}{keys}"));
    assert_eq!((&typed.text, typed.has_worked()), (&unnarrowed.text, unnarrowed.has_worked()));
}

/// If no rule objects to the file, each of its triggers works.
fn assert_rules_agree(engine: &Engine, text: &str) {
    let report = manifest_espanso::parse_matches(text).report;
    let shown = testing::show(&report);
    let snippets = engine.list(&[""]);
    if report.count(Severity::Error) == 0 {
        let unread = engine.unreadable_files();
        assert!(unread.iter().all(|it| !it.message.contains("does not load")), "{unread:?}");
    }
    if report.count(Severity::Error) + report.count(Severity::Warning) > 0
        || report.skipped().next().is_some()
    {
        return;
    }
    for snippet in snippets {
        assert!(snippet.problems.is_empty(), "no rule finds this: {snippet:?}\n{shown}");
    }
    for sample in engine.samples(FILE.as_ref()).iter().take(MOST_SAMPLES) {
        // To the model these two are not characters, but keys.
        if sample.keys.contains([BACKSPACE, ESCAPE]) {
            continue;
        }
        let typed = type_keys(engine, &sample.keys);
        assert!(typed.has_worked(), "no rule finds that {:?} gives {typed:?}", sample.keys);
    }
}

fn type_keys(engine: &Engine, keys: &str) -> Transcript {
    engine.type_keys(keys, &Desktop::default())
}

pub(crate) fn seeds(files: &Memory) -> Vec<Vec<u8>> {
    let seed = |(path, content): (&Path, &[u8])| {
        let text = str::from_utf8(content).ok()?;
        real::value(path, text)?.get("matches")?;
        let samples = Engine::from_text(text).samples(FILE.as_ref());
        let keys = String::from_iter(samples.iter().take(3).map(|it| it.keys.replace('\n', " ")));
        Some(format!("{keys}\n{text}").into_bytes())
    };
    files.iter().filter_map(seed).collect()
}
