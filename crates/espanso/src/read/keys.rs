//! Keys that are repeated, or that Espanso passes over.

use manifest_core::tree::{Entry, Field, Fields, Node, Reader, Stray};
use manifest_core::words::quote;
use manifest_core::{Diagnostic, Fix, Location, Report, Severity, Span, declare_rules};
use rustc_hash::FxHashMap;

use super::shape::WRONG_TYPE;
use crate::keys::MATCH;

declare_rules! {
    DUPLICATE_KEY = Rule::error("espanso/duplicate-key", "A key is repeated.")
        .why("Espanso drops the whole file. The usual cause is a match without its `- `. For a key that \
              Espanso ignores, this is a warning.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":a\"\n    replace: A\n    trigger: \":b\"\n    replace: B",
            "matches:\n  - trigger: \":a\"\n    replace: A\n  - trigger: \":b\"\n    replace: B",
        );
    UNKNOWN_KEY = Rule::warning("espanso/unknown-key", "Espanso ignores a key.")
        .why("It says nothing, so a misspelt option is simply off. It does not merge `<<` either. In the \
              manifest and at the top of a match file, only near misses of a known key are reported, \
              and a heading that cuts matches off from `matches`.")
        .example(
            "package.yml",
            "matches:\n  - {trigger: teh, replace: the, wrod: true}",
            "matches:\n  - {trigger: teh, replace: the, word: true}",
        );
}

/// Which unknown keys of a mapping deserve a warning.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strays {
    All,
    NearMisses,
    /// The caller reports them.
    None,
}

const ADVICE: &str = "remove it, or check its indentation";

/// Keys that are known, though Espanso does not read them.
const UNREAD: [&str; 5] = ["anchor", "comment", "homepage", "tags", "$schema"];

/// Reports the missing, unknown and repeated keys of `mapping`, and gives the unknown ones.
pub(crate) fn finish<'n>(
    fields: Fields<'_, '_, 'n>,
    mapping: &Node<'_>,
    which: Strays,
) -> Vec<Stray<'n>> {
    let (strays, reader) = fields.finish_with_reader();

    let entries = mapping.as_table().unwrap_or_default();
    for entry in entries.iter().filter(|entry| entry.key.as_str().is_none()) {
        reader.add(&WRONG_TYPE, entry.key.span, "a key must be text").hint("put it in quotes");
    }
    for stray in strays.iter().filter(|stray| !stray.field.name.is_empty()) {
        let (name, span) = (stray.field.name, stray.field.key_span());
        if name == "<<" {
            reader
                .add(&UNKNOWN_KEY, span, "Espanso does not merge `<<`")
                .hint("write the keys out, or alias each value");
        } else if which == Strays::All || which == Strays::NearMisses && stray.meant.is_some() {
            let advice = stray.meant.is_none().then_some(ADVICE);
            stray.report(&UNKNOWN_KEY, ignored(name), advice, reader);
        }
    }
    for_each_repeat(entries, |first, second| {
        let is_stray =
            strays.binary_search_by_key(&second.key.span, |stray| stray.field.key_span()).is_ok();
        let found = report_repeat(first, second, reader);
        if is_stray || UNREAD.contains(&second.name()) {
            found.severity(Severity::Warning);
        }
    });
    strays
}

/// Reports a key of a match that stands at the top of the file, where other keys are harmless.
pub(super) fn check_fallen_out(field: Field<'_>, reader: &mut Reader<'_>) {
    let name = field.name.trim_start_matches(|c: char| !c.is_alphabetic());
    if MATCH.has(name) && !["anchor", "comment", "label"].contains(&name) {
        let is_lost = ["trigger", "triggers", "regex"].contains(&name);
        let message =
            format!("Espanso ignores {} here, because it is in no match", quote(field.name));
        reader
            .add(&UNKNOWN_KEY, field.key_span(), message)
            .severity(if is_lost && name != field.name { Severity::Error } else { Severity::Warning })
            .hint("list each match below `matches:`, indented with plain spaces and starting with `- `");
    }
}

/// Reports a key above some matches that reads like a heading. Any other may well be there to hold
/// anchors, or to switch the matches off.
pub(super) fn check_heading(field: Field<'_>, reader: &mut Reader<'_>) {
    let start = field.key_span().start();
    let written = reader.source().slice(Span::new(start, field.span().end()));
    let has_anchor = written.contains(": &") || written.contains("- &");
    if (field.name.starts_with(char::is_uppercase) || field.name.contains(' ')) && !has_anchor {
        let message = format!("Espanso ignores the matches below {}", quote(field.name));
        reader
            .add(&UNKNOWN_KEY, field.key_span(), message)
            .hint("list all matches below `matches:`, and start a heading with `#`")
            .unsafe_fix("Make it a comment", Fix::replace(Span::point(start), "# "));
    }
}

pub(crate) fn report_unknown(
    location: Location,
    name: &str,
    meant: Option<&str>,
    report: &mut Report,
) {
    let hint = meant.map_or(ADVICE.to_owned(), |meant| format!("did you mean `{meant}`?"));
    report.add(&UNKNOWN_KEY, location, ignored(name)).hint(hint);
}

fn ignored(key: &str) -> String {
    format!("Espanso ignores the key {}", quote(key))
}

pub(super) fn report_repeat<'r>(
    first: &Entry<'_>,
    second: &Entry<'_>,
    reader: &'r mut Reader<'_>,
) -> &'r mut Diagnostic {
    let hint = match second.name() {
        "trigger" | "triggers" | "regex" | "replace" | "name" => {
            "if a new item starts here, put `- ` before its first key"
        }
        _ => "keep one of the two",
    };
    reader
        .add(
            &DUPLICATE_KEY,
            second.key.span,
            format!("the key {} is repeated", quote(second.name())),
        )
        .label_here(first.key.span, "first given here")
        .hint(hint)
}

/// Calls `each` with the first and a later entry of every key that is repeated.
pub(super) fn for_each_repeat<'e>(
    entries: &'e [Entry<'e>],
    mut each: impl FnMut(&'e Entry<'e>, &'e Entry<'e>),
) {
    /// Nearly every mapping is smaller than this, and then searching beats hashing.
    const FEW: usize = 8;
    let mut seen = FxHashMap::default();
    for (index, entry) in
        entries.iter().enumerate().filter(|(_, entry)| entry.key.as_str().is_some())
    {
        let first = match entries.len() <= FEW {
            true => {
                entries[..index].iter().find(|earlier| earlier.key.as_str() == entry.key.as_str())
            }
            false => Some(*seen.entry(entry.name()).or_insert(entry))
                .filter(|first| !std::ptr::eq(*first, entry)),
        };
        if let Some(first) = first {
            each(first, entry);
        }
    }
}
