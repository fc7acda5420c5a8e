//! What is valid, but beyond Kintsu's own compiler at version 0.1.0. Each rule is opt-in.

use std::collections::HashSet;

use manifest_core::words::quote;
use manifest_core::{Report, Skipped, declare_rules};

use crate::file_names::MANIFEST_FILE;
use crate::loaded::Loaded;
use crate::schema::{self, Schemas};
use crate::{Dependency, Origin, Reference, Text, names, texts};

static BEYOND_THE_COMPILER: Skipped = Skipped::new(
    "Kintsu feature",
    "compiler 0.1.0 cannot handle all that is valid; to see where, add `--warn 'kintsu/compiler-*'`",
);

declare_rules! {
    FORM = Rule::warning("kintsu/compiler-dependency-form", "The compiler cannot parse this form of dependency.")
        .why("Version 0.1.0 needs a table, and `ref` beside `git`.")
        .example(MANIFEST_FILE, r#"dependencies.money = "^1""#, r#"dependencies.money = { version = "^1" }"#)
        .opt_in()
        .counted_as(&BEYOND_THE_COMPILER);
    REMOTE_IMPORT = Rule::warning("kintsu/compiler-remote-import", "The compiler cannot import from git or a registry.")
        .why("Version 0.1.0 panics and hangs when a schema uses such a dependency.")
        .opt_in()
        .counted_as(&BEYOND_THE_COMPILER);
    DIGIT = Rule::warning("kintsu/compiler-digit-in-name", "The compiler cannot use a dependency with a digit in its name.")
        .why("Version 0.1.0 does not find the types of such a package.")
        .example(MANIFEST_FILE, r#"dependencies.iso4217 = "^1""#, r#"dependencies.currencies = "^1""#)
        .opt_in()
        .counted_as(&BEYOND_THE_COMPILER);
    README = Rule::warning("kintsu/compiler-readme", "The compiler takes a `readme` path for text.")
        .why("Version 0.1.0 publishes the file's name as the documentation.")
        .example(MANIFEST_FILE, r#"package.readme = "README.md""#, r#"package.readme = { path = "README.md" }"#)
        .opt_in()
        .counted_as(&BEYOND_THE_COMPILER);
    PATTERN = Rule::warning("kintsu/compiler-pattern", "The compiler ignores this exclusion pattern.")
        .why("Version 0.1.0 matches patterns against the path by which it opened a file, so only \
              one that starts with `*` also works where the package is a dependency. It never \
              excludes a file directly in `schema/`.")
        .example(MANIFEST_FILE, r#"files.exclude = ["old/**"]"#, r#"files.exclude = ["**/old/**"]"#)
        .opt_in()
        .counted_as(&BEYOND_THE_COMPILER);
    OWN_IMPORT = Rule::warning("kintsu/compiler-own-import", "The compiler cannot import through `schema` or the package's own name.")
        .why("Version 0.1.0 takes that name for a dependency, and stops with an internal error.")
        .example("schema/lib.ks", "namespace cart { use schema::cart; };", "namespace cart {};")
        .opt_in()
        .counted_as(&BEYOND_THE_COMPILER);
}

pub(crate) fn check(package: &Loaded, schemas: Option<&Schemas>, report: &mut Report) {
    let Loaded { file, manifest, .. } = package;
    let mut imports = HashSet::new();
    if let Some(schemas) = schemas {
        imports.extend(schemas.imports().map(|(outline, import)| outline.text(import.first)));
        check_own_imports(schemas, package, report);
    }
    for dependency in &manifest.dependencies {
        check_dependency(dependency, &imports, package, report);
    }
    if let Some(readme) = &manifest.package.readme
        && let Text::Inline(path) = &readme.value
        && texts::looks_like_path(path)
    {
        let message = format!("the compiler would publish the text {}, not that file", quote(path));
        let hint = format!("write {}", quote(format!("{{ path = {} }}", file.slice(readme.span))));
        report.add(&README, file.at(readme.span), message).hint(hint);
    }
    for pattern in manifest.files.exclude.iter().filter(|it| !it.starts_with('*')) {
        let (inner, shown) = (schema::from_schema_folder(pattern), quote(&**pattern));
        let is_directly_in_schema = !inner.contains(['/', '*', '?']);
        let message = match pattern.starts_with("schema/") && !is_directly_in_schema {
            true => format!(
                "the compiler excludes nothing for {shown} where this package is a dependency"
            ),
            false => format!("the compiler excludes nothing for {shown}"),
        };
        let hint = if is_directly_in_schema {
            "move the file into a folder, or out of `schema/`".to_owned()
        } else {
            format!("write {}", quote(format!("**/{}", inner.trim_start_matches("**/"))))
        };
        report.add(&PATTERN, file.at(pattern.span), message).hint(hint);
    }
}

fn check_own_imports(schemas: &Schemas, package: &Loaded, report: &mut Report) {
    // A namespace or a dependency may have the package's name too.
    let mut others: HashSet<_> = schemas.namespaces().map(|it| it.value.to_owned()).collect();
    others.extend(package.manifest.dependencies.iter().map(|it| names::namespace(&it.name)));
    for (outline, import) in schemas.imports() {
        let name = outline.text(import.first);
        if package.is_called(name) && !others.contains(name) {
            let message = format!("the compiler takes {} for a dependency", quote(name));
            let hint = format!("drop {}, and start with the namespace", quote(format!("{name}::")));
            report.add(&OWN_IMPORT, outline.file.at(import.first), message).hint(hint);
        }
    }
}

fn check_dependency(
    dependency: &Dependency,
    imports: &HashSet<&str>,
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
    if is_remote
        && names::spellings(name).iter().any(|spelling| imports.contains(spelling.as_str()))
    {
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
