//! One path dependency: where it leads, and whether the package there is the one asked for.

use std::path::{Path, PathBuf};

use manifest_core::files::{Files, name_of, normalize};
use manifest_core::words::quote;
use manifest_core::{Report, Skipped, Source, Spanned, declare_rules};
use semver::Version;

use super::node::Graph;
use crate::file_names::MANIFEST_FILE;
use crate::loaded::Loaded;
use crate::{Dependency, Fit, Origin, names};

declare_rules! {
    NO_PACKAGE = Rule::error("kintsu/missing-dependency", "A dependency's `path` is not a folder with a `schema.toml`.")
        .why("The compiler fails without naming the path, once a schema imports it.")
        .example(MANIFEST_FILE, r#"dependencies.money = { path = "../money" }"#, r#"dependencies.money = "^1""#);
    FALLBACK = Rule::warning("kintsu/registry-fallback", "A dependency's `path` does not exist, so its `version` counts.")
        .why("The specification then turns to the registry, but the compiler fails.")
        .example(MANIFEST_FILE, r#"dependencies.money = { path = "../money", version = "^1" }"#, r#"dependencies.money = "^1""#);
    ITSELF = Rule::warning("kintsu/self-dependency", "A package lists its own folder as a dependency.")
        .why("It does nothing; a package's own namespaces are always in reach.")
        .example(MANIFEST_FILE, "[dependencies]\ndemo = { path = \".\" }", "[dependencies]");
    NAME_MISMATCH = Rule::error("kintsu/name-mismatch", "The package found has another name than the dependency's key.")
        .why("A dependency cannot be renamed, and the compiler stops with an internal error.");
    VERSION_MISMATCH = Rule::error("kintsu/version-mismatch", "The package at a `path` does not meet the `version` beside it.")
        .why("Users of the published package would get other types than you build with. The \
              compiler never compares the two.");
    INEXACT = Rule::warning("kintsu/inexact-version", "A version meets three bare numbers only as if they had a `^`.")
        .why("The specification reads `1.2.3` as exactly that version, and the compiler as `^1.2.3`.");
}

const ELSEWHERE: Skipped = Skipped::new("outside package", "check a folder that holds it too");

/// The folder of a package.
#[derive(Clone)]
pub(super) struct Folder {
    /// Its one name, with every link resolved.
    pub(super) identity: PathBuf,
    /// The way by which the user came to it.
    pub(super) path: PathBuf,
}

/// `path` without `.` and `..`, and with its links too unless one of those turns a `..` elsewhere.
pub(crate) fn as_written(files: &dyn Files, path: &Path) -> Option<PathBuf> {
    let (real, plain) = (files.canonical(path)?, normalize(path));
    Some(if files.canonical(&plain).as_ref() == Some(&real) { plain } else { real })
}

/// The folder of a path dependency of `package`, whose own canonical one is `home`.
pub(super) fn locate(
    files: &dyn Files,
    dependency: &Dependency,
    package: &Loaded,
    home: &Path,
    report: &mut Report,
) -> Option<Folder> {
    let path = dependency.path()?;
    if !files.covers(&normalize(&package.folder.join(path.replace('\\', "/")))) {
        report.skip(ELSEWHERE, 1);
        return None;
    }
    let find = |path: &str| as_written(files, &package.folder.join(path));
    let written = find(path).or_else(|| find(&path.replace('\\', "/")));
    let (rule, fault, hint) = match written.as_ref().and_then(|it| files.canonical(it)) {
        Some(found) if found == home => {
            (&ITSELF, "is this package's own folder", "remove the dependency")
        }
        Some(found) if files.has_file(&found.join(MANIFEST_FILE)) => {
            report.follow_links_to(&normalize(&package.folder.join(&**path)));
            return Some(Folder { identity: found, path: written? });
        }
        Some(found) if name_of(&found) == MANIFEST_FILE => {
            (&NO_PACKAGE, "is a file", "name the folder that holds it")
        }
        Some(found) if files.has_file(&found.join("kintsu.toml")) => {
            (&NO_PACKAGE, "has no `schema.toml`", "rename the `kintsu.toml` there to `schema.toml`")
        }
        Some(_) => (
            &NO_PACKAGE,
            "is not a folder with a `schema.toml`",
            "name the folder of that package's manifest",
        ),
        None if matches!(dependency.origin, Some(Origin::PathOrRegistry(_))) => (
            &FALLBACK,
            "does not exist, so the registry is used",
            "put the package there, or remove `path`",
        ),
        None => (&NO_PACKAGE, "does not exist", "write the path from this manifest's folder"),
    };
    report
        .add(rule, package.file.at(path.span), format!("the path {} {fault}", quote(&**path)))
        .hint(hint);
    None
}

pub(super) fn check(graph: &Graph, report: &mut Report) {
    for node in &graph.nodes {
        for (dependency, target) in node.edges() {
            let (file, found) = (&node.package.file, &graph.nodes[target].package);
            if check_name(dependency, file, found, report) {
                check_version(dependency, file, found, report);
            }
        }
    }
}

/// The name of `found`, if that is surely not the one that `dependency` asks for.
pub(super) fn misnamed<'f>(
    dependency: &Dependency,
    found: &'f Loaded,
) -> Option<&'f Spanned<String>> {
    let (key, name) = (&dependency.name, found.manifest.package.name.as_ref()?);
    (name.value != key.value && names::PACKAGE.check(key).is_ok()).then_some(name)
}

/// Whether `found` may be the package that `dependency`, which is written in `file`, means.
pub(crate) fn check_name(
    dependency: &Dependency,
    file: &Source,
    found: &Loaded,
    report: &mut Report,
) -> bool {
    let (key, Some(name)) = (&dependency.name, misnamed(dependency, found)) else { return true };
    report
        .add(
            &NAME_MISMATCH,
            file.at(key.span),
            format!("the package found for {} is called {}", quote(&**key), quote(&**name)),
        )
        .label(found.file.at(name.span), "its name")
        .hint(format!("write {} as the key, or point at the right package", quote(&**name)));
    false
}

fn check_version(dependency: &Dependency, file: &Source, found: &Loaded, report: &mut Report) {
    let (Some(requirement), Some(version)) =
        (&dependency.requirement, &found.manifest.package.version)
    else {
        return;
    };
    if requirement.fit(version) == Fit::Failed {
        let message = format!(
            "{} is at {}, which does not meet {}",
            quote(found.name()),
            **version,
            quote(requirement.to_string())
        );
        report
            .add(&VERSION_MISMATCH, file.at(requirement.span), message)
            .label(found.file.at(version.span), "its version")
            .hint(format!("if that version will do, write `^{}`", **version));
    }
    check_exactness(dependency, file, version, false, report);
}

/// `is_yanked` says whether the exact version was passed over for that reason.
pub(crate) fn check_exactness(
    dependency: &Dependency,
    file: &Source,
    version: &Version,
    is_yanked: bool,
    report: &mut Report,
) {
    let requirement = dependency.requirement.as_ref();
    let Some(requirement) = requirement.filter(|it| it.fit(version) == Fit::OnlyAsCaret) else {
        return;
    };
    let bare = requirement.to_string();
    let message = format!(
        "{} is at {version}, but {} means exactly that version",
        quote(&*dependency.name),
        quote(&bare)
    );
    let hint = match is_yanked {
        true => format!("{0} is yanked; write `^{0}` to admit later versions", bare.trim()),
        false => format!("write `^{0}` to admit later versions, or `={0}` to insist", bare.trim()),
    };
    report.add(&INEXACT, file.at(requirement.span), message).hint(hint);
}
