//! `use` statements: at the top of `lib.ks` they load files, and elsewhere they import names.

use std::cell::LazyCell;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use manifest_core::files::{Files, Kind};
use manifest_core::words::{nearest, quote};
use manifest_core::{Report, declare_rules};

use super::{Exclusion, Outline};
use crate::file_names::LIB_FILE;
use crate::loaded::Loaded;
use crate::{Manifest, names};

const EXAMPLE: &str = "schema/lib.ks";

declare_rules! {
    MISSING = Rule::error("kintsu/missing-source", "A `use` in `lib.ks` has no file to load.")
        .why("At the top level, `use X;` loads `schema/X.ks` or the files in `schema/X/` that are \
              not excluded. It never names a dependency.")
        .example(EXAMPLE, "namespace demo;\nuse cart;", "namespace demo;\nnamespace cart {};");
    EXCLUDED = Rule::warning("kintsu/excluded-source", "Every file that a `use` in `lib.ks` loads is excluded.")
        .why("It compiles today only because the compiler ignores the pattern.");
    UNKNOWN = Rule::warning("kintsu/unknown-import", "A `use` starts with neither a namespace nor a dependency.")
        .why("The compiler stops with an internal error.")
        .example(EXAMPLE, "namespace cart { use money::amounts; };", "namespace cart { use schema::items; };")
        .opt_in();
}

/// Comparing a name with every known one is slow, so only this many are compared.
const SUGGESTIONS: usize = 200;

/// The `.ks` files of a package.
pub(super) struct Sources<'s> {
    pub(super) files: &'s dyn Files,
    pub(super) root: &'s Path,
    pub(super) names: &'s [String],
    pub(super) exclusion: Exclusion,
}

impl Sources<'_> {
    /// For each `X`, what `use X;` would load.
    fn by_namespace(&self) -> BTreeMap<&str, Vec<&str>> {
        let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for name in self.names {
            if let Some((folder, _)) = name.split_once('/') {
                found.entry(folder).or_default().push(name.as_str());
            }
        }
        let single = self.names.iter().filter(|name| !name.contains('/'));
        found.extend(
            single.filter_map(|name| Some((name.strip_suffix(".ks")?, vec![name.as_str()]))),
        );
        found
    }
}

pub(super) fn check_loaded(
    lib: &Outline,
    sources: &Sources<'_>,
    package: Option<&Loaded>,
    report: &mut Report,
) {
    let manifest = package.map(|package| &package.manifest);
    let compiler =
        LazyCell::new(|| Exclusion::as_compiled(manifest.map_or(&[], |it| &it.files.exclude)));
    let (available, mut seen) = (sources.by_namespace(), HashSet::new());
    let dependencies = LazyCell::new(|| manifest.map(dependency_namespaces).unwrap_or_default());
    for span in lib.top_uses.iter().filter(|span| seen.insert(lib.file.slice(**span))) {
        let name = lib.file.slice(*span);
        let (rule, fault, hint) = match available.get(name) {
            None if sources.files.kind(&sources.root.join(name)) == Some(Kind::Refused) => continue,
            None => (&MISSING, "has no file", advice(name, &available, &dependencies)),
            Some(files)
                if files.iter().all(|file| file.contains('/') && compiler.excludes(file)) =>
            {
                (&MISSING, "has only excluded files", NARROW.to_owned())
            }
            Some(files) if files.iter().all(|file| sources.exclusion.excludes(file)) => {
                (&EXCLUDED, "has only excluded files", NARROW.to_owned())
            }
            Some(_) => continue,
        };
        report
            .add(rule, lib.file.at(*span), format!("the namespace {} {fault}", quote(name)))
            .hint(hint);
    }
}

const NARROW: &str = "narrow `files.exclude`, or remove this `use`";

fn advice(
    name: &str,
    available: &BTreeMap<&str, Vec<&str>>,
    dependencies: &HashSet<String>,
) -> String {
    if dependencies.contains(name) {
        return "at the top level `use` loads a file; import a dependency inside a namespace"
            .to_owned();
    }
    match nearest(name, available.keys().copied().take(SUGGESTIONS).filter(|it| *it != "lib")) {
        Some(other) => format!("write {}, or rename that file or folder", quote(other)),
        None => format!(
            "add {}, or a folder of that name with `.ks` files",
            quote(format!("schema/{name}.ks"))
        ),
    }
}

fn dependency_namespaces(manifest: &Manifest) -> HashSet<String> {
    manifest.dependencies.iter().flat_map(|dependency| names::spellings(&dependency.name)).collect()
}

/// Gives the first name of each `use` that imports.
pub(super) fn check_inner(
    mut lib: Outline,
    sources: &Sources<'_>,
    manifest: &Manifest,
    report: &mut Report,
) -> HashSet<String> {
    let mut known = dependency_namespaces(manifest);
    known.extend(manifest.package.name.iter().flat_map(|name| names::spellings(name)));
    known.extend(lib.names(&lib.top_uses).chain(["schema"]).map(str::to_owned));
    lib.top_uses.clear();

    let others =
        sources.names.iter().filter(|name| *name != LIB_FILE && !sources.exclusion.excludes(name));
    let others =
        others.filter_map(|name| report.read_text(sources.files, &sources.root.join(name)));
    let outlines: Vec<_> = others.map(Outline::of).chain([lib]).collect();
    for outline in &outlines {
        let declared = [&outline.roots, &outline.children, &outline.nested];
        known
            .extend(declared.into_iter().flat_map(|spans| outline.names(spans)).map(str::to_owned));
    }
    let mut imports = HashSet::new();
    for outline in &outlines {
        for span in outline.top_uses.iter().chain(&outline.inner_uses) {
            let name = outline.file.slice(*span);
            if imports.insert(name.to_owned()) && !known.contains(name) {
                let message = format!(
                    "{} is neither a namespace of this package nor a dependency",
                    quote(name)
                );
                let hint = format!(
                    "correct the name, or add {} to `[dependencies]`",
                    quote(name.replace('_', "-"))
                );
                report.add(&UNKNOWN, outline.file.at(*span), message).hint(hint);
            }
        }
    }
    imports
}
