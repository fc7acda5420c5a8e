//! One match.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};

use manifest_core::tree::{self, Field, Fields, Node, Reader, Stray};
use manifest_core::words::{list, quote};
use manifest_core::{Source, Span, Spanned, declare_rules};
use rustc_hash::FxBuildHasher;

use super::cause::{self, WrittenCause, head};
use super::choice::{IGNORED_OPTION, report_idle};
use super::values::{boolean, complete_list, empty_value_hint, optional, present, string};
use super::{keys, texts, variable};
use crate::keys::{CAUSES, EFFECTS, MATCH};
use crate::model::UppercaseStyle;
use crate::render::reference::references;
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

    let WrittenCause { field: cause_field, cause, pattern, has_blank } = cause::read(&mut fields);
    let mut has_faulty_cause = cause_field.is_some() && cause.is_none();
    let mut may_lack_variables =
        has_faulty_cause && cause_field.is_some_and(|field| field.name == "regex");
    let (effect_field, effect) = first_effect(&mut fields).unzip();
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
    let uppercase_style = optional(&mut fields, "uppercase_style", uppercase_style);
    let says_otherwise = word.or(right_word).is_some() || left_word == Some(false);
    let mut one = Match {
        cause,
        pattern,
        uppercase_style,
        room_for_word: match cause_field.zip(effect_field) {
            // The later of the two keys, so that the match still starts as it did.
            Some((cause, effect)) if !says_otherwise => {
                u32::try_from(cause.key_span().start().max(effect.key_span().start())).ok()
            }
            _ => None,
        },
        left_word: left_word.or(word).unwrap_or(false),
        right_word: right_word.or(word).unwrap_or(false),
        propagate_case: propagate_case.unwrap_or(false),
        other_options: other_options(&mut fields, label_text.as_deref(), uppercase_style),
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
    texts::check(&one, reader);
    if effect_field.is_none() {
        report_no_effect(item, &strays, reader);
    }
    let has_no_triggers =
        matches!(&one.cause, Some(Cause::Triggers(triggers)) if triggers.is_empty());
    if (cause_field.is_none() || has_no_triggers && !has_blank)
        && label.is_none()
        && effect_field.is_some()
    {
        cause::report_no_trigger(item, reader);
    }
    Some(one)
}

/// Reads each effect, of which Espanso uses the first that has a value.
fn first_effect<'n>(fields: &mut Fields<'_, '_, 'n>) -> Option<(Field<'n>, Option<Effect>)> {
    let mut first = None;
    for key in EFFECTS {
        let Some(field) = present(fields, key) else { continue };
        let value = effect(field, fields.reader());
        match first {
            None => first = Some((field, value)),
            Some((used, _)) => report_idle(field, used, fields.reader()),
        }
    }
    first
}

fn effect(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Effect> {
    let kind = match field.name {
        "markdown" => EffectKind::Markdown,
        "html" => EffectKind::Html,
        "form" => EffectKind::Form,
        "image_path" => EffectKind::ImagePath,
        _ => EffectKind::Replace,
    };
    Some(Effect { kind, text: string(field, reader)? })
}

/// Reads the options that only shape the output, and gives a hash of them, `label` and `style`.
fn other_options(
    fields: &mut Fields<'_, '_, '_>,
    label: Option<&str>,
    style: Option<UppercaseStyle>,
) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    (label, style).hash(&mut hasher);
    for key in ["force_clipboard", "paragraph"] {
        optional(fields, key, boolean).hash(&mut hasher);
    }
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

fn uppercase_style(field: Field<'_>, reader: &mut Reader<'_>) -> Option<UppercaseStyle> {
    let index = one_of(field, &["uppercase", "capitalize", "capitalize_words"], reader)?;
    Some([UppercaseStyle::All, UppercaseStyle::First, UppercaseStyle::FirstOfEachWord][index])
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
