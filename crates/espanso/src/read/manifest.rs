//! `_manifest.yml`.

use manifest_core::tree::{Field, Fields, Node, Reader, Shape};
use manifest_core::values::link;
use manifest_core::values::name::Kebab;
use manifest_core::words::quote;
use manifest_core::{Encoding, Report, Source, Spanned, declare_rules};

use super::keys;
use super::shape::{ENCODING, MISSING_KEY, shape_of};
use super::values::{empty_value_hint, optional, required_string};
use crate::Manifest;
use crate::keys::{MANIFEST, PACKAGE};
use crate::yaml::{self, Audience, scalar};

// What a new package says until its author writes something else.
pub(crate) const NO_AUTHOR: &str = "Your Name";
pub(crate) const NO_DESCRIPTION: &str = "What the snippets are for, in one line";
pub(crate) const NO_README: &str = "Type `:hello` for a greeting, or `:today` for the date.";

declare_rules! {
    PLACEHOLDER = Rule::note("espanso/placeholder", "`author`, `description` or `README.md` is still what `manifest init` wrote.")
        .why("The hub would show it on the package's page.");
    INVALID_NAME = Rule::error("espanso/invalid-name", "The package name has other characters than `a-z`, `0-9` and `-`.")
        .why("The specification forbids them, and the hub refuses the package.")
        .example("_manifest.yml", "name: My_Snippets", "name: my-snippets");
    HUB_FIELD_TYPE = Rule::error("espanso/hub-field-type", "The hub reads a manifest field or a tag as something other than text.")
        .why("It copies the value into its index, which Espanso or the hub's site then cannot read.")
        .example("packages/demo/0.1.0/_manifest.yml", "title: 2048", "title: \"2048\"");
    INVALID_HOMEPAGE = Rule::warning("espanso/invalid-homepage", "`homepage` is not an http(s) URL.")
        .why("The hub shows it as a link.")
        .example("_manifest.yml", "homepage: example.com/demo", "homepage: https://example.com/demo");
    INVALID_TAGS = Rule::warning("espanso/invalid-tags", "`tags` is not a list of single tags.")
        .why("The hub's search goes by them.")
        .example("_manifest.yml", "tags: [\"emoji, fun\"]", "tags: [emoji, fun]");
    BLANK_FIELD = Rule::warning("espanso/blank-field", "`title`, `description` or `author` is blank.")
        .why("Users choose a package by them.")
        .example("_manifest.yml", "description: \"\"", "description: Greetings in ten languages");
}

static SHAPE: Shape = shape_of(&[&MANIFEST]);

pub(crate) const NAME: Kebab = Kebab::new();

pub(crate) fn manifest(
    source: &Source,
    audience: Audience,
    report: &mut Report,
) -> Option<Manifest> {
    if source.encoding() != Encoding::Utf8 {
        report.wrong_encoding(&ENCODING, source);
    }
    let reader = &mut Reader::new(source, &SHAPE, report);
    yaml::read(reader, audience, |root, reader| content(root, audience, reader))
}

fn content(root: &Node<'_>, audience: Audience, reader: &mut Reader<'_>) -> Option<Manifest> {
    let source = reader.source();
    if root.as_table().is_none() {
        let message = "the manifest must be a mapping of `name`, `title`, `description`, `version` and `author`";
        reader
            .report()
            .add(&MISSING_KEY, source.whole(), message)
            .hint("write one `key: value` on each line");
        return None;
    }
    let prose = |field, reader: &mut Reader<'_>| prose(field, audience, reader);
    let mut fields = Fields::new(Field::root(root), reader)?;
    let manifest = Manifest {
        name: fields.required("name", |field, reader| name(field, audience, reader)),
        title: fields.required("title", prose),
        description: fields.required("description", prose),
        // One that the hub reads as a number is not three numbers, which is reported.
        version: fields.required("version", required_string),
        author: fields.required("author", prose),
        homepage: optional(&mut fields, "homepage", homepage),
        tags: fields
            .optional("tags", |field, reader| tags(field, audience, reader))
            .unwrap_or_default(),
    };
    let placeholders = [
        ("author", &manifest.author, NO_AUTHOR, "write your own name"),
        ("description", &manifest.description, NO_DESCRIPTION, "say what your snippets are for"),
    ];
    for (key, value, placeholder, hint) in placeholders {
        if let Some(value) = value.as_ref().filter(|value| value.value == placeholder) {
            let message = format!("`{key}` is still `{placeholder}`");
            fields.reader().add(&PLACEHOLDER, value.span, message).hint(hint);
        }
    }
    keys::finish(fields, &PACKAGE, root, keys::Strays::NearMisses);
    Some(manifest)
}

pub(crate) fn is_three_numbers(version: &str) -> bool {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    version.split('.').count() == 3 && version.split('.').all(is_number)
}

fn indexed_text(
    field: Field<'_>,
    audience: Audience,
    reader: &mut Reader<'_>,
) -> Option<Spanned<String>> {
    let text = required_string(field, reader)?;
    if audience == Audience::HubAndUsers {
        check_on_the_hub(field.node, &field.subject(), reader);
    }
    Some(text)
}

fn name(field: Field<'_>, audience: Audience, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    if !scalar::is_null(field.node)
        && let Some(Err(fault)) = field.node.as_str().map(|name| NAME.check(name))
    {
        fault.report(&INVALID_NAME, field, "a valid package name", reader);
        return None;
    }
    indexed_text(field, audience, reader)
}

fn prose(field: Field<'_>, audience: Audience, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    // Espanso reads no value as empty text, but the hub's index would get a null.
    if scalar::is_null(field.node) && audience != Audience::HubAndUsers {
        let (message, hint) =
            (format!("{} has no value", field.subject()), empty_value_hint(field, reader.source()));
        reader.add(&BLANK_FIELD, field.key_span(), message).hint(hint);
        return Some(field.key_span().with(String::new()));
    }
    let text = indexed_text(field, audience, reader)?;
    if text.trim().is_empty() {
        reader
            .add(&BLANK_FIELD, text.span, format!("{} is blank", field.subject()))
            .hint("write a few words");
    }
    Some(text)
}

fn homepage(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let Some(text) = field.node.as_str() else {
        reader
            .add(&INVALID_HOMEPAGE, field.span(), "`homepage` must be one URL")
            .hint("write it as text, in quotes");
        return None;
    };
    if let Err(fault) = link::parse_web(text) {
        fault.report(&INVALID_HOMEPAGE, field, "an http(s) URL", reader);
    }
    Some(field.span().with(text.to_owned()))
}

fn tags(
    field: Field<'_>,
    audience: Audience,
    reader: &mut Reader<'_>,
) -> Option<Vec<Spanned<String>>> {
    const HINT: &str = "write a list such as `[emoji, fun]`";
    let is_hub = audience == Audience::HubAndUsers;
    let not_text = if is_hub { &HUB_FIELD_TYPE } else { &INVALID_TAGS };
    let Some(items) = field.node.as_list() else {
        if !scalar::is_null(field.node) {
            reader.add(not_text, field.span(), "`tags` is not a list").hint(HINT);
        } else if is_hub {
            reader.add(not_text, field.key_span(), "`tags` has no value").hint(HINT);
        }
        return None;
    };
    let tag = |item: &Node<'_>| {
        let Some(text) = item.as_str() else {
            reader.add(not_text, item.span, "an item of `tags` is not text").hint(HINT);
            return None;
        };
        if is_hub {
            check_on_the_hub(item, "tag", reader);
        }
        if text.contains(',') {
            let message =
                format!("the tag {} holds a comma, so it is several tags in one", quote(text));
            reader.add(&INVALID_TAGS, item.span, message).hint(HINT);
            return None;
        }
        Some(item.span.with(text.to_owned()))
    };
    Some(items.iter().filter_map(tag).collect())
}

/// Reports a scalar that the hub copies into its index as something other than text.
fn check_on_the_hub(node: &Node<'_>, subject: &str, reader: &mut Reader<'_>) {
    let Some(text) = scalar::plain(node) else { return };
    let misread =
        if scalar::is_null(node) { Some("no value") } else { scalar::type_on_the_hub(text) };
    if let Some(misread) = misread {
        let message =
            format!("the hub reads the {subject} {} as {misread}, not as text", quote(text));
        let hint = if text.is_empty() { "remove it" } else { "put it in quotes" };
        let fix = scalar::add_quotes(reader.source(), node.span);
        reader
            .add(&HUB_FIELD_TYPE, node.span, message)
            .hint(hint)
            .safe_fix("Put the text in quotes", fix);
    }
}
