//! The laws of mending. An input is a digit that picks a kind of file, three bytes for each of
//! three slips, and a sound file to put them in. Since that file is known, a repair can be judged.

use std::path::Path;

use manifest_check::{Diagnostic, Memory, Safety, Severity};
use manifest_core::fix::{Edit, Fix, apply};
use manifest_core::{Span, testing};
use serde_json::{Value, json};

use crate::host::Host;
use crate::real;

/// Each mark that a slip can hit, and what is typed in its place.
const MISTYPED: [(char, &str); 11] = [
    ('"', "”"),
    ('\'', "\""),
    (':', ";"),
    (',', ";"),
    ('=', ":"),
    ('-', "–"),
    (' ', "\t"),
    ('[', "("),
    (']', ")"),
    ('{', "("),
    ('}', ")"),
];

pub(crate) fn run(input: &[u8]) {
    let Some(([digit, choices @ ..], meant)) = input.split_first_chunk::<10>() else { return };
    let (host, Ok(meant)) = (Host::picked_by(*digit), str::from_utf8(meant)) else { return };
    let meant = meant.trim_start_matches('\u{FEFF}');
    let items_of = |text: &str| real::value(host.path.as_ref(), text).map(|it| items(host, it));
    let Some(before) = items_of(meant) else { return };
    let mut slips = Vec::from_iter(choices.as_chunks().0.iter().filter_map(|it| slip(meant, *it)));
    slips.sort_by_key(|edit| edit.span);
    // Two slips on one line may have no right reading at all, as in `"" ", "a"]`.
    slips.dedup_by_key(|edit| meant[..edit.span.start()].matches('\n').count());
    if slips.is_empty() || !is_sound(host, meant) {
        return;
    }
    let typed = apply(meant, &slips).unwrap();
    let mended = host.mended(&typed);
    let story = format!("\n--- meant\n{meant}\n--- typed\n{typed}\n--- mended\n{mended}");

    let stepwise = one_by_one(host, &typed);
    // Two slips in one item may leave it a choice of indentation.
    let is_same =
        stepwise == mended || items_of(&mended).is_some_and(|it| Some(it) == items_of(&stepwise));
    assert!(is_same, "one fix at a time gives another file{story}\n--- that\n{stepwise}");
    if mended != typed
        && let Some(after) = items_of(&mended)
    {
        let lost_in = |items: &[Value]| before.iter().filter(|it| !items.contains(it)).count();
        // A slip that still parses may do more harm than one item, and show no sign of it.
        let harm_of = |slip: &Edit| {
            let alone = apply(meant, std::slice::from_ref(slip)).unwrap();
            items_of(&alone).map_or(1, |items| lost_in(&items).max(1))
        };
        let most = slips.iter().map(harm_of).sum();
        assert!(lost_in(&after) <= most, "an item without a slip has changed{story}");
    }
}

/// Whether someone could have meant the file as it is.
fn is_sound(host: &Host, text: &str) -> bool {
    let is_match_file = host.path.ends_with("package.yml");
    let Some(file) = real::value(host.path.as_ref(), text) else { return false };
    if is_match_file && file["matches"][0].is_null()
        || !has_only_words_as_keys(&file)
        || text.lines().any(runs_on)
    {
        return false;
    }
    // A match may have keys of the author's own. Elsewhere such a key is an item that no law protects.
    let worst = if is_match_file { Severity::Warning } else { Severity::Note };
    let is_mild = |found: &Diagnostic| [Severity::Note, worst].contains(&found.severity);
    let report = host.check(text);
    let mut own = report.diagnostics().iter().filter(|it| it.location.path() == host.path);
    !report.packages().is_empty() && own.all(|it| is_mild(it) && it.fixes().next().is_none())
}

fn has_only_words_as_keys(value: &Value) -> bool {
    let is_word = |key: &str| key.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    match value {
        Value::Array(items) => items.iter().all(has_only_words_as_keys),
        Value::Object(all) => {
            all.iter().all(|(key, it)| is_word(key) && has_only_words_as_keys(it))
        }
        _ => true,
    }
}

/// Whether a quoted text goes on past `line`. The fuzzer makes such files by losing a closing quote.
fn runs_on(line: &str) -> bool {
    let Some(start) = line.find(['"', '\'']) else { return false };
    let (before, (mark, rest)) = (&line[..start], line[start..].split_at(1));
    before.ends_with(' ') && !rest.replace("\\\"", "").replace("''", "").contains(mark)
}

/// Drops, doubles or mistypes the mark that `place` counts to, or leaves it.
fn slip(text: &str, [high, low, way]: [u8; 3]) -> Option<Edit> {
    let starts_line = |at: usize| at == 0 || text[..at].ends_with('\n');
    let marks = text.char_indices().filter(|(at, c)| *c != ' ' || starts_line(*at));
    let marks = Vec::from_iter(
        marks.filter_map(|(at, c)| Some((at, MISTYPED.iter().find(|(mark, _)| *mark == c)?))),
    );
    let place = usize::from(u16::from_be_bytes([high, low])).checked_rem(marks.len())?;
    let (at, (mark, mistyped)) = marks[place];
    let ways = [String::new(), format!("{mark}{mark}"), (*mistyped).to_owned()];
    Some(Edit { span: Span::new(at, at + 1), text: ways.into_iter().nth(usize::from(way) % 4)? })
}

/// The matches, variables, artifacts or dependencies of a file, and its other keys with their values.
fn items(host: &Host, file: Value) -> Vec<Value> {
    let Value::Object(top) = file else { return Vec::new() };
    let mut items = Vec::new();
    for (key, value) in top {
        match value {
            // Espanso reads nothing else of a match file.
            _ if host.path.ends_with("package.yml")
                && !["matches", "global_vars", "imports"].contains(&&*key) => {}
            Value::Array(all) => items.extend(all.iter().map(|item| json!([key, item]))),
            Value::Object(all) if host.path.ends_with(".toml") => {
                items.extend(all.iter().map(|entry| json!([key, entry])));
            }
            value => items.push(json!([key, value])),
        }
    }
    items
}

/// Takes the first fix on offer and checks again, as `--interactive` does.
fn one_by_one(host: &Host, typed: &str) -> String {
    let mut text = typed.to_owned();
    for _ in 0..50 {
        let report = host.check(&text);
        let mut own = report.diagnostics().iter().filter(|it| it.location.path() == host.path);
        let first = own.find_map(|found| Some((found, found.chosen_fix(Safety::Unsafe)?)));
        let Some((found, offer)) = first else { return text };
        let Fix::Edits(edits) = offer.fix else { return text };
        let fixed = apply(&text, edits).unwrap();
        let is_respelling = offer.title.starts_with("Rename the key");
        assert!(
            !found.is_slip() || is_respelling || keeps_letters(&text, &fixed),
            "{:?} drops a letter from\n{text}",
            offer.title
        );
        text = fixed;
    }
    panic!("the fixes never end in {text:?}: {}", testing::show(&host.check(&text)));
}

fn keeps_letters(before: &str, after: &str) -> bool {
    let mut kept = after.chars();
    before.chars().filter(|c| c.is_alphanumeric()).all(|letter| kept.any(|c| c == letter))
}

pub(crate) fn seeds(files: &Memory) -> Vec<Vec<u8>> {
    let seed = |(path, content): (&Path, &[u8])| {
        let (digit, text) = (Host::byte_for(path)?, str::from_utf8(content).ok()?);
        let host = Host::picked_by(digit);
        is_sound(host, text).then(|| [&[digit], &b"aa0bb3cc3"[..], content].concat())
    };
    files.iter().filter_map(seed).collect()
}
