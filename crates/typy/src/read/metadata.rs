//! The fields that describe a package. typy itself looks at none of their values.

use std::collections::HashMap;

use manifest_core::tree::{self, Field, Reader};
use manifest_core::values::{self, Invalid};
use manifest_core::words::quote;
use manifest_core::{Rule, Span, Spanned, declare_rules};

use super::NAME;
use crate::file_names::MANIFEST_FILE;
use crate::pep440::Specifiers;
use crate::{Dependency, Manifest};

declare_rules! {
    BLANK_TEXT = Rule::warning("typy/blank-text", "`description`, `author` or a keyword is blank.")
        .why("It tells users nothing.")
        .example(MANIFEST_FILE, r#"{"author": ""}"#, r#"{"author": "Example Author"}"#);
    MULTILINE = Rule::warning("typy/multiline-description", "`description` has a line break.")
        .why("It is a summary of one line; more belongs in `README.md`.")
        .example(MANIFEST_FILE, r#"{"description": "Prices.\nOne page."}"#, r#"{"description": "Prices on one page."}"#);
    UNCLOSED_ADDRESS = Rule::warning("typy/unclosed-address", "`author` has `<` without `>`.")
        .why("An email address stands between both.")
        .example(MANIFEST_FILE, r#"{"author": "Example Author <a@example.com"}"#, r#"{"author": "Example Author <a@example.com>"}"#);
    INVALID_LICENSE = Rule::warning("typy/invalid-license", "`license` is not an SPDX expression.")
        .why("Tools cannot tell which licence is meant.")
        .example(MANIFEST_FILE, r#"{"license": "Apache 2"}"#, r#"{"license": "Apache-2.0"}"#);
    INVALID_HOMEPAGE = Rule::warning("typy/invalid-homepage", "`homepage` is not a web address.")
        .why("Users cannot follow it.")
        .example(MANIFEST_FILE, r#"{"homepage": "example.com"}"#, r#"{"homepage": "https://example.com"}"#);
    LONG_KEYWORD = Rule::error("typy/long-keyword", "A keyword has more than 32 characters.")
        .why("The specification sets that limit.")
        .example(MANIFEST_FILE, r#"{"keywords": ["price lists for shops and restaurants"]}"#, r#"{"keywords": ["prices", "shop"]}"#);
    REPEATED_KEYWORD = Rule::warning("typy/repeated-keyword", "A keyword is listed twice.")
        .why("The second adds nothing.")
        .example(MANIFEST_FILE, r#"{"keywords": ["shop", "shop"]}"#, r#"{"keywords": ["shop"]}"#);
    INVALID_DEPENDENCY = Rule::error("typy/invalid-dependency", "A dependency is not `name@specifier`.")
        .why("The specification requires a valid package name, `@`, and the versions that will do.")
        .example(MANIFEST_FILE, r#"{"dependencies": ["house-style"]}"#, r#"{"dependencies": ["house-style@>=1.0"]}"#);
    DEPENDENCY_SPECIFIER = Rule::warning("typy/dependency-specifier", "A dependency's versions are not in PEP 440, or no version can meet them.")
        .why("The specification names no grammar for them, but uses PEP 440 everywhere else.")
        .example(MANIFEST_FILE, r#"{"dependencies": ["house-style@^1.2"]}"#, r#"{"dependencies": ["house-style@~=1.2"]}"#);
    NEEDLESS_DEPENDENCY = Rule::warning("typy/needless-dependency", "A dependency is repeated, or is the package itself.")
        .why("One entry can hold every clause, and a package cannot be installed before itself.")
        .example(MANIFEST_FILE, r#"{"dependencies": ["base@>=1", "base@<2"]}"#, r#"{"dependencies": ["base@>=1,<2"]}"#);
}

const LONGEST_KEYWORD: usize = 32;

type OptionalText = Option<Spanned<String>>;

/// Reads a string, and warns if it is blank.
fn filled(field: Field<'_>, reader: &mut Reader<'_>, hint: &str) -> OptionalText {
    let text = tree::string(field, reader)?;
    if text.trim().is_empty() {
        reader.add(&BLANK_TEXT, text.span, format!("{} is blank", field.subject())).hint(hint);
    }
    Some(text)
}

pub(super) fn description(field: Field<'_>, reader: &mut Reader<'_>) -> OptionalText {
    let text = filled(field, reader, "say in one line what the template is for")?;
    if text.contains(['\n', '\r']) && !text.trim().is_empty() {
        let found = reader.add(&MULTILINE, text.span, "`description` has a line break");
        found.hint("keep to one line, and move the rest to `README.md`");
    }
    Some(text)
}

pub(super) fn author(field: Field<'_>, reader: &mut Reader<'_>) -> OptionalText {
    let text = filled(field, reader, "write a name, and optionally `<an email address>`")?;
    if text.rsplit_once('<').is_some_and(|(_, address)| !address.contains('>')) {
        let message = format!("`author` is {}, which has `<` without `>`", quote(&*text));
        reader.add(&UNCLOSED_ADDRESS, text.span, message).hint("end the address with `>`");
    }
    Some(text)
}

pub(super) fn license(field: Field<'_>, reader: &mut Reader<'_>) -> OptionalText {
    let text = tree::string(field, reader)?;
    if let Err(fault) = values::license::check_allowing_deprecated(&text) {
        fault.report(&INVALID_LICENSE, field, "an SPDX expression", reader);
    }
    Some(text)
}

pub(super) fn homepage(field: Field<'_>, reader: &mut Reader<'_>) -> OptionalText {
    let text = tree::string(field, reader)?;
    if let Err(fault) = values::link::parse_web(&text) {
        fault.report(&INVALID_HOMEPAGE, field, "an http(s) URL", reader);
    }
    Some(text)
}

pub(super) fn keyword(field: Field<'_>, reader: &mut Reader<'_>) -> OptionalText {
    let text = filled(field, reader, "remove it")?;
    let length = text.chars().count();
    if length > LONGEST_KEYWORD {
        let message = format!("the keyword {} has {length} characters", quote(&*text));
        let hint = format!("shorten it to {LONGEST_KEYWORD}, or split it into several");
        reader.add(&LONG_KEYWORD, text.span, message).hint(hint);
        return None;
    }
    Some(text)
}

pub(super) fn dependencies(
    field: Field<'_>,
    reader: &mut Reader<'_>,
) -> Option<Vec<Spanned<Dependency>>> {
    if field.node.as_table().is_some() {
        reader.wrong_type(field, "an array").hint(r#"write one string for each: `["name@>=1.0"]`"#);
        return None;
    }
    tree::list_of(dependency)(field, reader)
}

fn dependency(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Dependency>> {
    let text = tree::text(field, reader)?;
    let (name, specifier) = split_dependency(&text)
        .map_err(|fault| fault.report(&INVALID_DEPENDENCY, field, "`name@specifier`", reader))
        .ok()?;
    let span = reader.source().narrow(text.span, specifier);
    match Specifiers::parse(specifier) {
        Err(fault) => {
            let message =
                format!("{} is not a PEP 440 specifier: {}", quote(specifier), fault.reason);
            reader.add(&DEPENDENCY_SPECIFIER, span, message).hint(fault.hint);
        }
        Ok(specifiers) if !specifiers.can_be_met_from([0, 0, 0]) => {
            let message = format!("no version can meet {}", quote(specifier));
            let hint = "widen it; every clause between commas must hold";
            reader.add(&DEPENDENCY_SPECIFIER, span, message).hint(hint);
        }
        Ok(_) => {}
    }
    Some(text.span.with(Dependency { name: name.to_owned(), specifier: specifier.to_owned() }))
}

fn split_dependency(text: &str) -> Result<(&str, &str), Invalid> {
    let Some((name, specifier)) = text.split_once('@') else {
        let (name, rest) =
            text.split_at(text.find(['<', '>', '=', '~', '!']).unwrap_or(text.len()));
        let specifier = if rest.is_empty() { ">=1.0" } else { rest };
        let hint = format!("write it like {}", quote(format!("{}@{specifier}", name.trim())));
        return Err(Invalid::new("it has no `@`", hint));
    };
    if let Err(fault) = NAME.check(name) {
        let reason = format!("{} is not a package name, as {}", quote(name), fault.reason);
        return Err(Invalid::new(reason, format!("before the `@`, {}", fault.hint)));
    }
    if specifier.trim().is_empty() {
        return Err(Invalid::new("nothing follows the `@`", "add the versions, such as `>=1.0`"));
    }
    Ok((name, specifier))
}

pub(super) fn check_repeats(manifest: &Manifest, reader: &mut Reader<'_>) {
    let keywords = manifest.keywords.iter().filter(|it| !it.trim().is_empty());
    report_repeats(&REPEATED_KEYWORD, keywords.map(Spanned::borrowed), "remove it", reader);

    let own_name = manifest.name.as_ref().map(|name| name.as_str());
    let names = manifest.dependencies.iter().map(|it| it.span.with(it.name.as_str()));
    let (own, others): (Vec<_>, Vec<_>) = names.partition(|name| Some(name.value) == own_name);
    for name in own {
        let message = format!("{} depends on itself", quote(name.value));
        reader.add(&NEEDLESS_DEPENDENCY, name.span, message).hint("remove this dependency");
    }
    let hint = "list it once, with commas between its clauses";
    report_repeats(&NEEDLESS_DEPENDENCY, others.into_iter(), hint, reader);
}

fn report_repeats<'t>(
    rule: &'static Rule,
    items: impl Iterator<Item = Spanned<&'t str>>,
    hint: &str,
    reader: &mut Reader<'_>,
) {
    let mut seen: HashMap<&str, Span> = HashMap::new();
    for item in items {
        let first = *seen.entry(item.value).or_insert(item.span);
        if first != item.span {
            let message = format!("{} is listed twice", quote(item.value));
            reader.add(rule, item.span, message).label_here(first, "first listed here").hint(hint);
        }
    }
}
