//! From the text of `manifest.json` to a [`Manifest`], with every rule that needs only that text.

mod identity;
mod metadata;

use std::collections::HashMap;

use manifest_core::editing::Addition;
use manifest_core::tree::{self, Entry, Field, Fields, Node, Reader, Shape, Syntax, Value};
use manifest_core::words::quote;
use manifest_core::{Encoding, Fix, Report, Rule, Source, declare_rules};

pub(crate) use self::identity::{BUILT_IN_NAMES, NAME};
use crate::file_names::MANIFEST_FILE;
use crate::{Manifest, TypyVersion, json};

declare_rules! {
    SYNTAX = Rule::error("PKG_E003", "`manifest.json` is not a JSON object in plain UTF-8.")
        .why("typy cannot read it. JSON has no comments, trailing commas, `NaN` or byte-order mark.")
        .example(MANIFEST_FILE, r#"{"name": "demo",}"#, r#"{"name": "demo"}"#)
        .syntax();
    NO_SCHEMA = Rule::error("PKG_E004", "`manifest_version` is missing.")
        .why("It says how to read the rest, so typy reads no further.")
        .example(MANIFEST_FILE, r#"{"name": "demo"}"#, r#"{"manifest_version": 1, "name": "demo"}"#);
    OTHER_SCHEMA = Rule::error("PKG_E005", "`manifest_version` is not the integer 1.")
        .why("No other schema exists. After another integer, only the archive itself is checked.")
        .example(MANIFEST_FILE, r#"{"manifest_version": "1"}"#, r#"{"manifest_version": 1}"#);
    MISSING_KEY = Rule::error("PKG_E006", "A required field is missing.")
        .why("typy refuses a package without `name`, `version`, `description`, `author` and \
              `typy_compatibility`.");
    WRONG_TYPE = Rule::error("PKG_E007", "A field has the wrong type.")
        .why("`dependencies` and `keywords` are arrays of strings, and the other fields are strings.")
        .example(MANIFEST_FILE, r#"{"keywords": "sales"}"#, r#"{"keywords": ["sales"]}"#);
    NULL_FIELD = Rule::warning("typy/null-field", "An optional field is `null`.")
        .why("The specification has no `null`; a field without a value is left out.")
        .example(MANIFEST_FILE, r#"{"name": "demo", "license": null}"#, r#"{"name": "demo"}"#);
    REPEATED_KEY = Rule::warning("typy/repeated-key", "A key stands twice.")
        .why("typy uses the last value and says nothing.")
        .example(MANIFEST_FILE, r#"{"version": "1.1.0", "version": "1.0.0"}"#, r#"{"version": "1.1.0"}"#);
    MISSPELT_KEY = Rule::warning("typy/misspelt-key", "An unknown key is close to a known one that is absent.")
        .why("Readers must ignore unknown keys, so the value is lost.")
        .example(MANIFEST_FILE, r#"{"licence": "MIT"}"#, r#"{"license": "MIT"}"#);
}

static SHAPE: Shape = Shape::new(Syntax::Json, &SYNTAX, &MISSING_KEY, &WRONG_TYPE)
    .of(crate::keys::DOCUMENTS)
    .judged_by(crate::json::sense);

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, identity::RULES, metadata::RULES].concat()
}

pub(crate) enum ReadManifest {
    Read(Box<Manifest>),
    Malformed,
    /// It follows a schema whose rules are not known.
    OtherSchema,
}

impl ReadManifest {
    pub(crate) fn into_manifest(self) -> Option<Manifest> {
        match self {
            Self::Read(manifest) => Some(*manifest),
            Self::Malformed | Self::OtherSchema => None,
        }
    }
}

pub(crate) fn manifest(
    file: &Source,
    installed: Option<&TypyVersion>,
    report: &mut Report,
) -> ReadManifest {
    if file.encoding() != Encoding::Utf8 {
        report.wrong_encoding(&SYNTAX, file);
    }
    let reader = &mut Reader::new(file, &SHAPE, report);
    let Some((span, entries)) = object(reader) else { return ReadManifest::Malformed };
    let declared = entries.iter().rfind(|entry| entry.name() == "manifest_version");
    if let Some(field) = declared.map(Entry::field)
        && matches!(field.node.value, Value::Integer(number) if number != 1)
    {
        schema_version(field, reader);
        return ReadManifest::OtherSchema;
    }
    let root = Node { span, value: Value::Table(last_of_each_key(entries, reader)) };
    fields(&root, installed, reader)
        .map_or(ReadManifest::Malformed, |it| ReadManifest::Read(Box::new(it)))
}

fn object<'r>(reader: &mut Reader<'r>) -> Option<(manifest_core::Span, Vec<Entry<'r>>)> {
    match json::read(reader)? {
        Node { span, value: Value::Table(entries) } => Some((span, entries)),
        other => {
            let found = Syntax::Json.describe(&other.value);
            let message = format!("the manifest must be an object, not {found}");
            reader.add(&SYNTAX, other.span, message).hint("write the fields between `{` and `}`");
            None
        }
    }
}

fn last_of_each_key<'r>(mut entries: Vec<Entry<'r>>, reader: &mut Reader<'_>) -> Vec<Entry<'r>> {
    let last: HashMap<_, _> =
        entries.iter().map(|it| (it.name().to_owned(), it.key.span)).collect();
    entries.retain(|entry| {
        let winner = last.get(entry.name()).filter(|span| **span != entry.key.span);
        if let Some(winner) = winner {
            let message =
                format!("the key {} stands again, so this value is ignored", quote(entry.name()));
            reader
                .add(&REPEATED_KEY, entry.key.span, message)
                .label_here(*winner, "this one counts")
                .hint("keep one of the two");
        }
        winner.is_none()
    });
    entries
}

fn fields(
    root: &Node<'_>,
    installed: Option<&TypyVersion>,
    reader: &mut Reader<'_>,
) -> Option<Manifest> {
    let mut fields = Fields::new(Field::root(root), reader)?;
    let manifest = Manifest {
        manifest_version: fields.optional("manifest_version", schema_version),
        name: fields.required("name", identity::name),
        version: fields.required("version", identity::version),
        description: fields.required("description", metadata::description),
        author: fields.required("author", metadata::author),
        typy_compatibility: fields.required("typy_compatibility", |field, reader| {
            identity::compatibility(field, installed, reader)
        }),
        dependencies: nullable(&mut fields, "dependencies", metadata::dependencies)
            .unwrap_or_default(),
        license: nullable(&mut fields, "license", metadata::license),
        homepage: nullable(&mut fields, "homepage", metadata::homepage),
        keywords: nullable(&mut fields, "keywords", tree::list_of(metadata::keyword))
            .unwrap_or_default(),
    };
    for stray in fields.finish() {
        if stray.meant.is_some_and(|meant| root.get(meant).is_none()) {
            let message =
                format!("the key {} is not known, and is ignored", quote(stray.field.name));
            stray.report(&MISSPELT_KEY, message, None, reader);
        }
    }
    if root.get("manifest_version").is_none() {
        let whole = reader.source().whole();
        let found = reader.report().add(&NO_SCHEMA, whole, "the key `manifest_version` is missing");
        found.hint(r#"add `"manifest_version": 1`"#).lacks(Addition::Key("manifest_version"));
    }
    metadata::check_repeats(&manifest, reader);
    Some(manifest)
}

/// Reads an optional field, for which `null` counts as absent.
fn nullable<'n, T>(
    fields: &mut Fields<'_, '_, 'n>,
    key: &'static str,
    read: impl FnOnce(Field<'n>, &mut Reader<'_>) -> Option<T>,
) -> Option<T> {
    fields.optional(key, |field, reader| {
        if field.node.value != Value::Null {
            return read(field, reader);
        }
        let message = format!("`{key}` is `null`");
        reader.add(&NULL_FIELD, field.span(), message).hint("give it a value, or remove the key");
        None
    })
}

fn schema_version(field: Field<'_>, reader: &mut Reader<'_>) -> Option<u32> {
    let value = &field.node.value;
    if *value == Value::Integer(1) {
        return Some(1);
    }
    let means_one = *value == Value::Float(1.0) || field.node.as_str() == Some("1");
    let written = quote(reader.source().slice(field.span()));
    let hint = match value {
        Value::Integer(_) => "write `1`, the only schema there is; nothing else was checked",
        _ => "write `1`, without quotes or decimals",
    };
    reader
        .add(
            &OTHER_SCHEMA,
            field.span(),
            format!("`manifest_version` must be the integer 1, not {written}"),
        )
        .hint(hint)
        .safe_fix("Write `1`", means_one.then(|| Fix::replace(field.span(), "1")));
    None
}
