//! Reads `schema.lock.toml`, as the compiler writes it and as Kintsu's documents describe it.

mod freshness;
mod model;
mod sources;

use manifest_core::tree::{self, Field, Fields, Node, Reader, Shape, Syntax};
use manifest_core::values::{self, Invalid};
use manifest_core::words::quote;
use manifest_core::{Files, Report, Rule, Spanned, declare_rules};
use semver::Version;

pub(crate) use self::freshness::check_freshness;
pub(crate) use self::model::{Locked, LockedCommit, LockedNeed, LockedSource, Lockfile};
use crate::file_names::LOCKFILE;
use crate::loaded::Loaded;
use crate::{read, shape};

declare_rules! {
    INVALID = Rule::error("kintsu/invalid-lockfile", "The lockfile cannot be read.")
        .why("The compiler stops at it. A merge conflict is the usual cause; `manifest kintsu \
              resolve --lock --update` writes a new one.")
        .example(LOCKFILE, "<<<<<<< HEAD", r#"version = "v2""#);
    DOUBTFUL = Rule::warning("kintsu/doubtful-lockfile", "The lockfile is in a later format, or has an odd checksum or key.")
        .why("It was edited by hand, or written by a tool that this one does not know.")
        .example(LOCKFILE, r#"root.checksum = "none""#, r#"root.checksum = "5f0c3a""#);
}

static SHAPE: Shape = Shape::new(Syntax::Toml, &INVALID, &INVALID, &INVALID);

pub(crate) const REWRITE: &str = "`manifest kintsu resolve --lock --update` writes the file anew";

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, freshness::RULES].concat()
}

/// The lockfile of `package`, if it has one that can be read in full.
pub(crate) fn read(files: &dyn Files, package: &Loaded, report: &mut Report) -> Option<Lockfile> {
    let path = Some(package.folder.join(LOCKFILE)).filter(|path| files.has_file(path))?;
    let file = report.read_text(files, &path)?;
    if !file.encoding().is_utf8() {
        report.wrong_encoding(&shape::ENCODING, &file);
    }
    let reader = &mut Reader::new(&file, &SHAPE, report);
    let tree = tree::parse_toml(reader)?;
    if let Some(version) =
        tree.get("version").filter(|it| it.as_str().is_some_and(read::is_future_envelope))
    {
        reader
            .add(
                &DOUBTFUL,
                version.span,
                "this format of lockfile is not known, so it was not checked",
            )
            .hint(REWRITE);
        return None;
    }
    let mut fields = Fields::new(Field::root(&tree), reader)?;
    fields.required("version", envelope);
    let root = fields.required("root", locked);
    let packages =
        fields.required("packages", tree::table_of(|field, reader| Some(keyed(field, reader))));
    fields.finish();
    Some(Lockfile {
        file: file.clone(),
        root: root?,
        packages: packages?.into_iter().collect::<Option<_>>()?,
    })
}

fn envelope(field: Field<'_>, reader: &mut Reader<'_>) -> Option<()> {
    if *tree::text(field, reader)? != "v1" {
        Invalid::likely("only `v1` is", "v1").report(&INVALID, field, "a known format", reader);
    }
    Some(())
}

fn keyed(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Locked> {
    let locked = locked(field, reader)?;
    let expected = format!("{}@{}", *locked.name, *locked.version);
    if field.name != expected {
        let message = format!("the entry {} holds {}", quote(field.name), quote(expected));
        reader.add(&DOUBTFUL, field.key_span(), message).hint(REWRITE);
    }
    Some(locked)
}

fn locked(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Locked> {
    let mut fields = Fields::new(field, reader)?;
    let name = fields.required("name", tree::string);
    let version = fields.required("version", version);
    fields.required("checksum", checksum);
    let source = fields.required("source", source);
    let dependencies =
        fields.optional("dependencies", tree::table_of(dependency)).unwrap_or_default();
    fields.finish();
    let written = field.node.entry("source")?;
    let unused = items(&written.value, "unused").iter().filter_map(|copy| {
        let [url, rev, reference] = ["url", "rev", "ref"].map(|key| text(copy, key));
        Some(LockedCommit { url: url?, rev, reference, aliases: Vec::new() })
    });
    Some(Locked {
        name: name?,
        version: version?,
        source: written.key.span.with(source?),
        dependencies,
        unused: unused.collect(),
        inexact: texts(&written.value, "inexact"),
    })
}

/// The keys that only `manifest` writes are no fault in any form, as the compiler ignores them.
fn text(table: &Node<'_>, key: &str) -> Option<String> {
    table.get(key)?.as_str().map(str::to_owned)
}

fn items<'n>(table: &'n Node<'n>, key: &str) -> &'n [Node<'n>] {
    table.get(key).and_then(Node::as_list).unwrap_or_default()
}

fn texts(table: &Node<'_>, key: &str) -> Vec<String> {
    items(table, key).iter().filter_map(Node::as_str).map(str::to_owned).collect()
}

fn version(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Version>> {
    let version = values::version::parse(&tree::text(field, reader)?)
        .map_err(|fault| fault.report(&INVALID, field, "a semantic version", reader).fix(None));
    Some(field.span().with(version.ok()?))
}

/// Its value depends on the compiler's working directory, so only its form is judged.
fn checksum(field: Field<'_>, reader: &mut Reader<'_>) -> Option<()> {
    let text = tree::text(field, reader)?;
    let (digits, lengths) =
        text.strip_prefix("sha256:").map_or((*text, 1..=16), |digits| (digits, 64..=64));
    if !lengths.contains(&digits.len())
        || !digits.bytes().all(|it| matches!(it, b'0'..=b'9' | b'a'..=b'f'))
    {
        let reason = "one has up to 16 lower-case hex digits, or 64 after `sha256:`";
        Invalid::new(reason, REWRITE).report(&DOUBTFUL, field, "a checksum", reader);
    }
    Some(())
}

fn source(field: Field<'_>, reader: &mut Reader<'_>) -> Option<LockedSource> {
    let string =
        |field: Field<'_>, reader: &mut Reader<'_>| Some(tree::string(field, reader)?.value);
    let mut fields = Fields::new(field, reader)?;
    let source = fields.required("type", tree::text).and_then(|kind| match *kind {
        "path" => fields.required("path", string).map(LockedSource::Path),
        "registry" => {
            let [source_checksum, path] =
                ["source_checksum", "path"].map(|key| text(field.node, key));
            Some(LockedSource::Registry {
                url: fields.required("url", string)?.trim_end_matches('/').to_owned(),
                source_checksum,
                path,
            })
        }
        "git" => {
            let (url, reference) = (fields.required("url", string), fields.optional("ref", string));
            let rev = fields.required("rev", string);
            if field.node.get("ref").is_some() {
                fields.excuse("rev");
            }
            let aliases = texts(field.node, "aliases");
            Some(LockedSource::Git(LockedCommit { url: url?, rev, reference, aliases }))
        }
        other => {
            let message = format!("{} is not a kind of source", quote(other));
            fields
                .reader()
                .add(&INVALID, kind.span, message)
                .hint("write `path`, `registry` or `git`");
            None
        }
    });
    fields.finish();
    source
}

fn dependency(field: Field<'_>, reader: &mut Reader<'_>) -> Option<LockedNeed> {
    let mut need =
        LockedNeed { namespace: field.key_span().with(field.name.to_owned()), version: None };
    if let Some(mut fields) = Fields::new(field, reader) {
        need.version = fields.required("version", version).map(|it| it.value);
        fields.optional("provides", tree::list_of(tree::text));
        fields.optional("chain", tree::list_of(tree::text));
        fields.finish();
    }
    Some(need)
}
