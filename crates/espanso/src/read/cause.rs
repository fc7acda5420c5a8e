//! What sets a match off: its triggers, or else its regex.

use std::sync::Arc;

use manifest_core::tree::{self, Field, Fields, Node, Reader};
use manifest_core::words::quote;
use manifest_core::{Fix, Span, Spanned, declare_rules};

use super::choice::report_idle;
use super::regex;
use super::values::{empty_value_hint, present, string};
use crate::Cause;
use crate::keys::CAUSES;
use crate::pattern::{Pattern, group_names};
use crate::yaml::scalar;

declare_rules! {
    NO_TRIGGER = Rule::warning("espanso/no-trigger", "A match has no trigger and no label, or a blank trigger.")
        .why("Typing can never set it off. Espanso discards a blank trigger.")
        .example(
            "package.yml",
            "matches:\n  - trigger: #todo\n    replace: To do",
            "matches:\n  - trigger: \"#todo\"\n    replace: To do",
        );
    REGEX_IN_TRIGGER = Rule::warning("espanso/regex-in-trigger", "A trigger holds a regular expression.")
        .why("A trigger is literal text, so the match fires only if the pattern itself is typed.")
        .example(
            "package.yml",
            "matches:\n  - trigger: ':hi (?P<who>.+)!'\n    replace: Hi {{who}}",
            "matches:\n  - regex: ':hi (?P<who>.+)!'\n    replace: Hi {{who}}",
        );
}

/// The cause of a match, and the key that gives it.
#[derive(Default)]
pub(super) struct WrittenCause<'n> {
    pub(super) field: Option<Field<'n>>,
    /// `None` beside a `field` if that was reported as wrong.
    pub(super) cause: Option<Cause>,
    pub(super) pattern: Option<Arc<Pattern>>,
    /// Whether a blank trigger was reported.
    pub(super) has_blank: bool,
}

pub(super) fn read<'n>(fields: &mut Fields<'_, '_, 'n>) -> WrittenCause<'n> {
    let (one, several) = (present(fields, "trigger"), present(fields, "triggers"));
    let regex = present(fields, "regex");
    let (mut read, reader) = (WrittenCause::default(), fields.reader());
    for field in [one, several].into_iter().flatten() {
        let mut written = triggers(field, reader);
        if let Some(used) = read.field {
            report_idle(field, used, reader);
            continue;
        }
        if let Some(triggers) = &mut written {
            read.has_blank = discard_blanks(triggers, reader);
        }
        (read.field, read.cause) = (Some(field), written.map(Cause::Triggers));
    }

    let Some(field) = regex else { return read };
    let text = string(field, reader);
    let has_no_trigger = matches!(&read.cause, Some(Cause::Triggers(left)) if left.is_empty());
    if let Some(used) = read.field
        && !has_no_trigger
    {
        report_idle(field, used, reader);
        return read;
    }
    let pattern = text.and_then(|text| regex::pattern(text, reader));
    let cause = pattern.as_ref().map(|pattern| {
        regex::check_end(pattern, reader);
        Cause::Regex { pattern: pattern.text.clone(), groups: pattern.groups.clone() }
    });
    WrittenCause { field: Some(field), cause, pattern: pattern.map(Arc::new), ..read }
}

fn triggers(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Vec<Spanned<String>>> {
    let triggers = match (field.name, field.node.as_list()) {
        ("triggers", _) => tree::list_of(string)(field, reader)?,
        (_, Some(items)) if items.iter().all(|item| item.as_str().is_some()) => {
            report_list_under_trigger(field, items, reader);
            return None;
        }
        _ => vec![string(field, reader)?],
    };
    for pattern in triggers.iter().filter(|trigger| group_names(trigger).next().is_some()) {
        let message =
            format!("the trigger {} is taken literally, not as a regex", quote(&**pattern));
        let (hint, fix) = match field.name {
            "trigger" => (
                "write `regex:` in place of `trigger:`",
                Some(Fix::replace(field.key_span(), "regex")),
            ),
            _ => ("give it a match of its own, and write `regex:` there", None),
        };
        reader
            .add(&REGEX_IN_TRIGGER, pattern.span, message)
            .hint(hint)
            .unsafe_fix("Rename the key to `regex`", fix);
    }
    Some(triggers)
}

/// Says whether there was any.
fn discard_blanks(triggers: &mut Vec<Spanned<String>>, reader: &mut Reader<'_>) -> bool {
    let is_blank = |trigger: &Spanned<String>| trigger.chars().all(char::is_whitespace);
    if !triggers.iter().any(is_blank) {
        return false;
    }
    for blank in triggers.extract_if(.., |trigger| is_blank(trigger)) {
        let message = format!("the trigger {} is blank, so Espanso discards it", quote(&*blank));
        reader.add(&NO_TRIGGER, blank.span, message).hint("write the text to type, in quotes");
    }
    true
}

fn report_list_under_trigger(field: Field<'_>, items: &[Node<'_>], reader: &mut Reader<'_>) {
    const RENAME: &str = "Rename the key to `triggers`";
    let (source, rename) = (reader.source(), Fix::replace(field.key_span(), "triggers"));
    let found = reader.wrong_type(field, "text");
    // `[x]` and `[ ]` are also how people write a box to tick.
    let may_be_text = source.slice(field.span()).starts_with('[')
        && items.len() <= 1
        && items.iter().all(|item| scalar::plain(item).is_some());
    if !may_be_text {
        found.hint("a list goes under `triggers`").safe_fix(RENAME, rename);
        return;
    }
    found
        .hint("put it in quotes if the brackets are typed too; a list goes under `triggers`")
        .unsafe_fix("Put the text in quotes", scalar::add_quotes(source, field.span()));
    if !items.is_empty() {
        found.unsafe_fix(RENAME, rename);
    }
}

/// Where a match begins.
pub(super) fn head(item: Field<'_>) -> Span {
    item.node
        .as_table()
        .and_then(<[_]>::first)
        .map_or(item.span(), |first| first.field().whole_span())
}

pub(super) fn report_no_trigger(item: Field<'_>, reader: &mut Reader<'_>) {
    let empty = CAUSES.iter().find_map(|key| item.node.entry(key)).map(tree::Entry::field);
    let (span, hint) = match empty.filter(|field| field.node.as_list().is_none()) {
        Some(field) => (field.key_span(), empty_value_hint(field, reader.source())),
        None => (head(item), "add a `trigger`, or a `label` to find it by in the search bar"),
    };
    reader.add(&NO_TRIGGER, span, "this match has no trigger").hint(hint);
}
