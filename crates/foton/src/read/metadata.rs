//! The fields that describe the fonts. The specification's dialect refuses a bad value; the
//! current one only warns.

use std::collections::HashMap;

use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup};
use manifest_core::editing::Addition;
use manifest_core::tree::{Field, Node, Reader};
use manifest_core::values::{self, Invalid};
use manifest_core::words::quote;
use manifest_core::{Fix, Rule, Severity, Spanned, declare_rules};

use crate::{Dialect, Manifest};

declare_rules! {
    UNTIDY_TEXT = Rule::warning("foton/untidy-text", "Text is empty, or has white space at an end.")
        .why("It is shown to users as written. In the specification's dialect this is an error.")
        .example("manifest.toml", r#"description = "A sans serif ""#, r#"description = "A sans serif""#);
    INVALID_LINK = Rule::warning("foton/invalid-link", "`homepage` or `repository` is not a web address.")
        .why("Users cannot follow it. In the specification's dialect this is an error.")
        .example("manifest.toml", r#"homepage = "example.com""#, r#"homepage = "https://example.com""#);
    INVALID_LICENSE = Rule::warning("foton/invalid-license", "`license` is not an SPDX expression.")
        .why("The official registry refuses it. In the specification's dialect this is an error.")
        .example("manifest.toml", r#"license = "Open Font License""#, r#"license = "OFL-1.1""#);
    MISSING_METADATA = Rule::warning("foton/missing-metadata", "A recommended key is missing.")
        .why("foton warns without `description` or `license` (in the specification's dialect also \
              `display-name`), and the official registry refuses a manifest with a warning.");
    REDUNDANT_HOMEPAGE = Rule::warning("foton/redundant-homepage", "`homepage` repeats `repository`.")
        .why("foton warns about it: fonts without a site of their own need no `homepage`.")
        .example(
            "manifest.toml",
            "homepage = \"https://example.com/sans\"\nrepository = \"https://example.com/sans\"",
            "repository = \"https://example.com/sans\"",
        );
    REPEATED_NAME = Rule::warning("foton/repeated-name", "An alias or a face is listed twice.")
        .why("Names are compared by their letters and digits alone, so the second adds nothing.")
        .example("manifest.toml", r#"faces = ["Sans Bold", "sans-bold"]"#, r#"faces = ["Sans Bold"]"#);
}

pub(super) trait ReadText:
    Fn(Field<'_>, &mut Reader<'_>) -> Option<Spanned<String>>
{
}

impl<F: Fn(Field<'_>, &mut Reader<'_>) -> Option<Spanned<String>>> ReadText for F {}

pub(super) fn tidy(dialect: Dialect) -> impl ReadText {
    judged(dialect, &UNTIDY_TEXT, "tidy text", |text| match text.trim() {
        "" => Err(Invalid::new("it is blank", "write some text, or remove it")),
        trimmed if trimmed != text => {
            Err(Invalid::certain("it has white space at an end", trimmed))
        }
        _ => Ok(()),
    })
}

pub(super) fn link(dialect: Dialect) -> impl ReadText {
    judged(dialect, &INVALID_LINK, "an http(s) URL", |text| values::link::parse_web(text).map(drop))
}

pub(super) fn license(dialect: Dialect) -> impl ReadText {
    judged(dialect, &INVALID_LICENSE, "an SPDX expression", values::license::check)
}

fn judged(
    dialect: Dialect,
    rule: &'static Rule,
    what: &'static str,
    judge: fn(&str) -> Result<(), Invalid>,
) -> impl ReadText {
    move |field: Field<'_>, reader: &mut Reader<'_>| {
        let text = super::shape::text(field, reader)?;
        if let Err(fault) = judge(&text) {
            let found = fault.report(rule, field, what, reader);
            if dialect == Dialect::Spec {
                found.severity(Severity::Error);
                return None;
            }
        }
        Some(text.map(str::to_owned))
    }
}

/// The rules that look at several fields. `attempted` are keys that were misspelt or misplaced.
pub(super) fn check(
    manifest: &Manifest,
    root: &Node<'_>,
    attempted: &[&str],
    reader: &mut Reader<'_>,
) {
    let is_spec = manifest.dialect == Dialect::Spec;
    let recommended = [
        ("display-name", is_spec, "the family's name, as people write it"),
        ("description", true, "one line on what the fonts are"),
        ("license", true, "the fonts' SPDX identifier, such as `OFL-1.1`"),
    ];
    for (key, applies, content) in recommended {
        if applies && root.get(key).is_none() && !attempted.contains(&key) {
            let whole = reader.source().whole();
            let found =
                reader.report().add(&MISSING_METADATA, whole, format!("there is no `{key}`"));
            found.hint(format!("add `{key}` with {content}")).lacks(Addition::Key(key));
        }
    }

    if let (Some(homepage), Some(repository)) = (&manifest.homepage, &manifest.repository)
        && homepage.value == repository.value
    {
        let line = root.entry("homepage").map(|entry| entry.field().whole_span());
        let fix = line.and_then(|line| Fix::remove_lines(reader.source(), line));
        reader
            .add(&REDUNDANT_HOMEPAGE, homepage.span, "`homepage` is the same as `repository`")
            .label_here(repository.span, "the repository")
            .hint("remove `homepage`")
            .safe_fix("Remove `homepage`", fix);
    }

    check_repeats(manifest.display_name.as_ref(), &manifest.aliases, reader);
    check_repeats(None, &manifest.faces, reader);
}

fn check_repeats(
    first: Option<&Spanned<String>>,
    list: &[Spanned<String>],
    reader: &mut Reader<'_>,
) {
    let mut seen: HashMap<_, _> = first.iter().map(|name| (same_name_key(name), *name)).collect();
    for name in list {
        let earlier = *seen.entry(same_name_key(name)).or_insert(name);
        if earlier.span != name.span {
            let fix = Fix::remove_item(reader.source(), name.span);
            let message = format!("{} is the same name as {}", quote(&**name), quote(&**earlier));
            reader
                .add(&REPEATED_NAME, name.span, message)
                .label_here(earlier.span, "first listed here")
                .hint("remove it; letter case, spaces and punctuation do not count")
                .safe_fix(
                    "Remove the repeat",
                    if earlier.value == name.value { fix } else { None },
                );
        }
    }
}

/// Equal for two names that foton takes to be the same.
pub(crate) fn same_name_key(name: &str) -> String {
    use GeneralCategoryGroup as Group;
    let kept = Group::Letter.union(Group::Mark).union(Group::Number);
    let categories = CodePointMapData::<GeneralCategory>::new();
    name.to_lowercase().chars().filter(|c| kept.contains(categories.get(*c))).collect()
}
