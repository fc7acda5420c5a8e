//! The values that say where a dependency comes from.

use manifest_core::fix::string_literal;
use manifest_core::tree::{self, Field, Reader};
use manifest_core::values::Invalid;
use manifest_core::words::quote;
use manifest_core::{Spanned, declare_rules};

use crate::Requirement;
use crate::file_names::MANIFEST_FILE;
use crate::git_syntax::{self, Address};

/// A `[dependencies]` table with one entry, for the examples.
macro_rules! money {
    ($value:literal) => {
        concat!("[dependencies]\nmoney = ", $value)
    };
}

pub(super) use money;

pub(super) const FROM_GIT: &str =
    money!(r#"{ git = "https://example.org/money.git", tag = "v2" }"#);

declare_rules! {
    INVALID_SOURCE = Rule::error("kintsu/invalid-source", "A git address or reference is not valid, or `path` or `registry` is empty.")
        .why("The dependency cannot be fetched.")
        .example(MANIFEST_FILE, money!(r#"{ git = "example.org/money.git", tag = "v2" }"#), FROM_GIT);
    UNUSUAL_REV = Rule::warning("kintsu/unusual-rev", "`rev` is not a commit's hash.")
        .why("It is meant to pin one commit, by 4 to 64 hex digits; a name can move.")
        .example(MANIFEST_FILE, money!(r#"{ git = "https://example.org/money.git", rev = "v2" }"#), FROM_GIT);
    DOUBTFUL_GIT = Rule::warning("kintsu/doubtful-git-source", "A git address or reference is written as for another tool.")
        .why("`#v2` and `git+https` mean nothing to git, and `branch` and `tag` take short names.")
        .example(MANIFEST_FILE, money!(r#"{ git = "https://example.org/money.git#v2" }"#), FROM_GIT);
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

pub(super) fn reference(field: Field<'_>, reader: &mut Reader<'_>) -> Option<String> {
    Some(judged("a git reference", git_syntax::check_reference)(field, reader)?.value)
}

pub(super) fn address(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let address = judged("a git address", |it| Address::parse(it).map(drop))(field, reader)?;
    if let Some(doubt) = git_syntax::doubt_address(&address) {
        doubt.report(&DOUBTFUL_GIT, field, "usable", reader);
    }
    Some(address)
}

/// Reads a branch or tag, whose full name would start with `prefix`.
pub(super) fn short_name(
    prefix: &'static str,
) -> impl Fn(Field<'_>, &mut Reader<'_>) -> Option<String> {
    move |field, reader| {
        let name = reference(field, reader)?;
        if let Some(short) = name.strip_prefix(prefix) {
            let doubt = Invalid::guessed(format!("`{prefix}` is added to it"), short);
            doubt.report(&DOUBTFUL_GIT, field, "a short name", reader);
        }
        Some(name)
    }
}

pub(super) fn rev(field: Field<'_>, reader: &mut Reader<'_>) -> Option<String> {
    let rev = reference(field, reader)?;
    if !git_syntax::is_hash(&rev) {
        let message = format!("{} is not a commit's hash", quote(&rev));
        reader
            .add(&UNUSUAL_REV, field.span(), message)
            .hint("write the hash, or use `branch` or `tag`");
    }
    Some(rev)
}

pub(super) fn path(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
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

pub(super) fn requirement(
    field: Field<'_>,
    reader: &mut Reader<'_>,
) -> Option<Spanned<Requirement>> {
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

pub(super) fn registry(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    judged("a registry's name or URL", not_empty)(field, reader)
}
