//! Typst files that load each other.

use std::collections::HashMap;

use manifest_core::words::quote;
use manifest_core::{Report, declare_rules, order};

use super::build_folder::BuildFolder;
use super::reached::Reached;
use crate::contents::Contents;

declare_rules! {
    CYCLE = Rule::error("typy/import-cycle", "Typst files import or include each other in a circle.")
        .why("Rendering fails. typy renames an entry that is one file to `main.typ`, so that file \
              cannot import another of this name.")
        .example("templates/main.typ", r#"#include "main.typ""#, "= Title");
}

/// The most files that a message names.
const SHOWN: usize = 12;

pub(super) fn check(
    reached: &[Reached],
    build: BuildFolder<'_>,
    contents: &Contents<'_>,
    report: &mut Report,
) {
    let indices: HashMap<_, _> =
        reached.iter().zip(0..).map(|(it, index)| (&it.name, index)).collect();
    let mut places = HashMap::new();
    let mut edges = vec![Vec::new(); reached.len()];
    for (from, file) in reached.iter().enumerate() {
        for source in file.scan.paths.sources().filter(|it| !it.is_guarded) {
            let found = build.find(&file.name, &source.path, contents).and_then(|it| it.own());
            let Some(&to) = found.and_then(|name| indices.get(&name)) else { continue };
            places.entry((from, to)).or_insert_with(|| {
                edges[from].push(to);
                source.span
            });
        }
    }
    order::dependents_first(&edges, 0..reached.len(), |cycle| {
        let (Some(&first), Some(&last)) = (cycle.first(), cycle.last()) else { return };
        let names = cycle.iter().take(SHOWN).chain([&first]).map(|it| quote(&reached[*it].name));
        let message = format!("this closes a cycle: {}", Vec::from_iter(names).join(" → "));
        let hint = match build {
            BuildFolder::File(_) => {
                "typy copies only the entry, as `main.typ`: point `__template_path__` at a folder"
            }
            _ => "move what they share into a file that loads none of them",
        };
        let file = &reached[last];
        let place = file.source.at(places[&(last, first)]);
        report.add(&CYCLE, place, message).severity(file.severity(false)).hint(hint);
    });
}
