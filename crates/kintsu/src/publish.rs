//! What a registry demands beyond a valid package.

use std::path::{Component, Path};

use manifest_core::files::normalize;
use manifest_core::words::quote;
use manifest_core::{Report, Span, declare_rules, tree};

use crate::file_names::MANIFEST_FILE;
use crate::loaded::Loaded;
use crate::texts::Length;
use crate::{Dependency, Origin, Text, names};

declare_rules! {
    MISSING_KEY = Rule::error("kintsu/publish-missing-key", "`license`, `readme` or `repository` is missing.")
        .why("A registry requires all three. The rule runs only with `--publish`.")
        .conditional();
    UNPUBLISHED = Rule::error("kintsu/publish-dependency", "A dependency comes only from a path, or from git.")
        .why("A published package may depend only on published ones. The rule runs only with `--publish`.")
        .conditional();
    PRE_RELEASE = Rule::error("kintsu/publish-pre-release", "A stable version requires a pre-release.")
        .why("A registry refuses that. The rule runs only with `--publish`.")
        .conditional();
    TOO_LONG = Rule::error("kintsu/publish-too-long", "A value is longer than a registry can store.")
        .why("It holds 64 characters of `name`, 32 of `version`, 1024 of `description`, and 128 of \
              `homepage` and `license`. The rule runs only with `--publish`.")
        .conditional();
    NOT_UPLOADED = Rule::error("kintsu/publish-file", "A `{ path }` names a file that is not uploaded.")
        .why("Only the manifest and the package's `.ks`, `.md` and `.txt` files are. The rule runs \
              only with `--publish`.")
        .conditional();
}

pub(crate) fn check(package: &Loaded, lengths: &[Length], report: &mut Report) {
    check_required(package, report);
    check_lengths(package, lengths, report);
    for dependency in &package.manifest.dependencies {
        check_dependency(dependency, package, report);
    }
    for (key, text) in package.manifest.package.texts() {
        if let Text::File { path } = &text.value
            && !is_uploaded(path)
        {
            let message = format!("`{key}` names {}, which is not uploaded", quote(path));
            let hint = "keep the file inside the package, and end its name in `.md` or `.txt`";
            report.add(&NOT_UPLOADED, package.file.at(text.span), message).hint(hint);
        }
    }
}

/// The model cannot tell a missing key from one in error, so this looks at the text again.
fn check_required(package: &Loaded, report: &mut Report) {
    let root = tree::peek_toml(package.file.text());
    let table = root.as_ref().and_then(|root| root.entry("package"));
    let Some(table) = table.filter(|table| table.value.as_table().is_some()) else { return };
    let examples = [
        ("license", r#""MIT""#),
        ("readme", r#"{ path = "README.md" }"#),
        ("repository", r#""https://…""#),
    ];
    for (key, example) in examples.into_iter().filter(|(key, _)| table.value.get(key).is_none()) {
        let message = format!("a package needs `{key}` to be published");
        report
            .add(&MISSING_KEY, package.file.at(table.key.span), message)
            .hint(format!("add `{key} = {example}`"));
    }
}

fn check_lengths(loaded: &Loaded, lengths: &[Length], report: &mut Report) {
    let package = &loaded.manifest.package;
    let of_text =
        |key| lengths.iter().find(|length| length.key == key).map(|length| length.characters);
    let license = package.license.as_ref().filter(|it| matches!(it.value, Text::Inline(_)));
    let fields: [(_, _, Option<(Span, usize)>); 5] = [
        ("name", names::LONGEST_STORED, package.name.as_ref().map(|it| (it.span, it.len()))),
        ("version", 32, package.version.as_ref().map(|it| (it.span, it.to_string().len()))),
        (
            "description",
            1024,
            package.description.as_ref().map(|it| it.span).zip(of_text("description")),
        ),
        ("homepage", 128, package.homepage.as_ref().map(|it| (it.span, it.chars().count()))),
        ("license", 128, license.map(|it| it.span).zip(of_text("license"))),
    ];
    for (key, limit, field) in fields {
        let Some((span, length)) = field.filter(|(_, length)| *length > limit) else { continue };
        let message = format!("`{key}` has {length} characters, more than a registry can store");
        report.add(&TOO_LONG, loaded.file.at(span), message).hint(format!("shorten it to {limit}"));
    }
}

fn check_dependency(dependency: &Dependency, package: &Loaded, report: &mut Report) {
    let name = quote(&*dependency.name);
    let fault = match &dependency.origin {
        Some(Origin::Path(path)) => {
            Some((path.span, "only from a path", "publish it, and add `version` beside `path`"))
        }
        Some(Origin::Git { address, .. }) => {
            Some((address.span, "from git", "publish it, and write `version` in place of `git`"))
        }
        _ => None,
    };
    if let Some((span, source, hint)) = fault {
        let message = format!("{name} comes {source}, so this package cannot be published");
        report.add(&UNPUBLISHED, package.file.at(span), message).hint(hint);
    }
    if let Some(own) = package.manifest.package.version.as_ref().filter(|own| own.pre.is_empty())
        && let Some(requirement) =
            dependency.requirement.as_ref().filter(|it| it.names_a_pre_release())
    {
        let message = format!(
            "a stable version cannot require the pre-release {} of {name}",
            quote(requirement.to_string())
        );
        report
            .add(&PRE_RELEASE, package.file.at(requirement.span), message)
            .label_here(own.span, "this version is stable")
            .hint("require a stable version, or publish a pre-release");
    }
}

fn is_uploaded(path: &str) -> bool {
    let plain = normalize(Path::new(path));
    let has_ending = [".ks", ".md", ".txt"].iter().any(|end| path.ends_with(end));
    plain.components().all(|part| matches!(part, Component::Normal(_)))
        && (has_ending || plain == Path::new(MANIFEST_FILE))
}
