//! The files that `lib.ks` loads, and those that it does not.

use std::cell::LazyCell;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use manifest_core::files::{Files, Kind};
use manifest_core::words::{count, nearest, quote};
use manifest_core::{Location, Report, declare_rules};

use super::exclusion::Exclusion;
use super::schemas::{Loading, SchemaFile, Schemas};
use crate::{Manifest, names};

declare_rules! {
    MISSING = Rule::error("kintsu/missing-source", "A `use` in `lib.ks` has no file to load.")
        .why("At the top level, `use X;` loads `schema/X.ks` or the files in `schema/X/` that are \
              not excluded. It never names a dependency.")
        .example("schema/lib.ks", "namespace demo;\nuse cart;", "namespace demo;\nnamespace cart {};");
    EXCLUDED = Rule::warning("kintsu/excluded-source", "Every file that a `use` in `lib.ks` loads is excluded.")
        .why("It compiles today only because the compiler ignores the pattern.");
    UNLOADED = Rule::warning("kintsu/unloaded-source", "A `.ks` file is neither loaded nor excluded.")
        .why("It is no part of the package, and the compiler does not say so. Only a `use` at the \
              top level of `lib.ks` loads a file, and `X.ks` hides the whole folder `X`.");
}

/// Comparing a name with every known one is slow, so only this many are compared.
pub(crate) const SUGGESTIONS: usize = 200;
const NARROW: &str = "narrow `files.exclude`, or remove this `use`";

/// For each `X`, what `use X;` would load.
type Available<'s> = BTreeMap<&'s str, Vec<&'s SchemaFile>>;

/// `root` is the package's `schema/`. Without a `manifest`, nothing is known of what is excluded.
pub(super) fn check(
    schemas: &Schemas,
    files: &dyn Files,
    root: &Path,
    manifest: Option<&Manifest>,
    report: &mut Report,
) {
    let mut available = Available::new();
    for file in schemas.files.iter().filter(|file| file.loading != Loading::Hidden) {
        available.entry(file.namespace()).or_default().push(file);
    }
    let compiler =
        LazyCell::new(|| Exclusion::as_compiled(manifest.map_or(&[], |it| &it.files.exclude)));
    let dependencies = manifest.iter().flat_map(|it| &it.dependencies);
    let dependencies: HashSet<_> = dependencies.flat_map(|it| names::spellings(&it.name)).collect();
    let (lib, mut seen, mut misspelt) = (&schemas.lib, HashSet::new(), HashSet::new());

    for span in lib.top_uses().filter(|span| seen.insert(lib.text(*span))) {
        let name = lib.text(span);
        let (rule, fault, hint) = match available.get(name) {
            None if name == "lib" || files.kind(&root.join(name)) == Some(Kind::Refused) => {
                continue;
            }
            None if dependencies.contains(name) => {
                let hint =
                    "at the top level `use` loads a file; import a dependency inside a namespace";
                (&MISSING, "has no file", hint.to_owned())
            }
            None => {
                let meant = nearest(name, available.keys().copied().take(SUGGESTIONS));
                misspelt.extend(meant);
                (&MISSING, "has no file", advice(name, meant))
            }
            Some(own) if own.iter().all(|it| it.is_in_folder() && compiler.excludes(&it.name)) => {
                (&MISSING, "has only excluded files", NARROW.to_owned())
            }
            Some(own) if own.iter().all(|it| it.is_excluded) => {
                (&EXCLUDED, "has only excluded files", NARROW.to_owned())
            }
            Some(_) => continue,
        };
        let message = format!("the namespace {} {fault}", quote(name));
        report.add(rule, lib.file.at(span), message).hint(hint);
    }
    if manifest.is_some() {
        report_unloaded(schemas, &misspelt, root, report);
    }
}

fn advice(name: &str, meant: Option<&str>) -> String {
    match meant {
        Some(other) => format!("write {}, or rename that file or folder", quote(other)),
        None => format!(
            "add {}, or a folder of that name with `.ks` files",
            quote(format!("schema/{name}.ks"))
        ),
    }
}

/// Reports each namespace once. One that a `use` has `misspelt` is reported there.
fn report_unloaded(schemas: &Schemas, misspelt: &HashSet<&str>, root: &Path, report: &mut Report) {
    let mut unloaded = Available::new();
    for file in &schemas.files {
        let is_left = file.loading != Loading::Used && !file.is_excluded;
        if is_left && !file.name.starts_with('.') && !misspelt.contains(file.namespace()) {
            unloaded.entry(file.namespace()).or_default().push(file);
        }
    }
    for (namespace, files) in unloaded {
        let [first, others @ ..] = &files[..] else { continue };
        let subject = match others.len() {
            0 => format!("{} is", quote(&first.name)),
            more => format!("{} and {} are", quote(&first.name), count(more, "more file")),
        };
        let pattern = match first.is_in_folder() {
            true => quote(format!("**/{namespace}/**")),
            false => quote(format!("**/{}", first.name)),
        };
        let (cause, cure) = if first.loading == Loading::Hidden {
            let single = quote(format!("{namespace}.ks"));
            (format!("{single} hides the folder"), format!("move {single} into the folder"))
        } else if names::is_identifier(namespace) && !names::is_reserved(namespace) {
            let line = quote(format!("use {namespace};"));
            (format!("`lib.ks` has no {line}"), format!("add {line} to `lib.ks`"))
        } else {
            let cure = "rename it with letters, digits and `_`, and `use` that in `lib.ks`";
            (format!("{} cannot be a namespace", quote(namespace)), cure.to_owned())
        };
        let message = format!("{subject} never loaded, since {cause}");
        report
            .add(&UNLOADED, Location::file(root.join(&first.name)), message)
            .hint(format!("{cure}, or add {pattern} to `files.exclude`"));
    }
}
