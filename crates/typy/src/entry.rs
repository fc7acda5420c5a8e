//! Judges where `__template_path__` points.

use manifest_core::words::quote;
use manifest_core::{Fix, Report, declare_rules};

use crate::contents::{Contents, NeededFile};
use crate::file_names::PYTHON_FILE;
use crate::names;
use crate::python::{Anchor, EntrySetting, Trail, Value};

/// The file that typy compiles in a folder template.
pub(crate) const MAIN_FILE: &str = "main.typ";

/// A `template.py` whose path is `$path`, for the examples.
macro_rules! with_path {
    ($path:literal) => {
        concat!(
            "from pathlib import Path\nfrom typy.templates import Template\n\n",
            "class Demo(Template):\n    __template_name__ = \"demo\"\n    __template_path__ = ",
            $path
        )
    };
}

const GOOD: &str = with_path!(r#"Path(__file__).parent / "templates" / "main.typ""#);

declare_rules! {
    OUTSIDE = Rule::error("typy/entry-outside-package", "`__template_path__` leaves the package.")
        .why("Whatever is there on your machine is not there on anyone else's.")
        .example(PYTHON_FILE, with_path!(r#"Path("/srv/templates/main.typ")"#), GOOD);
    MISSING = Rule::error("typy/missing-entry", "`__template_path__` names no Typst file.")
        .why("The package installs, and every render fails. A folder must hold `main.typ`.")
        .example(PYTHON_FILE, with_path!(r#"Path(__file__).parent / "templates" / "Main.typ""#), GOOD);
    MISPLACED = Rule::error("typy/misplaced-entry", "The entry is not a `.typ` file under `templates/`.")
        .why("The specification requires both. In a source folder the file may be anywhere, since \
              packing moves it.")
        .example(PYTHON_FILE, with_path!(r#"Path(__file__).parent / "manifest.json""#), GOOD);
    MISPLACED_FOLDER = Rule::warning("typy/misplaced-entry-folder", "The entry is a folder outside `templates/`.")
        .why("typy renders it, but the specification keeps Typst files under `templates/`.")
        .yields_to_errors();
    RELATIVE = Rule::warning("typy/relative-entry", "`__template_path__` is not anchored at `__file__`.")
        .why("The specification asks for a relative path, but typy fails on a string, and reads a \
              relative `Path` from the working directory.")
        .example(PYTHON_FILE, with_path!(r#""templates/main.typ""#), GOOD);
    NOT_A_PATH = Rule::error("typy/entry-not-a-path", "`__template_path__` is not a `pathlib.Path`.")
        .why("typy calls the methods of `Path` on it, so every render fails.")
        .example(PYTHON_FILE, with_path!(r#"str(Path(__file__).parent / "templates" / "main.typ")"#), GOOD);
}

/// What typy copies for a render.
#[derive(Clone, Debug)]
pub(crate) struct EntryPoint {
    pub(crate) name: String,
    pub(crate) is_folder: bool,
    /// Whether its path is read from the working directory.
    pub(crate) is_relative: bool,
    pub(crate) setting: EntrySetting,
    /// The folder around it that packing makes the entry instead, for the files that it names.
    pub(crate) widened_to: Option<String>,
}

impl EntryPoint {
    /// The folder of the file that Typst starts with.
    pub(crate) fn home(&self) -> &str {
        if self.is_folder { &self.name } else { names::folder_of(&self.name) }
    }

    pub(crate) fn as_need(&self) -> NeededFile {
        NeededFile { name: self.main_file(), place: self.setting.location(), rule: &MISSING }
    }

    /// The file that Typst starts with.
    pub(crate) fn main_file(&self) -> String {
        if self.is_folder { names::join(&self.name, MAIN_FILE) } else { self.name.clone() }
    }
}

pub(crate) enum EntryVerdict {
    Found(EntryPoint),
    /// It exists, and an error says that its name or place is wrong.
    Misplaced(EntryPoint),
    Missing,
    Unknown,
}

pub(crate) fn judge(
    setting: &EntrySetting,
    contents: &Contents<'_>,
    report: &mut Report,
) -> EntryVerdict {
    let trail = match &setting.value {
        Value::Text(text) => Trail::parse(text),
        Value::Path(trail) => trail.clone(),
        Value::PathText(trail) => {
            report_type(
                setting,
                "a string",
                "wrap it in `Path(…)`, or drop the `str(…)` around one",
                report,
            );
            let Some(trail) = trail else { return EntryVerdict::Unknown };
            trail.clone()
        }
        Value::Tuple => {
            report_type(setting, "a tuple", "remove the comma after the path", report);
            return EntryVerdict::Unknown;
        }
        Value::Other(what) => {
            report_type(
                setting,
                what,
                "join the parts to `Path(__file__).parent` with `/`",
                report,
            );
            return EntryVerdict::Unknown;
        }
        _ => return EntryVerdict::Unknown,
    };
    let Some(name) = trail.inside_package() else {
        let fault =
            if trail.anchor == Anchor::Absolute { "is absolute" } else { "leaves the package" };
        let message = format!("`__template_path__` {fault}: {}", quote(trail.to_string()));
        let hint = "put the file under `templates/`, and start from `Path(__file__).parent`";
        report.add(&OUTSIDE, setting.location(), message).hint(hint);
        return EntryVerdict::Unknown;
    };
    let entry = EntryPoint {
        is_folder: contents.has_folder(&name),
        is_relative: trail.anchor == Anchor::WorkingDirectory,
        name,
        setting: setting.clone(),
        widened_to: None,
    };
    if entry.is_relative && !matches!(setting.value, Value::PathText(_)) {
        report_relative(&entry, report);
    }
    judge_place(entry, contents, report)
}

fn report_type(setting: &EntrySetting, found: &str, hint: &str, report: &mut Report) {
    let message = format!("`__template_path__` must be a `Path`, not {found}");
    report.add(&NOT_A_PATH, setting.location(), message).hint(hint);
}

fn report_relative(entry: &EntryPoint, report: &mut Report) {
    let setting = &entry.setting;
    let fault = match setting.value {
        Value::Text(_) => "a plain string, on which typy fails",
        _ => "which typy reads from the working directory",
    };
    let message = format!("`__template_path__` is {}, {fault}", quote(&entry.name));
    report
        .add(&RELATIVE, setting.location(), message)
        .hint(format!("write {}", quote(setting.expression_for(&entry.name))))
        .safe_fix(
            "Build the path from `__file__`",
            setting.can_be_fixed().then(|| Fix::Edits(setting.edits_to_name(&entry.name))),
        );
}

fn judge_place(entry: EntryPoint, contents: &Contents<'_>, report: &mut Report) -> EntryVerdict {
    let (name, place) = (quote(&entry.name), entry.setting.location());
    if !contents.has_file(&entry.main_file()) {
        report_missing(&entry, contents, report);
        return EntryVerdict::Missing;
    }
    let is_outside = !names::is_in_templates(&entry.name);
    let (fault, hint) = if entry.is_folder {
        if is_outside {
            let folder = if entry.name.is_empty() { "the package's root" } else { &name };
            let message = format!("`__template_path__` is {folder}, a folder outside `templates/`");
            let hint = "move the Typst files to `templates/`, and point at that folder";
            report.add(&MISPLACED_FOLDER, place, message).hint(hint);
        }
        return EntryVerdict::Found(entry);
    } else if !names::is_typst(&entry.name) {
        ("does not end in `.typ`", "point at the Typst file, and end its name in `.typ`")
    } else if is_outside && contents.is_archive() {
        ("is outside `templates/`", "move it there; `manifest typy pack` does that")
    } else {
        return EntryVerdict::Found(entry);
    };
    report.add(&MISPLACED, place, format!("the entry {name} {fault}")).hint(hint);
    EntryVerdict::Misplaced(entry)
}

fn report_missing(entry: &EntryPoint, contents: &Contents<'_>, report: &mut Report) {
    let mut typst_files = contents.names().filter(|name| names::is_typst(name));
    let only = match (typst_files.next(), typst_files.next()) {
        (only, None) => only,
        _ => None,
    };
    let message = match (entry.is_folder, quote(&entry.name)) {
        (true, _) => {
            format!("`__template_path__` is a folder, but there is no {}", quote(entry.main_file()))
        }
        (false, name) => format!("`__template_path__` is {name}, which is not in the package"),
    };
    let hint = match contents.near_miss(&entry.main_file()).or(only) {
        Some(other) => {
            format!("for {}, write {}", quote(other), quote(entry.setting.expression_for(other)))
        }
        None => "add the Typst file under `templates/`, or correct the path".to_owned(),
    };
    report.add(&MISSING, entry.setting.location(), message).hint(hint);
}
