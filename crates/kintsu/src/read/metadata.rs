//! The `[package]` table.

use std::collections::HashMap;

use manifest_core::editing::Addition;
use manifest_core::fix::string_literal;
use manifest_core::tree::{self, Field, Fields, Reader, Value};
use manifest_core::values::{self, Invalid};
use manifest_core::words::quote;
use manifest_core::{Fix, Spanned, declare_rules};
use semver::Version;

use super::unknown::{self, TableKind};
use crate::file_names::MANIFEST_FILE;
use crate::shape::WRONG_TYPE;
use crate::{Author, Package, Text, names};

declare_rules! {
    INVALID_NAME = Rule::error("kintsu/invalid-name", "The package name is not valid.")
        .why("A name is 2 to 128 lower-case letters, digits and hyphens. It starts with a letter, \
              and does not end in a hyphen.")
        .example(MANIFEST_FILE, r#"package.name = "ShopOrders""#, r#"package.name = "shop-orders""#);
    LONG_NAME = Rule::warning("kintsu/long-name", "The package name has more than 64 characters.")
        .why("A registry cannot store it.")
        .yields_to_errors();
    RESERVED_NAME = Rule::warning("kintsu/reserved-name", "The package name is a reserved word.")
        .why("The name is also the package's namespace, which no schema could then write.")
        .example(MANIFEST_FILE, r#"package.name = "error""#, r#"package.name = "errors""#);
    INVALID_VERSION = Rule::error("kintsu/invalid-version", "The package version is not a semantic version.")
        .why("Dependents choose a release by comparing versions.")
        .example(MANIFEST_FILE, r#"package.version = "v1.2""#, r#"package.version = "1.2.0""#);
    INVALID_URL = Rule::error("kintsu/invalid-url", "`homepage` or `repository` is not a URL.")
        .why("The compiler refuses it.")
        .example(MANIFEST_FILE, r#"package.homepage = "example.org""#, r#"package.homepage = "https://example.org""#);
    UNUSUAL_URL = Rule::warning("kintsu/unusual-url", "A URL's scheme is not `http`, `https`, `git` or `ssh`.")
        .why("It is probably a slip, and readers cannot follow it.")
        .example(MANIFEST_FILE, r#"package.homepage = "htps://example.org""#, r#"package.homepage = "https://example.org""#);
    INVALID_KEYWORD = Rule::error("kintsu/invalid-keyword", "A keyword is not spelt like a package name.")
        .why("The compiler refuses it.")
        .example(MANIFEST_FILE, r#"package.keywords = ["JSON"]"#, r#"package.keywords = ["json"]"#);
    REPEATED_KEYWORD = Rule::warning("kintsu/repeated-keyword", "A keyword is listed twice.")
        .why("The second adds nothing.")
        .example(MANIFEST_FILE, r#"package.keywords = ["shop", "shop"]"#, r#"package.keywords = ["shop"]"#);
    EMPTY_AUTHOR = Rule::warning("kintsu/empty-author", "An author's name is empty.")
        .why("It tells users nothing.")
        .example(MANIFEST_FILE, r#"package.authors = [{ name = "" }]"#, r#"package.authors = [{ name = "Example Author" }]"#);
    MISSING_EMAIL = Rule::error("kintsu/missing-email", "An author has no `email`.")
        .why("The specification requires it, though the compiler lets it pass.")
        .example(
            MANIFEST_FILE,
            r#"package.authors = [{ name = "Example Author" }]"#,
            r#"package.authors = [{ name = "Example Author", email = "a@example.org" }]"#,
        );
    INVALID_EMAIL = Rule::warning("kintsu/invalid-email", "An author's `email` is not an address.")
        .why("Nobody can write to it.")
        .example(MANIFEST_FILE, r#"package.authors = [{ email = "example.org" }]"#, r#"package.authors = [{ email = "a@example.org" }]"#);
    INVALID_LICENSE = Rule::warning("kintsu/invalid-license", "`license` is not an SPDX expression.")
        .why("Tools cannot tell which licence is meant. Its full text belongs in `license_text`.")
        .example(MANIFEST_FILE, r#"package.license = "Apache 2""#, r#"package.license = "Apache-2.0""#);
}

pub(super) fn package(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Package> {
    let mut fields = Fields::new(field, reader)?;
    let package = Package {
        name: fields.required("name", name),
        version: fields.required("version", version),
        description: fields.optional("description", text),
        authors: fields.optional("authors", tree::list_of(author)).unwrap_or_default(),
        repository: fields.optional("repository", url),
        homepage: fields.optional("homepage", url),
        keywords: fields.optional("keywords", tree::list_of(keyword)).unwrap_or_default(),
        license: fields.optional("license", license),
        license_text: fields.optional("license_text", text),
        readme: fields.optional("readme", text),
    };
    unknown::report(fields.finish(), TableKind::Package, reader);
    check_repeats(&package.keywords, reader);
    Some(package)
}

fn name(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let name = tree::string(field, reader)?;
    if let Err(fault) = names::PACKAGE.check(&name) {
        fault.report(&INVALID_NAME, field, "a valid package name", reader);
        return None;
    }
    if name.len() > names::LONGEST_STORED {
        let message =
            format!("the name has {} characters, more than a registry can store", name.len());
        reader
            .add(&LONG_NAME, name.span, message)
            .hint(format!("shorten it to {}", names::LONGEST_STORED));
    } else if names::is_reserved(&name) {
        let message = format!("{} is a reserved word, so it cannot be a namespace", quote(&*name));
        reader
            .add(&RESERVED_NAME, name.span, message)
            .hint(format!("choose another name, such as `{}-types`", *name));
    }
    Some(name)
}

fn version(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Version>> {
    let version = values::version::parse(&tree::text(field, reader)?)
        .map_err(|fault| fault.report(&INVALID_VERSION, field, "a semantic version", reader));
    Some(field.span().with(version.ok()?))
}

fn text(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Text>> {
    const HINT: &str = "write the text in quotes, or `{ path = \"FILE\" }`";
    match &field.node.value {
        Value::String(text) => return Some(field.span().with(Text::Inline(text.to_string()))),
        Value::Table(_) if field.node.get("path").is_some() => {
            let mut fields = Fields::new(field, reader)?;
            let path = fields.required("path", tree::string);
            unknown::report(fields.finish(), TableKind::Inner, reader);
            return Some(path?.map(|path| Text::File { path }));
        }
        Value::Table(_) => reader.add(
            &WRONG_TYPE,
            field.span(),
            format!("{} is a table without `path`", field.subject()),
        ),
        _ => reader.wrong_type(field, "a string or a table with `path`"),
    }
    .hint(HINT);
    None
}

fn license(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Text>> {
    if let Some(Err(fault)) = field.node.as_str().map(values::license::check_allowing_deprecated) {
        fault.report(&INVALID_LICENSE, field, "an SPDX expression", reader).fix(None);
    }
    text(field, reader)
}

fn url(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let text = tree::string(field, reader)?;
    let url = values::link::parse(&text)
        .map_err(|fault| fault.report(&INVALID_URL, field, "a URL", reader))
        .ok()?;
    if !matches!(url.scheme(), "http" | "https" | "git" | "ssh") {
        let message = format!("{} has the unusual scheme {}", field.subject(), quote(url.scheme()));
        reader
            .add(&UNUSUAL_URL, text.span, message)
            .hint("write an address that starts with `https://`");
    }
    Some(text)
}

fn keyword(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let keyword = tree::string(field, reader)?;
    let Err(mut fault) = names::KEYWORD.check(&keyword) else { return Some(keyword) };
    let lower = keyword.to_ascii_lowercase();
    if names::KEYWORD.check(&lower).is_ok() {
        fault = Invalid::certain(fault.reason, &lower);
    }
    fault.report(&INVALID_KEYWORD, field, "a valid keyword", reader);
    None
}

fn check_repeats(keywords: &[Spanned<String>], reader: &mut Reader<'_>) {
    let mut seen = HashMap::new();
    for keyword in keywords {
        let first = *seen.entry(keyword.as_str()).or_insert(keyword.span);
        if first != keyword.span {
            let fix = Fix::remove_item(reader.source(), keyword.span);
            reader
                .add(
                    &REPEATED_KEYWORD,
                    keyword.span,
                    format!("{} is listed twice", quote(&**keyword)),
                )
                .label_here(first, "first listed here")
                .hint("remove it")
                .safe_fix("Remove the repeat", fix);
        }
    }
}

fn author(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Author> {
    if let Some(text) = field.node.as_str() {
        let (name, email) = text.split_once('<').unwrap_or((text, "…"));
        let [name, email] = [name, email].map(|it| string_literal(it.trim().trim_end_matches('>')));
        let table = quote(format!("{{ name = {name}, email = {email} }}"));
        reader.wrong_type(field, "a table").hint(format!("write {table}"));
        return None;
    }
    let mut fields = Fields::new(field, reader)?;
    let author = Author {
        name: fields.required("name", tree::string),
        email: fields.optional("email", email),
    };
    unknown::report(fields.finish(), TableKind::Inner, reader);
    if let Some(name) = author.name.as_ref().filter(|name| name.trim().is_empty()) {
        reader
            .add(&EMPTY_AUTHOR, name.span, "the author's name is empty")
            .hint("write the name of a person or a team");
    }
    if field.node.get("email").is_none() {
        reader
            .add(&MISSING_EMAIL, field.span(), "this author has no `email`")
            .hint("add `email`, which the specification requires")
            .lacks(Addition::Key("email"));
    }
    Some(author)
}

fn email(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let text = tree::string(field, reader)?;
    if !is_email(&text) {
        let message = format!("{} is not an email address", quote(&*text));
        reader
            .add(&INVALID_EMAIL, text.span, message)
            .hint("write only the address, such as `team@example.org`");
    }
    Some(text)
}

/// The form that HTML takes, with international domains too.
fn is_email(text: &str) -> bool {
    let Some((user, domain)) = text.split_once('@') else { return false };
    let is_label = |label: &str| {
        (1..=63).contains(&label.chars().count())
            && label.trim_matches('-') == label
            && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || !c.is_ascii())
    };
    !user.is_empty()
        && user.chars().all(|c| c.is_ascii_alphanumeric() || ".!#$%&'*+/=?^_`{|}~-".contains(c))
        && domain.split('.').all(is_label)
        && (domain.is_ascii() || url::Host::parse(domain).is_ok())
}
