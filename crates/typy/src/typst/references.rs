//! Judges the files that Typst code names.

use std::collections::HashMap;

use manifest_core::words::{printable, quote};
use manifest_core::{Diagnostic, Fix, Report, Rule, Severity, declare_rules};
use typst_syntax::package::PackageSpec;

use super::build_folder::{BuildFile, BuildFolder, GENERATED};
use super::content;
use super::named_files::NamedFile;
use super::paths::PathReference;
use crate::contents::{Contents, NeededFile};
use crate::entry::{EntryPoint, MAIN_FILE};
use crate::names;
use crate::package::CheckPurpose;

const EXAMPLE: &str = "templates/main.typ";

declare_rules! {
    OUTSIDE = Rule::error("typy/reference-outside-package", "A Typst file names a file outside the package.")
        .why("The specification forbids it, and the file is not there on anyone else's machine.")
        .example(EXAMPLE, r#"#image("../../logo.svg")"#, "#image(bytes(typy_data.logo))");
    MISSING = Rule::error("typy/missing-file", "A Typst file names a file that the package lacks.")
        .why("Rendering fails. Names are case-sensitive, and Typst refuses a backslash. It is only a \
              warning where the code may never run: in a branch, the body of a loop or function, \
              `context`, `set … if`, or after `and` or `or`; and for a path that is handed to a \
              function of the package.")
        .example(EXAMPLE, r#"#import "data.typ": typy_data"#, r#"#import "typy_data.typ": typy_data"#);
    NOT_COPIED = Rule::warning("typy/file-not-copied", "A Typst file names a file that typy does not copy for the render.")
        .why("The specification allows it, but typy compiles in a fresh folder that holds only the \
              file, or the folder, that `__template_path__` names. `manifest typy pack` makes the \
              entry a folder that holds the file, and where it cannot, this is an error.")
        .example(EXAMPLE, r#"#json("../manifest.json").version"#, "#typy_data.version");
    LOCAL_PACKAGE = Rule::warning("typy/local-package", "A Typst file imports a package from outside `@preview`.")
        .why("Typst downloads no other namespace, so it exists only on your machine.")
        .example(EXAMPLE, r#"#import "@local/units:0.1.0""#, r#"#import "@preview/units:0.1.0""#);
    INVALID_PACKAGE = Rule::error("typy/invalid-typst-package", "A Typst package is not written as `@namespace/name:X.Y.Z`.")
        .why("Rendering fails. It is only a warning where the code may never run.")
        .example(EXAMPLE, r#"#import "@preview/units""#, r#"#import "@preview/units:0.1.0""#);
}

/// Looking for a near miss is slow, and after a few the author has the idea.
const NEAR_MISSES: usize = 100;

struct PathFinding {
    rule: &'static Rule,
    fault: String,
    hint: String,
}

/// Gives the files that are found. Without the `entry`, `build` is a guess, and nothing is an error.
pub(super) fn check(
    named: &[NamedFile<'_>],
    build: BuildFolder<'_>,
    entry: Option<&EntryPoint>,
    purpose: CheckPurpose,
    contents: &Contents<'_>,
    report: &mut Report,
) -> Vec<NeededFile> {
    let mut judge = PathCheck { build, contents, near_misses: 0 };
    let (mut faults, mut needs) = (HashMap::new(), Vec::new());
    for named in named {
        let NamedFile { reference, written_in: file, helper } = named;
        let worst =
            if entry.is_some() && helper.is_none() { Severity::Error } else { Severity::Warning };
        let severity = file.severity(reference.is_guarded).max(worst);
        let (place, path) = (file.source.at(reference.span), quote(&reference.path));
        match build.find(named.start(), &reference.path, contents) {
            Some(BuildFile::Generated(_)) => {}
            Some(BuildFile::Own(name)) => {
                if severity == Severity::Error {
                    contents.require(&name, report);
                }
                needs.push(NeededFile { name: name.clone(), place: place.clone(), rule: &MISSING });
                let Some(decoding) = reference.decoding else { continue };
                let fault = faults
                    .entry((name, decoding))
                    .or_insert_with_key(|(name, _)| content::fault(name, decoding, contents));
                let Some((fault, hint)) = fault else { continue };
                report
                    .add(&content::UNUSABLE, place, format!("{path} {fault}"))
                    .severity(if reference.may_lie_unused { Severity::Warning } else { severity })
                    .hint(*hint);
            }
            None => {
                let Some(PathFinding { rule, fault, hint }) = judge.judge(reference, named.start())
                else {
                    continue;
                };
                let severity = match purpose {
                    // The specification forbids leaving the package, whether or not that code runs.
                    _ if rule == &OUTSIDE => worst,
                    CheckPurpose::Packing if rule == &NOT_COPIED => severity,
                    _ => rule.severity.max(severity),
                };
                let found = report.add(rule, place, format!("{path} {fault}"));
                found.severity(severity).hint(hint);
                if let Some(entry) = entry
                    && rule == &NOT_COPIED
                {
                    offer_folder(found, named, entry, contents);
                }
            }
        }
    }
    needs
}

/// Offers to point at the entry's folder, if the entry is its `main.typ` and the file is then found.
fn offer_folder(
    found: &mut Diagnostic,
    named: &NamedFile<'_>,
    entry: &EntryPoint,
    contents: &Contents<'_>,
) {
    let (setting, folder) = (&entry.setting, entry.home());
    let is_main = !entry.is_folder && names::last_part(&entry.name) == MAIN_FILE;
    if !is_main
        || !names::is_in_templates(folder)
        || BuildFolder::Folder(folder)
            .find(named.start(), &named.reference.path, contents)
            .is_none()
    {
        return;
    }
    found.label(setting.location(), "typy copies only this file");
    found.hint(format!("set `__template_path__` to {}", quote(setting.expression_for(folder))));
    if setting.can_be_fixed() && !setting.is_built_on {
        let (path, edits) = (setting.source.path().to_owned(), setting.edits_to_name(folder));
        found.safe_fix("Make the folder the entry", Fix::EditsIn { path, edits });
    }
}

/// Judges a path at which Typst finds no file.
struct PathCheck<'j, 'f> {
    build: BuildFolder<'j>,
    contents: &'j Contents<'f>,
    near_misses: usize,
}

impl PathCheck<'_, '_> {
    fn judge(&mut self, reference: &PathReference, from: &str) -> Option<PathFinding> {
        let path = reference.path.as_str();
        let finding = |rule, fault: &str, hint: &str| {
            Some(PathFinding { rule, fault: fault.to_owned(), hint: hint.to_owned() })
        };
        if reference.function.is_none() && path.starts_with('@') {
            return match path.parse::<PackageSpec>() {
                Ok(package) if package.namespace == "preview" => None,
                Ok(_) => {
                    let hint = "copy its files into a folder template, or use a published package";
                    finding(&LOCAL_PACKAGE, "exists only on your machine", hint)
                }
                Err(why) => {
                    let fault = format!("names no Typst package: {}", printable(&why));
                    finding(&INVALID_PACKAGE, &fault, "write it as `@preview/NAME:X.Y.Z`")
                }
            };
        }
        if path.contains('\\') {
            let hint = format!("write {}", quote(path.replace('\\', "/")));
            return finding(&MISSING, "has a backslash, which Typst refuses", &hint);
        }
        let Some(name) = names::resolve(names::folder_of(from), path) else {
            return finding(&OUTSIDE, "leaves the package", "copy the file into the package");
        };
        let places = [Some(name.clone()), names::resolve("", path)];
        match places.into_iter().flatten().find(|place| self.contents.has_file(place)) {
            Some(place) => finding(
                &NOT_COPIED,
                "is in the package, but a render does not find it",
                &self.cure(&place),
            ),
            None => finding(&MISSING, "is not in the package", &self.advice(path, &name)),
        }
    }

    fn cure(&self, name: &str) -> String {
        const AS_DATA: &str = "or read it in Python and pass its content as data, not its path";
        let Some(folder) = self.build.folder() else {
            return format!(
                "typy copies only the entry: point `__template_path__` at a folder with `main.typ` and this file, {AS_DATA}"
            );
        };
        match names::below(folder, name) {
            Some(inside) => format!("write {}", quote(format!("/{inside}"))),
            None => format!("typy copies only {}: move the file there, {AS_DATA}", quote(folder)),
        }
    }

    fn advice(&mut self, path: &str, name: &str) -> String {
        let own = names::last_part(path);
        if GENERATED.iter().any(|it| it.file == own) {
            return format!("typy writes it at the top of the build folder: write `/{own}`");
        }
        if path.contains("://") {
            return "Typst downloads nothing: add the file to the package".to_owned();
        }
        self.near_misses += 1;
        match (self.near_misses <= NEAR_MISSES).then(|| self.contents.near_miss(name)).flatten() {
            Some(other) => format!("the package has {}; the name must match exactly", quote(other)),
            None => "add the file, or correct the path".to_owned(),
        }
    }
}
