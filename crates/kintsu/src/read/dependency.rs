//! One entry of `[dependencies]`.

use manifest_core::fix::{Edit, string_literal};
use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::values::Invalid;
use manifest_core::words::{list, quote};
use manifest_core::{Fix, Source, Span, Spanned, declare_rules};

use super::unknown::{self, Table};
use crate::file_names::MANIFEST_FILE;
use crate::git_syntax::{self, Address};
use crate::{Dependency, Origin, Reference, Requirement, names};

/// A `[dependencies]` table with one entry, for the examples.
macro_rules! money {
    ($value:literal) => {
        concat!("[dependencies]\nmoney = ", $value)
    };
}

const FROM_GIT: &str = money!(r#"{ git = "https://example.org/money.git", tag = "v2" }"#);

declare_rules! {
    INVALID_NAME = Rule::error("kintsu/invalid-dependency-name", "A dependency's key is not a package name.")
        .why("The key is the name of the package, with hyphens; only imports write underscores.")
        .example(MANIFEST_FILE, r#"dependencies.shop_types = "^1""#, r#"dependencies.shop-types = "^1""#);
    NO_SOURCE = Rule::error("kintsu/no-source", "A dependency has none of `path`, `git` and `version`.")
        .why("Nothing says where to get it.")
        .example(MANIFEST_FILE, money!(r#"{ tag = "v2" }"#), FROM_GIT);
    TWO_SOURCES = Rule::error("kintsu/conflicting-sources", "A dependency has `git` beside `path` or `version`.")
        .why("No such kind of dependency exists, and the compiler drops `git` without a word.")
        .example(MANIFEST_FILE, money!(r#"{ git = "https://example.org/money.git", version = "2" }"#), FROM_GIT);
    TWO_REFERENCES = Rule::error("kintsu/several-references", "A dependency has more than one of `branch`, `tag` and `rev`.")
        .why("They could name different commits.")
        .example(MANIFEST_FILE, money!(r#"{ git = "https://example.org/money.git", tag = "v2", branch = "main" }"#), FROM_GIT);
    INVALID_SOURCE = Rule::error("kintsu/invalid-source", "A git address or reference is not valid, or `path` or `registry` is empty.")
        .why("The dependency cannot be fetched.")
        .example(MANIFEST_FILE, money!(r#"{ git = "example.org/money.git", tag = "v2" }"#), FROM_GIT);
    IDLE_KEY = Rule::warning("kintsu/idle-key", "A key of a dependency has no effect.")
        .why("A reference needs `git`, `registry` needs `version`, and `branch`, `tag` and `rev` win over `ref`.")
        .example(MANIFEST_FILE, money!(r#"{ version = "2", tag = "v2" }"#), FROM_GIT);
    UNUSUAL_REV = Rule::warning("kintsu/unusual-rev", "`rev` is not a commit's hash.")
        .why("It is meant to pin one commit, by 4 to 64 hex digits; a name can move.")
        .example(MANIFEST_FILE, money!(r#"{ git = "https://example.org/money.git", rev = "v2" }"#), FROM_GIT);
    INVALID_REQUIREMENT = Rule::error("kintsu/invalid-requirement", "A version requirement does not parse.")
        .why("It is written as for Cargo, not npm or pip. Beside `path`, the compiler drops it \
              without a word.")
        .example(MANIFEST_FILE, money!(r#"">=1.2 <2""#), money!(r#"">=1.2, <2""#));
    IMPOSSIBLE = Rule::warning("kintsu/impossible-requirement", "No version can meet a requirement.")
        .why("A comma means that both sides must hold.")
        .example(MANIFEST_FILE, money!(r#""^1, ^2""#), money!(r#"">=1, <3""#));
    UNPORTABLE_PATH = Rule::warning("kintsu/unportable-path", "A dependency's path is absolute, or has a backslash.")
        .why("It works only on your machine, or only on Windows.")
        .example(MANIFEST_FILE, money!(r"{ path = '..\money' }"), money!("{ path = '../money' }"));
}

const REFERENCES: [&str; 3] = ["branch", "tag", "rev"];

pub(super) fn read(field: Field<'_>, reader: &mut Reader<'_>) -> Dependency {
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
        read_table(field, &mut dependency, reader);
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
    dependency: &mut Dependency,
    reader: &mut Reader<'_>,
) -> Option<()> {
    let mut fields = Fields::new(field, reader)?;
    let path = fields.optional("path", path);
    let address =
        fields.optional("git", judged("a git address", |it| Address::parse(it).map(drop)));
    dependency.requirement = fields.optional("version", requirement);
    dependency.registry =
        fields.optional("registry", judged("a registry's name or URL", not_empty));
    let references = [
        fields.optional("branch", reference).map(Reference::Branch),
        fields.optional("tag", reference).map(Reference::Tag),
        fields.optional("rev", rev).map(Reference::Rev),
        fields.optional("ref", reference).map(Reference::Ref),
    ];
    fields.optional("name", tree::text);
    unknown::report(fields.finish(), Table::Inner, reader);
    check_keys(field, reader)?;

    let has = |key| field.node.get(key).is_some();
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
    key("registry")
        .filter(|_| key("version").is_none())
        .into_iter()
        .for_each(|it| idle(it, "without `version`"));
    (git.is_none() || other.is_none() && references.len() < 2).then_some(())
}

fn judged(
    what: &'static str,
    judge: fn(&str) -> Result<(), Invalid>,
) -> impl Fn(Field<'_>, &mut Reader<'_>) -> Option<Spanned<String>> {
    move |field, reader| {
        let text = tree::string(field, reader)?;
        judge(&text).map_err(|fault| fault.report(&INVALID_SOURCE, field, what, reader)).ok()?;
        Some(text)
    }
}

fn not_empty(text: &str) -> Result<(), Invalid> {
    if text.is_empty() {
        Err(Invalid::new("it is empty", "fill it in, or remove the key"))
    } else {
        Ok(())
    }
}

fn reference(field: Field<'_>, reader: &mut Reader<'_>) -> Option<String> {
    Some(judged("a git reference", git_syntax::check_reference)(field, reader)?.value)
}

fn rev(field: Field<'_>, reader: &mut Reader<'_>) -> Option<String> {
    let rev = reference(field, reader)?;
    if !git_syntax::is_hash(&rev) {
        let message = format!("{} is not a commit's hash", quote(&rev));
        reader
            .add(&UNUSUAL_REV, field.span(), message)
            .hint("write the hash, or use `branch` or `tag`");
    }
    Some(rev)
}

fn path(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let path = judged("a path", not_empty)(field, reader)?;
    let portable = path.replace('\\', "/");
    let is_absolute = matches!(portable.as_bytes(), [b'/', ..] | [_, b':', b'/', ..]);
    let fault = match is_absolute {
        true => Invalid::new("it is absolute", "write the path from this manifest's folder"),
        false if portable != *path => Invalid::certain("it has a backslash", &portable),
        false => return Some(path),
    };
    fault.report(&UNPORTABLE_PATH, field, "portable", reader);
    Some(path)
}

fn requirement(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Requirement>> {
    let text = tree::text(field, reader)?;
    let requirement = text.parse::<Requirement>().map_err(|fault| {
        let fault = mistaken_source(&text).unwrap_or(fault);
        fault.report(&INVALID_REQUIREMENT, field, "a version requirement", reader)
    });
    let requirement = requirement.ok()?;
    if !requirement.can_be_met() {
        let message = format!("no version can meet {}", quote(*text));
        reader
            .add(&IMPOSSIBLE, text.span, message)
            .hint("widen it; every part between commas must hold");
    }
    Some(text.span.with(requirement))
}

/// Other package managers take a path or an address in place of a requirement.
fn mistaken_source(text: &str) -> Option<Invalid> {
    let (key, reason) = match Address::parse(text).ok()? {
        Address::Local => ("path", "it is a path"),
        Address::Remote { .. } => ("git", "it is an address"),
    };
    let table = quote(format!("{{ {key} = {} }}", string_literal(text)));
    Some(Invalid::new(reason, format!("write the dependency as {table}")))
}
