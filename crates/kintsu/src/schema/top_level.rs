//! What may stand at the top level of `lib.ks`: attributes, namespaces and `use`.

use std::collections::HashMap;

use manifest_core::words::quote;
use manifest_core::{Fix, Report, Span, declare_rules};

use super::outline::{Outline, Stray};
use crate::names;

declare_rules! {
    INVALID_LIB = Rule::error("kintsu/invalid-lib", "The top level of `lib.ks` holds more than attributes, namespaces and `use`.")
        .why("The compiler refuses the file. A type belongs in a namespace, each statement ends \
              with `;`, and a namespace has one body.")
        .example(
            "schema/lib.ks",
            "namespace demo;\nstruct Cart { id: i32 };",
            "namespace demo;\nnamespace cart { struct Cart { id: i32 }; };",
        );
}

/// A file that is no schema at all has a fault in every line.
const MOST_FINDINGS: usize = 20;

/// Gives `false` if the file holds two versions of itself, so that no other rule can trust it.
pub(super) fn check(lib: &Outline, report: &mut Report) -> bool {
    let file = &lib.file;
    for stray in &lib.strays {
        if let Stray::ConflictMarker(line) = stray {
            let message = format!("{} is a marker of a merge conflict", quote(lib.text(*line)));
            let hint = "keep the lines that you want, and remove all the markers";
            report.add(&INVALID_LIB, file.at(*line), message).hint(hint);
            return false;
        }
    }
    for stray in lib.strays.iter().take(MOST_FINDINGS) {
        match *stray {
            Stray::Item(word) => {
                let message =
                    format!("{} cannot stand at the top level of `lib.ks`", quote(lib.text(word)));
                report.add(&INVALID_LIB, file.at(word), message).hint(
                    "put types inside `namespace NAME { … };`, or in a file that a `use` loads",
                );
            }
            Stray::Unended(last) => {
                let message = format!("a `;` is missing after {}", quote(lib.text(last)));
                // After anything else, such as a string that is never closed, a `;` ends nothing.
                let is_whole = lib.text(last) == "}" || names::is_identifier(lib.text(last));
                report
                    .add(&INVALID_LIB, file.at(last), message)
                    .hint("end the statement with `;`")
                    .unsafe_fix(
                        "Add the `;`",
                        is_whole.then(|| Fix::replace(Span::point(last.end()), ";")),
                    );
            }
            Stray::Unclosed(brace) => {
                let found = report.add(&INVALID_LIB, file.at(brace), "this `{` is never closed");
                found.hint("end the namespace with `};`");
            }
            Stray::ConflictMarker(_) => {}
        }
    }
    let mut seen = HashMap::new();
    for span in &lib.children {
        let first = *seen.entry(lib.text(*span)).or_insert(*span);
        if first != *span {
            let message = format!("the namespace {} has a second body", quote(lib.text(*span)));
            report
                .add(&INVALID_LIB, file.at(*span), message)
                .label_here(first, "the first")
                .hint("move what it holds into the first");
        }
    }
    true
}
