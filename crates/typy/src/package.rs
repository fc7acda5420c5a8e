//! Checks a whole package: its two root files, then the Typst files that they lead to.

use manifest_core::words::quote;
use manifest_core::{Location, Report, Rule, Severity, Skipped, Source, declare_rules};

use crate::contents::{Contents, NeededFile};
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
    Skipped::new("template path", "only running Python would tell, so try `manifest typy render`");

/// Why a package is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CheckPurpose {
    /// To judge it as it stands.
    Checking,
    /// To judge the archive that would be made from it.
    Packing,
}

/// What could be learnt about a package.
#[derive(Default)]
pub(crate) struct Checked {
    /// The manifest's text, and what it says.
    pub(crate) manifest: Option<(Source, Manifest)>,
    pub(crate) entry: Option<EntryPoint>,
    pub(crate) needs: Vec<NeededFile>,
}

pub(crate) fn check(
    contents: &Contents<'_>,
    installed: Option<&TypyVersion>,
    purpose: CheckPurpose,
    report: &mut Report,
) -> Checked {
    let mut checked = Checked::default();
    let name = require(&NO_MANIFEST, MANIFEST_FILE, contents, report);
    if let Some(source) = name.and_then(|name| contents.text(name, report)) {
        match read::manifest(&source, installed, report) {
            ReadManifest::OtherSchema => return checked,
            outcome => checked.manifest = outcome.into_manifest().map(|it| (source, it)),
        }
    }
    if require(&NO_PYTHON, PYTHON_FILE, contents, report).is_some() {
        check_template(contents, purpose, &mut checked, report);
    }
    warn_of_refused_files(contents, report);
    checked
}

fn check_template(
    contents: &Contents<'_>,
    purpose: CheckPurpose,
    checked: &mut Checked,
    report: &mut Report,
) {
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
    let Some(module) = module else { return };
    checked.needs = module.needs;
    match verdict {
        EntryVerdict::Found(mut entry) | EntryVerdict::Misplaced(mut entry) => {
            if purpose == CheckPurpose::Packing && !entry.setting.is_built_on {
                entry.widened_to = typst::wider_folder(&entry, contents);
            }
            checked.needs.push(entry.as_need());
            checked.needs.extend(typst::check(
                &entry,
                module.keys.as_ref(),
                purpose,
                contents,
                report,
            ));
            checked.entry = Some(entry);
        }
        EntryVerdict::Unknown => {
            report.skip(COMPUTED_PATH, usize::from(!report.has_errors()));
            checked.needs.extend(typst::check_without_entry(contents, report));
        }
        EntryVerdict::Missing => {}
    }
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
