//! Loads the Typst files that an entry leads to.

use std::collections::HashSet;

use manifest_core::{Report, Severity, declare_rules};

use super::build_folder::{BuildFile, BuildFolder};
use super::reached::Reached;
use super::scan;
use crate::contents::{Contents, ENCODING};

declare_rules! {
    SYNTAX = Rule::warning("typy/typst-syntax", "A Typst file has a syntax error.")
        .why("Rendering fails, unless your version of Typst reads it differently from ours.")
        .example("templates/main.typ", "#text(red)[Total", "#text(red)[Total]");
}

/// Follows `import` and `include`. Files that surely load go first, so each is read only once.
pub(super) fn reach(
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
