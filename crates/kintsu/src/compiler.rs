//! What is valid, but beyond Kintsu's own compiler at version 0.1.0. Each rule is opt-in.

use std::collections::HashSet;

use manifest_core::words::quote;
use manifest_core::{Report, declare_rules};

use crate::file_names::{MANIFEST_FILE, SCHEMA_FOLDER};
use crate::loaded::Loaded;
use crate::{Dependency, Origin, Reference, Text, names, schema, texts};

declare_rules! {
    FORM = Rule::warning("kintsu/compiler-dependency-form", "The compiler cannot parse this form of dependency.")
        .why("Version 0.1.0 needs a table, and `ref` beside `git`.")
        .example(MANIFEST_FILE, r#"dependencies.money = "^1""#, r#"dependencies.money = { version = "^1" }"#)
        .opt_in();
    REMOTE_IMPORT = Rule::warning("kintsu/compiler-remote-import", "The compiler cannot import from git or a registry.")
        .why("Version 0.1.0 panics and hangs when a schema uses such a dependency.")
        .opt_in();
    DIGIT = Rule::warning("kintsu/compiler-digit-in-name", "The compiler cannot use a dependency with a digit in its name.")
        .why("Version 0.1.0 does not find the types of such a package.")
        .example(MANIFEST_FILE, r#"dependencies.iso4217 = "^1""#, r#"dependencies.currencies = "^1""#)
        .opt_in();
    README = Rule::warning("kintsu/compiler-readme", "The compiler takes a `readme` path for text.")
        .why("Version 0.1.0 publishes the file's name as the documentation.")
        .example(MANIFEST_FILE, r#"package.readme = "README.md""#, r#"package.readme = { path = "README.md" }"#)
        .opt_in();
    PATTERN = Rule::warning("kintsu/compiler-pattern", "The compiler ignores this exclusion pattern.")
        .why("Version 0.1.0 matches patterns against paths that start with `schema/`, and never \
              against files directly in that folder.")
        .example(MANIFEST_FILE, r#"files.exclude = ["old/**"]"#, r#"files.exclude = ["schema/old/**"]"#)
        .opt_in();
}

/// `imports` has the first name of each `use` inside a namespace.
pub(crate) fn check(package: &Loaded, imports: &HashSet<String>, report: &mut Report) {
    let Loaded { file, manifest, .. } = package;
    for dependency in &manifest.dependencies {
        check_dependency(dependency, imports, package, report);
    }
    if let Some(readme) = &manifest.package.readme
        && let Text::Inline(path) = &readme.value
        && texts::looks_like_path(path)
    {
        let message = format!("the compiler would publish the text {}, not that file", quote(path));
        let hint = format!("write {}", quote(format!("{{ path = {} }}", file.slice(readme.span))));
        report.add(&README, file.at(readme.span), message).hint(hint);
    }
    for pattern in &manifest.files.exclude {
        let inner = schema::from_schema_folder(pattern);
        let hint = if !inner.contains(['/', '*', '?']) {
            "move the file into a folder, or out of `schema/`".to_owned()
        } else if !pattern.starts_with('*') && !pattern.starts_with("schema/") {
            format!("write {}", quote(format!("{SCHEMA_FOLDER}/{inner}")))
        } else {
            continue;
        };
        let message = format!("the compiler excludes nothing for {}", quote(&**pattern));
        report.add(&PATTERN, file.at(pattern.span), message).hint(hint);
    }
}

fn check_dependency(
    dependency: &Dependency,
    imports: &HashSet<String>,
    package: &Loaded,
    report: &mut Report,
) {
    let name = &dependency.name;
    let mut add = |rule, fault: &str, hint: &str| {
        report
            .add(
                rule,
                package.file.at(name.span),
                format!("the compiler cannot {fault} {}", quote(&**name)),
            )
            .hint(hint);
    };
    let is_remote = matches!(dependency.origin, Some(Origin::Git { .. } | Origin::Registry));
    match &dependency.origin {
        Some(Origin::Git { reference: Reference::Ref(_), .. }) => {}
        Some(Origin::Git { .. }) => add(
            &FORM,
            "parse the git dependency",
            "name the branch, tag or commit with `ref` alone",
        ),
        _ if dependency.is_shorthand => {
            add(&FORM, "parse the short form of", "write `{ version = \"…\" }`")
        }
        _ => {}
    }
    if is_remote && names::spellings(name).iter().any(|spelling| imports.contains(spelling)) {
        add(
            &REMOTE_IMPORT,
            "fetch the imported package",
            "keep a copy of it, and depend on that with `path`",
        );
    }
    if name.contains(|c: char| c.is_ascii_digit()) {
        add(&DIGIT, "find types in", "give that package a name without digits");
    }
}
