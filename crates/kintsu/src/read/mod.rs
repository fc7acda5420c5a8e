//! From the text of `schema.toml` to a [`Manifest`], with every rule that needs only that text.

mod dependency;
mod envelope;
mod metadata;
mod source;
mod unknown;

use manifest_core::tree::{self, Field, Fields, Node, Reader};
use manifest_core::{Report, Rule, Source, Span};

use self::envelope::Edition;
pub(crate) use self::envelope::{is_envelope, is_future_envelope};
use self::unknown::TableKind;
use crate::shape::{ENCODING, RULES, SHAPE, WORKSPACE};
use crate::{FileSettings, Manifest, schema};

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, dependency::RULES, source::RULES, envelope::RULES, metadata::RULES, unknown::RULES]
        .concat()
}

/// Why there is no model.
pub(crate) enum Unread {
    Malformed,
    Workspace,
}

pub(crate) fn manifest(file: &Source, report: &mut Report) -> Result<Manifest, Unread> {
    if !file.encoding().is_utf8() {
        report.wrong_encoding(&ENCODING, file);
    }
    let reader = &mut Reader::new(file, &SHAPE, report);
    let root = tree::parse_toml(reader).ok_or(Unread::Malformed)?;
    if let (Some(resolver), None) = (root.entry("resolver"), root.get("package")) {
        reader
            .add(
                &WORKSPACE,
                resolver.key.span,
                "this is a workspace, which the compiler does not implement",
            )
            .hint("give each package its own folder and `schema.toml`, and join them with `path`");
        return Err(Unread::Workspace);
    }
    let astray = envelope::check_presence(&root, reader);
    let mut own = Report::default();
    let manifest = content(&root, astray, &mut Reader::new(file, &SHAPE, &mut own));
    let manifest = manifest.ok_or(Unread::Malformed);
    // A later format may well have keys that look like ours.
    let mut versions = manifest.iter().flat_map(|manifest| &manifest.version);
    let is_future = versions.any(|version| is_future_envelope(version));
    report.adopt(own, |found| {
        !unknown::RULES.contains(&found.rule) || !is_future && found.location.span() != astray
    });
    manifest
}

/// `astray` is the key of a format `version` that stands under a header, and is reported already.
fn content(root: &Node<'_>, astray: Option<Span>, reader: &mut Reader<'_>) -> Option<Manifest> {
    let mut fields = Fields::new(Field::root(root), reader)?;
    let version = fields.optional("version", envelope::read);
    let edition = match &version {
        Some(version) if is_future_envelope(version) => Edition::Later,
        _ => Edition::Known,
    };
    let dependency = |field: Field<'_>, reader: &mut Reader<'_>| {
        (Some(field.key_span()) != astray).then(|| dependency::read(field, edition, reader))
    };
    let manifest = Manifest {
        version,
        package: fields.required("package", metadata::package).unwrap_or_default(),
        dependencies: fields
            .optional("dependencies", tree::table_of(dependency))
            .unwrap_or_default(),
        files: fields.optional("files", file_settings).unwrap_or_default(),
    };
    unknown::report(fields.finish(), TableKind::Root, reader);
    Some(manifest)
}

fn file_settings(field: Field<'_>, reader: &mut Reader<'_>) -> Option<FileSettings> {
    let mut fields = Fields::new(field, reader)?;
    let exclude =
        fields.optional("exclude", tree::list_of(schema::read_pattern)).unwrap_or_default();
    unknown::report(fields.finish(), TableKind::Files, reader);
    Some(FileSettings { exclude })
}
