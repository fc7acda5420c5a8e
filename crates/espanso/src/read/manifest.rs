//! `_manifest.yml`.

use manifest_core::tree::{Field, Fields, Node, Reader};
use manifest_core::values::link;
use manifest_core::values::name::Kebab;
use manifest_core::words::quote;
use manifest_core::{Encoding, Report, Source, Spanned, declare_rules};

use super::keys;
use super::shape::{ENCODING, MISSING_KEY, SHAPE};
use super::values::{optional, required_string};
use crate::Manifest;
use crate::yaml::{self, Audience, scalar};

/// The author of a new package.
pub(crate) const NO_AUTHOR: &str = "Your Name";

declare_rules! {
    PLACEHOLDER = Rule::note("espanso/placeholder", "`author` is still the one that `manifest init` wrote.")
        .why("The hub would show it as the package's author.")
        .example("_manifest.yml", "author: Your Name", "author: Example Author");
    INVALID_NAME = Rule::error("espanso/invalid-name", "The package name has other characters than `a-z`, `0-9` and `-`.")
        .why("The specification forbids them, and the hub refuses the package.")
        .example("_manifest.yml", "name: My_Snippets", "name: my-snippets");
    HUB_FIELD_TYPE = Rule::error("espanso/hub-field-type", "The hub reads a manifest field as a number, boolean or date.")
        .why("It copies the value into its index, where Espanso needs text and then cannot read the index.")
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
        tags: optional(&mut fields, "tags", tags).unwrap_or_default(),
    };
    if let Some(author) = manifest.author.as_ref().filter(|author| author.value == NO_AUTHOR) {
        let message = format!("`author` is still `{NO_AUTHOR}`");
        fields.reader().add(&PLACEHOLDER, author.span, message).hint("write your own name");
    }
    keys::finish(fields, root, keys::Strays::NearMisses);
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
    let misread = scalar::plain(field.node).and_then(scalar::type_on_the_hub);
    if let Some(misread) = misread.filter(|_| audience == Audience::HubAndUsers) {
        let message = format!(
            "the hub reads the {} {} as {misread}, not as text",
            field.subject(),
            quote(&*text)
        );
        let fix = scalar::add_quotes(reader.source(), text.span);
        reader
            .add(&HUB_FIELD_TYPE, text.span, message)
            .hint("put it in quotes")
            .safe_fix("Put the text in quotes", fix);
    }
    Some(text)
}

fn name(field: Field<'_>, audience: Audience, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    if let Some(Err(fault)) =
        field.node.as_str().filter(|_| !scalar::is_null(field.node)).map(|name| NAME.check(name))
    {
        fault.report(&INVALID_NAME, field, "a valid package name", reader);
        return None;
    }
    indexed_text(field, audience, reader)
}

fn prose(field: Field<'_>, audience: Audience, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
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

fn tags(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Vec<Spanned<String>>> {
    const HINT: &str = "write a list such as `[emoji, fun]`";
    let Some(items) = field.node.as_list() else {
        reader.add(&INVALID_TAGS, field.span(), "`tags` is not a list").hint(HINT);
        return None;
    };
    let tag = |item: &Node<'_>| {
        let message = match item.as_str() {
            Some(text) if !text.contains(',') => return Some(item.span.with(text.to_owned())),
            Some(text) => {
                format!("the tag {} holds a comma, so it is several tags in one", quote(text))
            }
            None => "an item of `tags` is not text".to_owned(),
        };
        reader.add(&INVALID_TAGS, item.span, message).hint(HINT);
        None
    };
    Some(items.iter().filter_map(tag).collect())
}
