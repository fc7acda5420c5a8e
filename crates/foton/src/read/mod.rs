//! From text to a [`Manifest`], with every rule that needs only that text.

mod file_rule;
mod metadata;
mod shape;
mod source;
pub(crate) mod stored_names;
mod unknown;

use std::borrow::Cow;

use manifest_core::tree::{self, Field, Fields, Node, Reader, Value};
use manifest_core::values::Invalid;
use manifest_core::values::name::Kebab;
use manifest_core::words::nearest;
use manifest_core::{Fix, Report, Rule, Spanned};

pub(crate) use self::file_rule::{INVALID_FILE_NAME, WILDCARD, is_barred_from_file_names};
pub(crate) use self::metadata::same_name_key;
pub(crate) use self::source::TYPE_MISMATCH;

pub(crate) use self::shape::{
    EMPTY_LIST, ENCODING, INVALID_NAME, INVALID_VERSION, OUTDATED_NAME, RULES, SPEC_DIALECT,
};
use self::shape::{SHAPE, text};
use crate::{Dialect, Manifest, Version};

pub(crate) const NAME: Kebab = Kebab::new().letter_first();

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, file_rule::RULES, metadata::RULES, source::RULES, stored_names::RULES, unknown::RULES]
        .concat()
}

pub(crate) fn manifest(file: &manifest_core::Source, report: &mut Report) -> Option<Manifest> {
    if !file.encoding().is_utf8() {
        report.wrong_encoding(&ENCODING, file);
    }
    let reader = &mut Reader::new(file, &SHAPE, report);
    let root = tree::parse_toml(reader)?;
    let root = without_package_header(&root, reader);
    let dialect = dialect_of(&root);

    let source = source::source(dialect, has_stray_contents(&root));
    let mut fields = Fields::new(Field::root(&root), reader)?;
    let mut manifest = Manifest {
        dialect,
        name: fields.required("name", |field, reader| name(field, dialect, reader)),
        version: fields.required("version", version),
        display_name: None,
        description: fields.optional("description", metadata::tidy(dialect)),
        aliases: Vec::new(),
        faces: Vec::new(),
        homepage: fields.optional("homepage", metadata::link(dialect)),
        repository: fields.optional("repository", metadata::link(dialect)),
        license: fields.optional("license", metadata::license(dialect)),
        sources: fields
            .required("sources", tree::non_empty_list_of(&EMPTY_LIST, source))
            .unwrap_or_default(),
    };
    if dialect == Dialect::Spec {
        let names = || tree::list_of(metadata::tidy(dialect));
        manifest.display_name = fields.optional("display-name", metadata::tidy(dialect));
        manifest.aliases = fields.optional("aliases", names()).unwrap_or_default();
        manifest.faces = fields.optional("faces", names()).unwrap_or_default();
    }
    let mislaid = unknown::finish_top_level(fields, &root, dialect);
    mislaid.report(reader);

    metadata::check(&manifest, &root, &mislaid.meant(), reader);
    stored_names::check_stored_names(&manifest, reader);
    if dialect == Dialect::Spec && !manifest.sources.is_empty() {
        let message = "no released foton reads this dialect, whose sources have no `contents`";
        let note = reader.report().add(&SPEC_DIALECT, file.whole(), message);
        note.hint("`manifest foton migrate` rewrites it in the current dialect");
    }
    Some(manifest)
}

/// A slip in the header of `contents` does not change the dialect, unless other keys speak for that.
fn dialect_of(root: &Node<'_>) -> Dialect {
    let sources = || root.get("sources").into_iter().flat_map(Node::tables);
    let has_any = |table: &Node<'_>, keys: &[&str]| keys.iter().any(|key| table.get(key).is_some());
    let has_slip = |source: &Node<'_>| {
        let mut entries = source.as_table().unwrap_or_default().iter();
        unknown::has_lost_header(source)
            || entries.any(|entry| {
                entry.value.as_table().is_some() && nearest(entry.name(), ["contents"]).is_some()
            })
    };
    let has_spec_keys = has_any(root, &["display-name", "aliases", "faces"])
        || sources().any(|source| has_any(source, &["include", "exclude"]));
    if sources().any(|source| source.get("contents").is_some())
        || !has_spec_keys && (has_stray_contents(root) || sources().any(has_slip))
    {
        Dialect::Current
    } else {
        Dialect::Spec
    }
}

/// Whether there is a `[contents]` or `[source.contents]`, which belongs to no source.
fn has_stray_contents(root: &Node<'_>) -> bool {
    root.get("contents").or_else(|| root.get("source")?.get("contents")).is_some()
}

/// Reports a Cargo-style `[package]` header, and goes on as if it were not there.
fn without_package_header<'n>(root: &'n Node<'n>, reader: &mut Reader<'_>) -> Cow<'n, Node<'n>> {
    let Some((header, inner)) =
        root.get("package").and_then(|node| Some((node.span, node.as_table()?)))
    else {
        return Cow::Borrowed(root);
    };
    // Any `[[package.sources]]` would bring the table back.
    let text = reader.source().text();
    let is_only_header =
        reader.source().slice(header) == "[package]" && !text.contains("[package.");
    let fix = if is_only_header { Fix::remove_lines(reader.source(), header) } else { None };
    reader
        .add(&unknown::UNKNOWN_KEY, header, "a foton manifest has no `[package]` table")
        .hint("remove the header, and write its keys at the top of the file")
        .safe_fix("Remove the `[package]` header", fix);
    let outer =
        root.as_table().unwrap_or_default().iter().filter(|entry| entry.name() != "package");
    Cow::Owned(Node {
        span: root.span,
        value: Value::Table(inner.iter().chain(outer).cloned().collect()),
    })
}

fn name(field: Field<'_>, dialect: Dialect, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let name = text(field, reader)?;
    if let Err(fault) = NAME.check(&name) {
        let current = current_name(&name);
        if dialect == Dialect::Current || NAME.check(&current).is_err() {
            fault.report(&INVALID_NAME, field, "a valid package name", reader);
            return None;
        }
        let fault = Invalid::likely(fault.reason, &current);
        fault.report(&OUTDATED_NAME, field, "a name that the current dialect allows", reader);
    }
    Some(name.map(str::to_owned))
}

/// What a name of the specification's dialect becomes in the current one.
pub(crate) fn current_name(name: &str) -> String {
    name.to_ascii_lowercase().replace('_', "-")
}

fn version(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Version>> {
    let version = text(field, reader)?.parse::<Version>().inspect_err(|fault| {
        fault.report(&INVALID_VERSION, field, "a foton version", reader);
    });
    Some(field.span().with(version.ok()?))
}
