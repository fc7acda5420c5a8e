//! One match.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};

use manifest_core::tree::{self, Field, Fields, Node, Reader, Stray};
use manifest_core::words::{list, quote};
use manifest_core::{Fix, Source, Span, Spanned, declare_rules};
use rustc_hash::FxBuildHasher;

use super::values::{boolean, complete_list, empty_value_hint, optional, present, string};
use super::{keys, regex, variable};
use crate::keys::{CAUSES, EFFECTS, MATCH};
use crate::variables::references;
use crate::yaml::scalar;
use crate::{Cause, Effect, EffectKind, Match};

declare_rules! {
    NO_EFFECT = Rule::error("espanso/no-effect", "A match has nothing to insert.")
        .why("Espanso drops it. It needs one of `replace`, `markdown`, `html`, `form` and `image_path`.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":white\"\n    replace: #ffffff",
            "matches:\n  - trigger: \":white\"\n    replace: \"#ffffff\"",
        );
    NO_TRIGGER = Rule::warning("espanso/no-trigger", "A match has no trigger and no label, or a blank trigger.")
        .why("Typing can never set it off.")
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
    IGNORED_OPTION = Rule::warning("espanso/ignored-option", "A key of a match, or an option of a config, has no effect.")
        .why("Espanso uses only the first cause and the first effect, and passes in silence over an \
              option that does not apply or has an unknown value. A config other than `default.yml` needs a \
              filter, and cannot set the options that Espanso reads only once.")
        .example(
            "package.yml",
            "matches:\n  - {trigger: alh, replace: although, uppercase_style: capitalize}",
            "matches:\n  - {trigger: alh, replace: although, uppercase_style: capitalize, propagate_case: true}",
        );
}

/// Whether `node` is a list whose first item has a trigger.
pub(super) fn starts_with_one(node: &Node<'_>) -> bool {
    let entries = node.as_list().and_then(|items| items.first()?.as_table());
    entries.unwrap_or_default().iter().any(|entry| CAUSES.contains(&entry.name()))
}

pub(super) fn one_match(item: Field<'_>, reader: &mut Reader<'_>) -> Option<Match> {
    if scalar::plain(item.node) == Some("") {
        reader
            .add(&NO_EFFECT, item.span(), "this item of `matches` is empty")
            .hint("remove the `-`");
        return None;
    }
    let mut fields = Fields::new(item, reader)?;

    let (cause_field, cause) = first_of(&mut fields, CAUSES, cause).unzip();
    let cause = cause.flatten();
    let mut has_faulty_cause = cause_field.is_some() && cause.is_none();
    let mut may_lack_variables =
        has_faulty_cause && cause_field.is_some_and(|field| field.name == "regex");
    let (effect_field, effect) = first_of(&mut fields, EFFECTS, effect).unzip();
    let effect = effect.flatten();
    let label = present(&mut fields, "label");

    let mut flag = |key| {
        let field = present(&mut fields, key)?;
        let value = boolean(field, fields.reader());
        has_faulty_cause |= value.is_none();
        value
    };
    let (word, left_word, right_word) = (flag("word"), flag("left_word"), flag("right_word"));
    let propagate_case = flag("propagate_case");
    let label_text =
        label.and_then(|label| string(label, fields.reader())).map(|label| label.value);
    let mut one = Match {
        cause,
        left_word: left_word.or(word).unwrap_or(false),
        right_word: right_word.or(word).unwrap_or(false),
        propagate_case: propagate_case.unwrap_or(false),
        other_options: other_options(&mut fields, label_text.as_deref()),
        label: label_text,
        vars: complete_list(&mut fields, "vars", &mut may_lack_variables, variable::variable),
        effect,
        may_lack_variables,
        has_faulty_cause,
        span: item.span(),
        other_keys: other_keys(item, [cause_field, effect_field], fields.reader().source()),
    };
    let form_fields = present(&mut fields, "form_fields")
        .map(|field| variable::form_fields(field, fields.reader()));
    match &one.effect {
        Some(Effect { kind: EffectKind::Form, text }) => {
            // The finding about `vars` explains a name that only they define.
            let is_discarded = |name: &str| one.vars.iter().any(|it| it.name.value == name);
            one.may_lack_variables |= references(text.borrowed()).any(|it| is_discarded(it.name));
            one.vars = vec![variable::short_form(text, form_fields)]
        }
        Some(Effect { kind: EffectKind::ImagePath, .. }) => one.vars.clear(),
        _ => {}
    }
    for comment in ["anchor", "comment"] {
        fields.get(comment);
    }
    let strays = keys::finish(fields, &MATCH, item.node, keys::Strays::All);

    check_options(&one, item, reader);
    if effect_field.is_none() {
        report_no_effect(item, &strays, reader);
    }
    let has_no_triggers =
        matches!(&one.cause, Some(Cause::Triggers(triggers)) if triggers.is_empty());
    if (cause_field.is_none() || has_no_triggers) && label.is_none() && effect_field.is_some() {
        report_no_trigger(item, reader);
    }
    Some(one)
}

/// Reads each of `keys`, of which Espanso uses the first that has a value.
fn first_of<'n, T>(
    fields: &mut Fields<'_, '_, 'n>,
    keys: impl IntoIterator<Item = &'static str>,
    read: impl Fn(Field<'n>, bool, &mut Reader<'_>) -> Option<T>,
) -> Option<(Field<'n>, Option<T>)> {
    let mut first: Option<(Field<'n>, Option<T>)> = None;
    for key in keys {
        let Some(field) = present(fields, key) else { continue };
        let value = read(field, first.is_none(), fields.reader());
        match &first {
            None => first = Some((field, value)),
            Some((used, _)) => {
                fields
                    .reader()
                    .add(
                        &IGNORED_OPTION,
                        field.key_span(),
                        format!("`{key}` has no effect beside `{}`", used.name),
                    )
                    .label_here(used.key_span(), "this one is used")
                    .hint("remove one of the two");
            }
        }
    }
    first
}

fn cause(field: Field<'_>, is_used: bool, reader: &mut Reader<'_>) -> Option<Cause> {
    let triggers = match (field.name, field.node.as_list()) {
        ("regex", _) => {
            let pattern = string(field, reader)?;
            return if is_used { regex::cause(pattern, reader) } else { None };
        }
        ("triggers", _) => tree::list_of(string)(field, reader)?,
        (_, Some(items)) if items.iter().all(|item| item.as_str().is_some()) => {
            report_list_under_trigger(field, items, reader);
            return None;
        }
        _ => vec![string(field, reader)?],
    };
    for blank in triggers.iter().filter(|trigger| trigger.trim().is_empty()) {
        let message = format!("the trigger {} is blank", quote(&**blank));
        reader.add(&NO_TRIGGER, blank.span, message).hint("write the text to type, in quotes");
    }
    for pattern in triggers.iter().filter(|trigger| regex::group_names(trigger).next().is_some()) {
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
    Some(Cause::Triggers(triggers))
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

fn effect(field: Field<'_>, _: bool, reader: &mut Reader<'_>) -> Option<Effect> {
    let kind = match field.name {
        "markdown" => EffectKind::Markdown,
        "html" => EffectKind::Html,
        "form" => EffectKind::Form,
        "image_path" => EffectKind::ImagePath,
        _ => EffectKind::Replace,
    };
    Some(Effect { kind, text: string(field, reader)? })
}

/// Reads the options that only shape the output, and gives a hash of them and the label.
fn other_options(fields: &mut Fields<'_, '_, '_>, label: Option<&str>) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    label.hash(&mut hasher);
    for key in ["force_clipboard", "paragraph"] {
        optional(fields, key, boolean).hash(&mut hasher);
    }
    let styles = ["uppercase", "capitalize", "capitalize_words"];
    optional(fields, "uppercase_style", |field, reader| one_of(field, &styles, reader))
        .hash(&mut hasher);
    optional(fields, "force_mode", |field, reader| one_of(field, &["clipboard", "keys"], reader))
        .hash(&mut hasher);
    optional(fields, "search_terms", tree::list_of(string));
    hasher.finish()
}

/// A hash of every key but those of the cause, its switches and the effect, in any order.
fn other_keys(item: Field<'_>, used: [Option<Field<'_>>; 2], source: &Source) -> u64 {
    let entries = item.node.as_table().unwrap_or_default().iter();
    let is_used = |key: Span| used.iter().flatten().any(|field| field.key == Some(key));
    let is_switch =
        |key: &str| matches!(key, "word" | "left_word" | "right_word" | "propagate_case");
    let others = entries.filter(|entry| !is_used(entry.key.span) && !is_switch(entry.name()));
    let hashes = others.map(|entry| {
        let value = entry.value.as_str().unwrap_or_else(|| source.slice(entry.value.span));
        BuildHasherDefault::<DefaultHasher>::default().hash_one((entry.name(), value))
    });
    hashes.fold(0, u64::wrapping_add)
}

fn one_of(field: Field<'_>, values: &[&str], reader: &mut Reader<'_>) -> Option<usize> {
    let Spanned { value, span } = string(field, reader)?;
    let position = values.iter().position(|known| known.eq_ignore_ascii_case(&value));
    if position.is_none() {
        let message = format!("Espanso ignores the unknown {} {}", field.subject(), quote(value));
        reader.add(&IGNORED_OPTION, span, message).hint(format!("write {}", list(values, "or")));
    }
    position
}

/// Finds the options that do not apply to this kind of match.
fn check_options(one: &Match, item: Field<'_>, reader: &mut Reader<'_>) {
    let effect = one.effect.as_ref().map(|effect| effect.kind);
    for field in item.node.as_table().unwrap_or_default().iter().map(tree::Entry::field) {
        let (reason, hint) = match field.name {
            "vars" if effect == Some(EffectKind::Form) => {
                ("beside `form`", "use `replace` with a variable of type `form`")
            }
            "vars" if effect == Some(EffectKind::ImagePath) => ("beside `image_path`", "remove it"),
            "form_fields" if effect.is_some_and(|kind| kind != EffectKind::Form) => (
                "without `form`",
                "a variable of type `form` takes them as `fields` in its `params`",
            ),
            "uppercase_style" if !one.propagate_case && !one.has_faulty_cause => {
                ("without `propagate_case`", "add `propagate_case: true`")
            }
            "word" | "left_word" | "right_word"
                if matches!(one.cause, Some(Cause::Regex { .. })) =>
            {
                ("on a `regex`", r"write `\b` in the regex instead")
            }
            _ => continue,
        };
        let is_unset = scalar::is_null(field.node) || field.node.as_str() == Some("false");
        if !is_unset {
            reader
                .add(
                    &IGNORED_OPTION,
                    field.key_span(),
                    format!("`{}` has no effect {reason}", field.name),
                )
                .hint(hint);
        }
    }
}

/// Where a match begins.
fn head(item: Field<'_>) -> Span {
    item.node
        .as_table()
        .and_then(<[_]>::first)
        .map_or(item.span(), |first| first.field().whole_span())
}

fn report_no_effect(item: Field<'_>, strays: &[Stray<'_>], reader: &mut Reader<'_>) {
    let is_effect = |key: &str| EFFECTS.contains(&key);
    let empty = EFFECTS.iter().find_map(|key| item.node.entry(key)).map(tree::Entry::field);
    let stray =
        strays.iter().find(|stray| stray.meant.is_some_and(is_effect) || stray.field.name == "<<");
    let (span, hint) = match (empty, stray) {
        (Some(field), _) => (field.key_span(), empty_value_hint(field, reader.source()).to_owned()),
        (None, Some(&Stray { field, meant: Some(meant), .. })) => {
            (field.key_span(), format!("rename {} to `{meant}`", quote(field.name)))
        }
        (None, Some(merge)) => {
            (merge.field.key_span(), "Espanso does not merge `<<`; add `replace` here".to_owned())
        }
        (None, None) => (head(item), format!("add {}", list(EFFECTS, "or"))),
    };
    let trigger =
        item.node.get("trigger").and_then(tree::Node::as_str).filter(|trigger| !trigger.is_empty());
    let subject =
        trigger.map_or("this match".to_owned(), |trigger| format!("the match {}", quote(trigger)));
    reader
        .add(&NO_EFFECT, span, format!("{subject} has nothing to insert, so Espanso drops it"))
        .hint(hint);
}

fn report_no_trigger(item: Field<'_>, reader: &mut Reader<'_>) {
    let empty = CAUSES.iter().find_map(|key| item.node.entry(key)).map(tree::Entry::field);
    let (span, hint) = match empty.filter(|field| field.node.as_list().is_none()) {
        Some(field) => (field.key_span(), empty_value_hint(field, reader.source())),
        None => (head(item), "add a `trigger`, or a `label` to find it by in the search bar"),
    };
    reader.add(&NO_TRIGGER, span, "this match has no trigger").hint(hint);
}
