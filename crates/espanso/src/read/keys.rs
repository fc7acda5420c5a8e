//! Keys that are repeated, or that Espanso passes over.

use manifest_core::keys::Table;
use manifest_core::tree::slips::{Guess, GuessKind};
use manifest_core::tree::{Entry, Field, Fields, Node, Reader, Stray};
use manifest_core::words::{is_misspelling, nearest, quote};
use manifest_core::{Diagnostic, Report, Severity, Source, Span, declare_rules};
use rustc_hash::FxHashMap;

use super::shape::WRONG_TYPE;
use crate::Params;
use crate::keys::{MATCH, is_parameter_of};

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
    mut fields: Fields<'_, '_, 'n>,
    table: &'static Table,
    mapping: &Node<'_>,
    which: Strays,
) -> Vec<Stray<'n>> {
    fields.declared_by(table);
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
            report_stray(stray, table, mapping, reader);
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

fn report_stray(stray: &Stray<'_>, table: &Table, mapping: &Node<'_>, reader: &mut Reader<'_>) {
    let (name, span) = (stray.field.name, stray.field.key_span());
    let kind = mapping.get("type").and_then(Node::as_str);
    let is_match = std::ptr::eq(table, &MATCH);
    let advice = match name {
        "case_sensitive" | "ignore_case" if is_match => Some(
            "a trigger is case-sensitive unless its match has `propagate_case: true`; write that, or remove this",
        ),
        "name" | "type" if is_match && kind.is_some() && mapping.get("name").is_some() => {
            Some("list a variable under `vars`, starting with `- `")
        }
        _ if kind.is_some_and(|kind| is_parameter_of(kind, name)) && table.has("params") => {
            Some("move it under `params`")
        }
        // Espanso does not read these either, so renaming `comments` would change nothing.
        _ if is_match && matches!(stray.meant, Some("comment" | "anchor")) => {
            Some("keep a note of your own under `comment`, or remove it")
        }
        _ if stray.meant.is_none() => Some(ADVICE),
        _ => None,
    };
    let found = stray.report(&UNKNOWN_KEY, ignored(name), advice, reader);
    // Only its author knows whether it is for the search bar.
    let is_free = |key: &str| mapping.get(key).is_none();
    if is_match && name == "description" && stray.field.node.as_str().is_some() && is_free("label")
    {
        found.hint("write `label` to show it in the search bar, or `comment` to keep it as a note");
        if is_free("comment") {
            for meant in ["label", "comment"] {
                Guess::respelling(span, meant).offer(found);
            }
        }
    }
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

/// Reports a key above some matches that reads like a heading, or that leaves the file without any.
/// Another may well be there to hold anchors, or to switch some matches off.
pub(super) fn check_heading(field: Field<'_>, has_matches: bool, reader: &mut Reader<'_>) {
    let span = field.key_span();
    let written = reader.source().slice(field.whole_span());
    let is_heading = field.name.starts_with(char::is_uppercase) || field.name.contains(' ');
    if written.contains(": &") || written.contains("- &") || has_matches && !is_heading {
        return;
    }
    let message = format!("Espanso ignores the matches below {}", quote(field.name));
    let found = reader.add(&UNKNOWN_KEY, span, message);
    if has_matches {
        let comment =
            Guess::new(GuessKind::MakeComment, span, "").edit(Span::point(span.start()), "# ");
        comment
            .offer(found)
            .hint("list all matches below `matches:`, and start a heading with `#`");
    } else {
        found.hint("list them below `matches:`, at the start of a line; Espanso reads no other");
    }
}

/// Reports the keys of `params` that are not `known`. `table` has the real names of invented ones.
pub(crate) fn report_unknown(
    source: &Source,
    params: &Params,
    known: &[&'static str],
    table: &Table,
    report: &mut Report,
) {
    for (key, _) in params.iter().filter(|(key, _)| !known.contains(&key.as_str())) {
        let real = table.real_name_of(key).filter(|real| known.contains(real));
        let found = report.add(&UNKNOWN_KEY, source.at(key.span), ignored(key));
        let Some(meant) = real.or_else(|| nearest(key, known.iter().copied())) else {
            found.hint(ADVICE);
            continue;
        };
        found.hint(format!("did you mean `{meant}`?"));
        if (real.is_some() || is_misspelling(key, meant)) && params.get(meant).is_none() {
            Guess::respelling(source.narrow(key.span, key), meant).offer(found);
        }
    }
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
