//! The shape of a variable. What its parameters mean is judged once it is known to be used.

use manifest_core::Spanned;
use manifest_core::tree::{self, Field, Fields, Node, Reader, Value};
use manifest_core::words::quote;

use super::keys;
use super::shape::WRONG_TYPE;
use super::values::{boolean, is_unquoted_template, optional, required_string, string};
use crate::keys::VARIABLE;
use crate::render::reference::SHORT_FORM;
use crate::yaml::{UNPORTABLE_YAML, scalar};
use crate::{Param, Params, Variable};

pub(super) fn variable(item: Field<'_>, reader: &mut Reader<'_>) -> Option<Variable> {
    let mut fields = Fields::new(item, reader)?;
    let name = fields.required("name", required_string);
    let kind = fields.required("type", required_string);
    let params = match never_empty(&mut fields, "params") {
        Some(field) => params(field, fields.reader()),
        None => Some(Params::default()),
    };
    let inject_vars = optional(&mut fields, "inject_vars", |field, reader| {
        // Taking a wrong value for `true` would report the braces that it was meant to protect.
        boolean(field, reader).or(Some(false))
    });
    let depends_on = never_empty(&mut fields, "depends_on")
        .and_then(|field| tree::list_of(string)(field, fields.reader()));
    keys::finish(fields, &VARIABLE, item.node, keys::Strays::All);
    Some(Variable {
        name: name?,
        kind,
        params,
        inject_vars: inject_vars.unwrap_or(true),
        depends_on: depends_on.unwrap_or_default(),
    })
}

/// A key that older releases refuse to find without a value.
fn never_empty<'n>(fields: &mut Fields<'_, '_, 'n>, key: &'static str) -> Option<Field<'n>> {
    let field = fields.get(key)?;
    if !scalar::is_null(field.node) {
        return Some(field);
    }
    let message = format!("Espanso before 2.4 cannot read an empty `{key}`");
    fields
        .reader()
        .add(&UNPORTABLE_YAML, field.key_span(), message)
        .hint("remove the key, or indent what belongs to it");
    None
}

pub(super) fn form_fields(field: Field<'_>, reader: &mut Reader<'_>) -> Spanned<Param> {
    field.span().with(params(field, reader).map_or(Param::Invalid, Param::Mapping))
}

/// The variable that a match's `form` and `form_fields` stand for.
pub(super) fn short_form(layout: &Spanned<String>, fields: Option<Spanned<Param>>) -> Variable {
    let text = |text: &str| layout.span.with(text.to_owned());
    let mut params = vec![(text("layout"), layout.clone().map(Param::String))];
    params.extend(fields.map(|fields| (text("fields"), fields)));
    Variable {
        name: text(SHORT_FORM),
        kind: Some(text("form")),
        params: Some(Params(params)),
        inject_vars: true,
        depends_on: Vec::new(),
    }
}

fn params(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Params> {
    if field.node.as_table().is_none() {
        reader.wrong_type(field, "a mapping").hint("write `key: value` lines, without `- `");
        return None;
    }
    match param(field.node, reader).value {
        Param::Mapping(params) => Some(params),
        _ => None,
    }
}

fn param(node: &Node<'_>, reader: &mut Reader<'_>) -> Spanned<Param> {
    let source = reader.source();
    node.span.with(match &node.value {
        Value::List(items) => Param::List(items.iter().map(|item| param(item, reader)).collect()),
        Value::Table(entries)
            if !entries.is_empty() && is_unquoted_template(source.slice(node.span)) =>
        {
            let message =
                format!("YAML reads the unquoted {} as a mapping", quote(source.slice(node.span)));
            reader
                .add(&WRONG_TYPE, node.span, message)
                .hint("put it in quotes")
                .safe_fix("Put the text in quotes", scalar::add_quotes(source, node.span));
            Param::Invalid
        }
        Value::Table(entries) => {
            keys::for_each_repeat(entries, |first, second| {
                keys::report_repeat(first, second, reader);
            });
            let entry = |entry: &tree::Entry<'_>| {
                let key = scalar_param(&entry.key);
                if !matches!(key, Param::String(_)) {
                    let shown = quote(source.slice(entry.key.span));
                    let message =
                        format!("the key {shown} must be text, but is {}", key.describe());
                    reader.add(&WRONG_TYPE, entry.key.span, message).hint("put it in quotes");
                }
                (entry.key.span.with(entry.name().to_owned()), param(&entry.value, reader))
            };
            Param::Mapping(Params(entries.iter().map(entry).collect()))
        }
        _ => scalar_param(node),
    })
}

/// The type that YAML gives `node`, without the content of a collection.
fn scalar_param(node: &Node<'_>) -> Param {
    match &node.value {
        Value::Plain(_) if scalar::is_null(node) => Param::Null,
        Value::Plain(text) if scalar::is_number(text) => Param::Number(text.to_string()),
        Value::Plain(text) => {
            scalar::boolean(text).map_or_else(|| Param::String(text.to_string()), Param::Bool)
        }
        Value::String(text) => Param::String(text.to_string()),
        Value::List(_) => Param::List(Vec::new()),
        _ => Param::Mapping(Params::default()),
    }
}
