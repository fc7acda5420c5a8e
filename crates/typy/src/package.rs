//! Checks a whole package: its two root files, then the Typst files that they lead to.

use manifest_core::words::quote;
use manifest_core::{Location, Report, Rule, Severity, Skipped, declare_rules};

use crate::contents::Contents;
use crate::entry::{self, EntryPoint, EntryVerdict};
use crate::file_names::{MANIFEST_FILE, PYTHON_FILE, TEMPLATES_FOLDER};
use crate::read::{self, ReadManifest};
use crate::{Manifest, TypyVersion, names, python, typst};

declare_rules! {
    NO_MANIFEST = Rule::error("PKG_E002", "`manifest.json` is not in the package's root.")
        .why("typy looks for exactly that name. The usual cause is compressing the folder \
              instead of its contents.");
    NO_PYTHON = Rule::error("PKG_E010", "`template.py` is not in the package's root.")
        .why("typy loads the template's model from exactly that name.");
    NO_TYPST = Rule::error("typy/no-typst-file", "There is no `.typ` file under `templates/`.")
        .why("The specification requires one. A source folder may keep it elsewhere, since \
              packing moves it.");
}

const COMPUTED_PATH: Skipped =
    Skipped::new("template path", "only running Python would tell, so try a render");

/// What could be learnt about a package.
pub(crate) struct Checked {
    pub(crate) manifest: Option<Manifest>,
    pub(crate) entry: Option<EntryPoint>,
}

pub(crate) fn check(
    contents: &Contents<'_>,
    installed: Option<&TypyVersion>,
    report: &mut Report,
) -> Checked {
    let source = require(&NO_MANIFEST, MANIFEST_FILE, contents, report)
        .and_then(|name| contents.text(name, report));
    let outcome = source.map(|source| read::manifest(&source, installed, report));
    if matches!(outcome, Some(ReadManifest::OtherSchema)) {
        return Checked { manifest: None, entry: None };
    }
    let entry = require(&NO_PYTHON, PYTHON_FILE, contents, report)
        .and_then(|_| check_template(contents, report));
    warn_of_refused_files(contents, report);
    Checked { manifest: outcome.and_then(ReadManifest::into_manifest), entry }
}

fn check_template(contents: &Contents<'_>, report: &mut Report) -> Option<EntryPoint> {
    let module = python::check(contents, report);
    let setting = module.as_ref().and_then(|module| module.entry.as_ref());
    let verdict = setting.map_or(EntryVerdict::Unknown, |it| entry::judge(it, contents, report));
    if !matches!(verdict, EntryVerdict::Missing | EntryVerdict::Misplaced(_))
        && lacks_typst(contents)
    {
        report
            .add(&NO_TYPST, contents.location(), "there is no `.typ` file under `templates/`")
            .hint("put the Typst file there, and point `__template_path__` at it");
    }
    match verdict {
        EntryVerdict::Found(entry) | EntryVerdict::Misplaced(entry) => {
            let keys = module.as_ref().and_then(|module| module.keys.as_ref());
            typst::check(&entry, keys, contents, report);
            return Some(entry);
        }
        EntryVerdict::Unknown if module.is_some() => {
            report.skip(COMPUTED_PATH, usize::from(!report.has_errors()));
            typst::check_without_entry(contents, report);
        }
        EntryVerdict::Unknown | EntryVerdict::Missing => {}
    }
    None
}

fn lacks_typst(contents: &Contents<'_>) -> bool {
    let home = if contents.is_archive() { TEMPLATES_FOLDER } else { "" };
    !contents.names_in(home).any(names::is_typst) && !contents.has_refused()
}

/// Reports a root file that is not in the root. Gives its name if it can be checked all the same.
fn require(
    rule: &'static Rule,
    name: &'static str,
    contents: &Contents<'_>,
    report: &mut Report,
) -> Option<&'static str> {
    let is_there = contents.has_file(name);
    let mut hint = match (contents.wrapper(), contents.near_miss(name)) {
        (None, _) if is_there => return Some(name),
        (Some(wrapper), _) if is_there => format!(
            "it is inside {}: compress what is in that folder, or use `manifest typy pack`",
            quote(wrapper)
        ),
        (_, Some(other)) => {
            format!("{} is there, but the name must be exactly `{name}`", quote(other))
        }
        _ if name == MANIFEST_FILE => "add it; `manifest init typy DIR` writes an example".into(),
        _ => "add it, with one subclass of `typy.templates.Template`".into(),
    };
    if name == PYTHON_FILE && !is_there && lacks_typst(contents) {
        hint.push_str("; a `.typ` file under `templates/` is missing too");
    }
    report
        .add(rule, contents.location(), format!("there is no `{name}` in the package's root"))
        .hint(hint);
    is_there.then_some(name)
}

/// Where a check needed such a link or special file, its error replaces this warning.
fn warn_of_refused_files(contents: &Contents<'_>, report: &mut Report) {
    for (files, path) in contents.refused() {
        if let Err(why) = files.open(&path) {
            report.unreadable(Location::file(&path), &why).severity(Severity::Warning);
        }
    }
}
