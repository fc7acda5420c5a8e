//! Checks the Typst files that a render reaches.

mod bindings;
mod build_folder;
mod content;
mod cycles;
mod names_used;
mod paths;
mod reached;
mod references;
mod scan;
mod scope;
mod syntax;
mod text;
mod text_rules;

use std::collections::{BTreeSet, HashSet};

use manifest_core::{Report, Rule, Severity, declare_rules};

use self::build_folder::{BuildFile, BuildFolder};
use self::reached::Reached;
use crate::contents::{Contents, ENCODING};
use crate::entry::{EntryPoint, MAIN_FILE};
use crate::file_names::TEMPLATES_FOLDER;
use crate::names;

declare_rules! {
    SYNTAX = Rule::warning("typy/typst-syntax", "A Typst file has a syntax error.")
        .why("Rendering fails, unless your version of Typst reads it differently from ours.")
        .example("templates/main.typ", "#text(red)[Total", "#text(red)[Total]");
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, content::RULES, cycles::RULES, names_used::RULES, references::RULES, text_rules::RULES]
        .concat()
}

/// `keys` are those of the template's data, if they are known.
pub(crate) fn check(
    entry: &EntryPoint,
    keys: Option<&BTreeSet<String>>,
    contents: &Contents<'_>,
    report: &mut Report,
) {
    let build = match entry.is_folder {
        true => BuildFolder::Folder(&entry.name),
        false => BuildFolder::File(&entry.name),
    };
    let reached = reach(vec![entry.main_file()], Vec::new(), build, contents, report);
    references::check(&reached, build, Severity::Error, contents, report);
    cycles::check(&reached, build, contents, report);
    names_used::check(&reached, build, keys, contents, report);
    text_rules::check(&reached, contents, report);
}

/// Checks the likely entries under the most generous layout, with warnings only.
pub(crate) fn check_without_entry(contents: &Contents<'_>, report: &mut Report) {
    let (build, main) =
        (BuildFolder::Folder(TEMPLATES_FOLDER), names::join(TEMPLATES_FOLDER, MAIN_FILE));
    let is_likely = |name: &&str| match contents.has_file(&main) {
        true => *name == main,
        false => names::is_typst(name) && names::folder_of(name) == TEMPLATES_FOLDER,
    };
    let likely = contents.names_in(TEMPLATES_FOLDER).filter(is_likely).map(str::to_owned).collect();
    let reached = reach(Vec::new(), likely, build, contents, report);
    references::check(&reached, build, Severity::Warning, contents, report);
    text_rules::check(&reached, contents, report);
}

/// Follows `import` and `include`. Files that surely load go first, so each is read only once.
fn reach(
    mut certain: Vec<String>,
    mut possible: Vec<String>,
    build: BuildFolder<'_>,
    contents: &Contents<'_>,
    report: &mut Report,
) -> Vec<Reached> {
    let (mut reached, mut seen) = (Vec::new(), HashSet::new());
    while let Some((name, is_certain)) =
        certain.pop().map(|name| (name, true)).or_else(|| Some((possible.pop()?, false)))
    {
        if !seen.insert(name.clone()) {
            continue;
        }
        let Some(file) = load(name, is_certain, contents, report) else { continue };
        for reference in file.scan.paths.sources() {
            let list =
                if is_certain && !reference.is_guarded { &mut certain } else { &mut possible };
            list.extend(build.find(&file.name, &reference.path, contents).and_then(BuildFile::own));
        }
        reached.push(file);
    }
    reached
}

fn load(
    name: String,
    is_certain: bool,
    contents: &Contents<'_>,
    report: &mut Report,
) -> Option<Reached> {
    if is_certain {
        contents.require(&name, report);
    }
    let source = contents.text(&name, report)?;
    if !source.encoding().is_utf8() {
        let severity = if is_certain { Severity::Error } else { Severity::Warning };
        report.wrong_encoding(&ENCODING, &source).severity(severity);
    }
    let scan = scan::scan(&source, report)?;
    if let Some(error) = &scan.first_error {
        let hint =
            error.hint.as_deref().unwrap_or("correct it; later errors in this file are not shown");
        report
            .add(&SYNTAX, source.at(error.span), format!("invalid Typst: {}", error.message))
            .hint(hint);
    }
    Some(Reached { name, source, scan, is_certain })
}
