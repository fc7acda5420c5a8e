//! The fields by which typy finds and admits a package.

use manifest_core::tree::{self, Field, Reader};
use manifest_core::values::{self, name::Kebab};
use manifest_core::words::quote;
use manifest_core::{Spanned, declare_rules};

use crate::TypyVersion;
use crate::file_names::MANIFEST_FILE;
use crate::pep440::{self, Specifiers};

declare_rules! {
    INVALID_NAME = Rule::error("PKG_E008", "`name` is not a valid package name.")
        .why("A name is two or more lower-case letters, digits and hyphens, with no hyphen at an end.")
        .example(MANIFEST_FILE, r#"{"name": "Price List"}"#, r#"{"name": "price-list"}"#);
    INVALID_VERSION = Rule::error("PKG_E009", "`version` is not a semantic version.")
        .why("typy refuses anything but SemVer 2.0.0.")
        .example(MANIFEST_FILE, r#"{"version": "v1.2"}"#, r#"{"version": "1.2.0"}"#);
    INVALID_SPECIFIER = Rule::error("PKG_E012", "`typy_compatibility` is not a PEP 440 specifier.")
        .why("It is written as for pip, not npm or Cargo: clauses such as `>=0.7`, joined by commas.")
        .example(MANIFEST_FILE, r#"{"typy_compatibility": "^0.7"}"#, r#"{"typy_compatibility": ">=0.7,<0.8"}"#);
    INCOMPATIBLE = Rule::error("PKG_E013", "`typy_compatibility` excludes the given version of typy.")
        .why("That typy refuses to install the package. The rule runs only with `--typy-version`.")
        .conditional();
    ANY_TYPY = Rule::warning("typy/empty-compatibility", "`typy_compatibility` has no clause.")
        .why("It then admits every version of typy, also those that the package cannot work with.")
        .example(MANIFEST_FILE, r#"{"typy_compatibility": ""}"#, r#"{"typy_compatibility": ">=0.7"}"#);
    NO_TYPY = Rule::warning("typy/impossible-compatibility", "No typy that installs packages meets `typy_compatibility`.")
        .why("Every clause between commas must hold, and packages arrived in typy 0.7.0.")
        .example(MANIFEST_FILE, r#"{"typy_compatibility": "<0.7"}"#, r#"{"typy_compatibility": ">=0.7,<1"}"#)
        .yields_to_errors();
    UNFINDABLE_VERSION = Rule::warning("typy/unfindable-version", "`version` is SemVer but not PEP 440.")
        .why("The package installs, but typy passes over such a version when it looks up a name.")
        .example(MANIFEST_FILE, r#"{"version": "2.0.0-nightly"}"#, r#"{"version": "2.0.0-dev.1"}"#);
    BUILT_IN_NAME = Rule::warning("typy/built-in-name", "`name` is that of a built-in template.")
        .why("Rendering by that name gives the built-in, never the package.")
        .example(MANIFEST_FILE, r#"{"name": "letter"}"#, r#"{"name": "club-letter"}"#);
}

pub(crate) const NAME: Kebab = Kebab::new().inner_hyphens().length(2, usize::MAX);

pub(crate) const BUILT_IN_NAMES: [&str; 7] =
    ["academic", "basic", "cv", "invoice", "letter", "presentation", "report"];

pub(super) fn name(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let name = tree::string(field, reader)?;
    if let Err(fault) = NAME.check(&name) {
        fault.report(&INVALID_NAME, field, "a valid package name", reader);
        return None;
    }
    if BUILT_IN_NAMES.contains(&name.as_str()) {
        let message = format!("{} is a built-in template, which hides this package", quote(&*name));
        let hint = format!("choose a name of your own, such as `my-{}`", *name);
        reader.add(&BUILT_IN_NAME, name.span, message).hint(hint);
    }
    Some(name)
}

pub(super) fn version(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let version = tree::string(field, reader)?;
    if let Err(fault) = values::version::parse(&version)
        && values::version::parse(&pep440::with_small_numbers(&version)).is_err()
    {
        fault.report(&INVALID_VERSION, field, "a semantic version", reader);
        return None;
    }
    if !pep440::is_version(&version) {
        let message = format!(
            "{} is not also a PEP 440 version, so typy never finds it by name",
            quote(&*version)
        );
        let hint = "mark a pre-release with `-alpha.1`, `-beta.1`, `-rc.1` or `-dev.1`";
        reader.add(&UNFINDABLE_VERSION, version.span, message).hint(hint);
    }
    Some(version)
}

pub(super) fn compatibility(
    field: Field<'_>,
    installed: Option<&TypyVersion>,
    reader: &mut Reader<'_>,
) -> Option<Spanned<String>> {
    let text = tree::string(field, reader)?;
    let specifiers = Specifiers::parse(&text)
        .map_err(|fault| fault.report(&INVALID_SPECIFIER, field, "a PEP 440 specifier", reader))
        .ok()?;
    if specifiers.is_empty() {
        reader
            .add(
                &ANY_TYPY,
                text.span,
                "`typy_compatibility` has no clause, so it admits every version",
            )
            .hint("name the oldest typy that works, such as `>=0.7`");
    }
    if !specifiers.can_be_met_from([0, 7, 0]) {
        let message = match specifiers.can_be_met_from([0, 0, 0]) {
            true => format!(
                "{} admits only a typy from before 0.7.0, which installs no package",
                quote(&*text)
            ),
            false => format!("no version can meet {}", quote(&*text)),
        };
        let hint = "write a range that holds the typy you use, such as `>=0.7,<1`";
        reader.add(&NO_TYPY, text.span, message).hint(hint);
    }
    if let Some(installed) = installed.filter(|installed| !specifiers.admits(installed)) {
        let message =
            format!("the package requires typy {}, which excludes {installed}", quote(&*text));
        let hint = "widen `typy_compatibility` if the template works there, or use another typy";
        reader.add(&INCOMPATIBLE, text.span, message).hint(hint);
    }
    Some(text)
}
