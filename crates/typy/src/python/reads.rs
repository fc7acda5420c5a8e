//! The files that the Python code reads.

use std::collections::HashSet;

use manifest_core::words::quote;
use manifest_core::{Report, Severity, Source, declare_rules};
use ruff_python_ast::Stmt;

use super::behaviour::{Behaviour, NEEDS_A_RUN};
use super::module::Module;
use super::uses;
use super::value::Anchor;
use crate::contents::{Contents, NeededFile};
use crate::file_names::PYTHON_FILE;

declare_rules! {
    MISSING = Rule::error("typy/missing-python-file", "`template.py` reads a file that the package lacks.")
        .why("Loading the file fails. Names are case-sensitive, and packing leaves hidden files \
              out. It is only a warning in code that may not run.")
        .example(
            PYTHON_FILE,
            "from pathlib import Path\n\nDATA = (Path(__file__).parent / \"Manifest.json\").read_text()",
            "from pathlib import Path\n\nDATA = (Path(__file__).parent / \"manifest.json\").read_text()",
        );
    RELATIVE = Rule::warning("typy/relative-read", "`template.py` reads a file of the package by a relative path.")
        .why("Python looks for it in the working directory of whoever renders, not in the package.")
        .example(
            PYTHON_FILE,
            "from pathlib import Path\n\nDATA = Path(\"manifest.json\").read_text()",
            "from pathlib import Path\n\nDATA = (Path(__file__).parent / \"manifest.json\").read_text()",
        );
}

/// With one of these, the code may make a file before it reads it.
const MAKERS: [&str; 10] = [
    "write_text",
    "write_bytes",
    "write",
    "dump",
    "touch",
    "copyfile",
    "extractall",
    "save",
    "savefig",
    "urlretrieve",
];

/// With one of these, the code may read a file only if it is there.
const TESTS: [&str; 3] = ["exists", "is_file", "isfile"];

/// Looking for a near miss reads every name.
const NEAR_MISSES: usize = 100;

/// Gives the files of the package that the code needs.
pub(super) fn check(
    module: &Module<'_>,
    behaviour: &Behaviour<'_, '_>,
    body: &[Stmt],
    source: &Source,
    contents: &Contents<'_>,
    report: &mut Report,
) -> Vec<NeededFile> {
    let overview = module.overview;
    if !behaviour.calls(&["open", "read_text", "read_bytes"]) {
        return Vec::new();
    }
    let sure = module.reads.iter().map(|read| (read.clone(), true));
    let others = uses::reads(body, overview).into_iter().map(|read| (read, false));
    let (mut seen, mut needs) = (HashSet::new(), Vec::new());
    for (read, is_sure) in sure.chain(others) {
        let Some(name) = read.inside_package() else { continue };
        let is_relative = read.anchor == Anchor::WorkingDirectory;
        if contents.has_file(&name) && !is_relative && (is_sure || !behaviour.calls(&TESTS)) {
            needs.push(NeededFile {
                name: name.clone(),
                place: source.at(read.span),
                rule: &MISSING,
            });
        }
        // A relative path is at fault if the package has the file, and any other if it does not.
        if contents.has_file(&name) != is_relative || !seen.insert((name.clone(), is_relative)) {
            continue;
        }
        let may_work = if is_relative {
            behaviour.calls(&["chdir"])
        } else {
            !is_sure && behaviour.calls(&TESTS)
        };
        if may_work {
            report.skip(NEEDS_A_RUN, 1);
            continue;
        }
        let (place, shown) = (source.at(read.span), quote(&name));
        if is_relative {
            let message = format!("{shown} is read from the working directory, not the package");
            let hint = format!("write {}", quote(format!("Path(__file__).parent / {name:?}")));
            report.add(&RELATIVE, place, message).hint(hint);
            continue;
        }
        let hint = match (seen.len() <= NEAR_MISSES).then(|| contents.near_miss(&name)).flatten() {
            Some(other) => format!("the package has {}; the name must match exactly", quote(other)),
            None => "add the file, or correct the path".to_owned(),
        };
        let is_sure = is_sure && !behaviour.calls(&MAKERS);
        report
            .add(&MISSING, place, format!("this reads {shown}, which is not in the package"))
            .severity(if is_sure { Severity::Error } else { Severity::Warning })
            .hint(hint);
    }
    needs
}
