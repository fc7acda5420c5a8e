//! The laws of mending. An input is a digit that picks a kind of file, three bytes for each of
//! three slips, and a sound file to put them in. Since that file is known, a repair can be judged.

use std::path::Path;

use manifest_check::{Memory, Safety, Severity};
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
    slips.dedup_by_key(|edit| edit.span);
    if slips.is_empty() || !is_sound(host, meant) {
        return;
    }
    let typed = apply(meant, &slips).unwrap();
    let mended = host.mended(&typed);
    let story = format!("\n--- meant\n{meant}\n--- typed\n{typed}\n--- mended\n{mended}");

    assert!(one_by_one(host, &typed) == mended, "one fix at a time gives another file{story}");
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

/// Whether a check finds nothing to mend in the file itself. It lacks the rest of its package.
fn is_sound(host: &Host, text: &str) -> bool {
    let report = host.check(text);
    let mut own = report.diagnostics().iter().filter(|it| it.location.span().is_some());
    own.all(|found| found.severity != Severity::Error && found.fixes().next().is_none())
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
            Value::Array(all) => items.extend(all.iter().map(|item| json!([key, item]))),
            Value::Object(all) if host.path.ends_with(".toml") => {
                items.extend(all.iter().map(|entry| json!([key, entry])));
            }
            // Espanso reads only the lists of a match file.
            _ if host.path.ends_with("package.yml") => {}
            value => items.push(json!([key, value])),
        }
    }
    items
}

/// Takes the last fix on offer and checks again, as a user does in an editor.
fn one_by_one(host: &Host, typed: &str) -> String {
    let mut text = typed.to_owned();
    for _ in 0..50 {
        let report = host.check(&text);
        let own = report.diagnostics().iter().filter(|it| it.location.path() == host.path);
        let last = own.rev().find_map(|found| Some((found, found.chosen_fix(Safety::Unsafe)?)));
        let Some((found, offer)) = last else { return text };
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
        let is_usable = real::value(path, text).is_some() && is_sound(host, text);
        is_usable.then(|| [&[digit], &b"aa0bb3cc3"[..], content].concat())
    };
    files.iter().filter_map(seed).collect()
}
