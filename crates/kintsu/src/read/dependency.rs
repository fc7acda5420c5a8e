//! One entry of `[dependencies]`.

use manifest_core::fix::Edit;
use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::words::{list, quote};
use manifest_core::{Fix, Severity, Source, Span, Spanned, declare_rules};

use super::envelope::Edition;
use super::source::{
    FROM_GIT, address, money, path, reference, registry, requirement, rev, short_name,
};
use super::unknown::{self, TableKind};
use crate::file_names::MANIFEST_FILE;
use crate::{Dependency, Origin, Reference, names};

declare_rules! {
    INVALID_NAME = Rule::error("kintsu/invalid-dependency-name", "A dependency's key is not a package name.")
        .why("The key is the name of the package, with hyphens; only imports write underscores.")
        .example(MANIFEST_FILE, r#"dependencies.shop_types = "^1""#, r#"dependencies.shop-types = "^1""#);
    NO_SOURCE = Rule::error("kintsu/no-source", "A dependency has none of `path`, `git` and `version`.")
        .why("Nothing says where to get it. In a later format than `v1` an unknown key may, so it is \
              only a warning there.")
        .example(MANIFEST_FILE, money!(r#"{ tag = "v2" }"#), FROM_GIT);
    TWO_SOURCES = Rule::error("kintsu/conflicting-sources", "A dependency has `git` beside `path` or `version`.")
        .why("No such kind of dependency exists, and the compiler drops `git` without a word.")
        .example(MANIFEST_FILE, money!(r#"{ git = "https://example.org/money.git", version = "2" }"#), FROM_GIT);
    TWO_REFERENCES = Rule::error("kintsu/several-references", "A dependency has more than one of `branch`, `tag` and `rev`.")
        .why("They could name different commits.")
        .example(MANIFEST_FILE, money!(r#"{ git = "https://example.org/money.git", tag = "v2", branch = "main" }"#), FROM_GIT);
    IDLE_KEY = Rule::warning("kintsu/idle-key", "A key of a dependency has no effect.")
        .why("A reference needs `git`, `registry` needs `version`, and `branch`, `tag` and `rev` win over `ref`.")
        .example(MANIFEST_FILE, money!(r#"{ version = "2", tag = "v2" }"#), FROM_GIT);
}

const SOURCES: [&str; 3] = ["path", "git", "version"];
const REFERENCES: [&str; 3] = ["branch", "tag", "rev"];

pub(super) fn read(field: Field<'_>, edition: Edition, reader: &mut Reader<'_>) -> Dependency {
    check_name(field, reader);
    let mut dependency = Dependency {
        name: field.key_span().with(field.name.to_owned()),
        origin: None,
        requirement: None,
        registry: None,
        is_shorthand: field.node.as_str().is_some(),
    };
    if dependency.is_shorthand {
        dependency.requirement = requirement(field, reader);
        dependency.origin = dependency.requirement.is_some().then_some(Origin::Registry);
    } else if field.node.as_table().is_some() {
        read_table(field, edition, &mut dependency, reader);
    } else {
        let hint = "write a requirement in quotes, or a table with `path`, `git` or `version`";
        reader.wrong_type(field, "a string or a table").hint(hint);
    }
    dependency
}

fn check_name(field: Field<'_>, reader: &mut Reader<'_>) {
    let Err(fault) = names::PACKAGE.check(field.name) else { return };
    let hyphenated = field.name.replace('_', "-");
    let edit = |span| Edit { span, text: hyphenated.clone() };
    let edits = mentions(field, reader.source()).into_iter().map(edit).collect();
    let fix = names::PACKAGE.check(&hyphenated).ok().map(|()| Fix::Edits(edits));
    let message = format!("{} is not a valid package name: {}", quote(field.name), fault.reason);
    reader
        .add(&INVALID_NAME, field.key_span(), message)
        .hint(fault.hint)
        .safe_fix("Write `-` for `_`", fix);
}

/// Where the name of `field` is written: with dotted keys, that is before each of its own keys.
fn mentions(field: Field<'_>, source: &Source) -> Vec<Span> {
    let dotted = field.node.as_table().unwrap_or_default().iter().filter_map(|entry| {
        let before = source.text().get(..entry.key.span.start())?.trim_end_matches([' ', '\t']);
        let before = before.strip_suffix('.')?.trim_end_matches([' ', '\t', '"', '\'']);
        Some(Span::new(before.strip_suffix(field.name)?.len(), before.len()))
    });
    let first = source.narrow(field.key_span(), field.name);
    dotted.filter(|span| *span != first).chain([first]).collect()
}

fn read_table(
    field: Field<'_>,
    edition: Edition,
    dependency: &mut Dependency,
    reader: &mut Reader<'_>,
) -> Option<()> {
    let mut fields = Fields::new(field, reader)?;
    let path = fields.optional("path", path);
    let address = fields.optional("git", address);
    dependency.requirement = fields.optional("version", requirement);
    dependency.registry = fields.optional("registry", registry);
    let references = [
        fields.optional("branch", short_name("refs/heads/")).map(Reference::Branch),
        fields.optional("tag", short_name("refs/tags/")).map(Reference::Tag),
        fields.optional("rev", rev).map(Reference::Rev),
        fields.optional("ref", reference).map(Reference::Ref),
    ];
    fields.optional("name", tree::text);
    let unknown_keys = fields.finish();
    let has_unknown_keys = !unknown_keys.is_empty();
    unknown::report(unknown_keys, TableKind::Inner, reader);
    let has = |key| field.node.get(key).is_some();
    if edition == Edition::Later && has_unknown_keys && !SOURCES.into_iter().any(has) {
        let message = format!(
            "{} comes from a kind of source that `v1` lacks, so it is passed over",
            quote(field.name)
        );
        reader
            .add(&NO_SOURCE, field.key_span(), message)
            .severity(Severity::Warning)
            .hint("to have it checked, give it `path`, `git` or `version`");
        return None;
    }
    check_keys(field, reader)?;

    let written = REFERENCES.into_iter().chain(["ref"]).zip(references).find(|(key, _)| has(key));
    dependency.origin = Some(match (has("path"), has("git")) {
        (true, _) if has("version") => Origin::PathOrRegistry(path?),
        (true, _) => Origin::Path(path?),
        (_, true) => Origin::Git {
            address: address?,
            reference: written.map_or(Some(Reference::DefaultBranch), |(_, it)| it)?,
        },
        _ => dependency.requirement.as_ref().map(|_| Origin::Registry)?,
    });
    Some(())
}

/// Judges which keys stand together. Gives `None` if they make no kind of dependency.
fn check_keys(field: Field<'_>, reader: &mut Reader<'_>) -> Option<()> {
    let key = |name: &'static str| field.node.entry(name).map(|entry| entry.key.span.with(name));
    let references: Vec<_> = REFERENCES.into_iter().filter_map(key).collect();
    let (name, git, other) = (quote(field.name), key("git"), key("path").or(key("version")));
    if git.is_none() && other.is_none() {
        let message = format!("nothing says where {name} comes from");
        reader.add(&NO_SOURCE, field.key_span(), message).hint("add `path`, `git` or `version`");
        return None;
    }
    if let (Some(git), Some(other)) = (git, other) {
        reader
            .add(&TWO_SOURCES, git.span, format!("{name} has both `git` and `{}`", other.value))
            .label_here(other.span, "the other source")
            .hint("keep one; a version in git is chosen with `tag`");
    }
    if let [first, second, ..] = references[..] {
        reader
            .add(
                &TWO_REFERENCES,
                second.span,
                format!("{name} has {}", list(references.iter().map(|it| it.value), "and")),
            )
            .label_here(first.span, "the first reference")
            .hint("keep one of them");
    }
    let mut idle = |key: Spanned<&str>, cause: &str| {
        reader
            .add(&IDLE_KEY, key.span, format!("`{}` has no effect {cause}", key.value))
            .hint("remove it");
    };
    match (git, references.first()) {
        (None, _) => {
            references.iter().copied().chain(key("ref")).for_each(|it| idle(it, "without `git`"))
        }
        (_, Some(winner)) => {
            key("ref").into_iter().for_each(|it| idle(it, &format!("beside `{}`", winner.value)))
        }
        _ => {}
    }
    if key("version").is_none()
        && let Some(registry) = key("registry")
    {
        idle(registry, "without `version`");
    }
    (git.is_none() || other.is_none() && references.len() < 2).then_some(())
}
