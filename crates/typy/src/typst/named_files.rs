//! Every path that the reached files name: written out, or handed to a function that reads it.

use std::collections::{HashMap, HashSet};

use super::calls::Slot;
use super::lookup::NameLookup;
use super::paths::{PathPattern, PathReference};
use super::reached::Reached;

/// A string that ends in one of these is surely meant as a file's name.
const EXTENSIONS: [&str; 13] = [
    "png", "jpg", "jpeg", "gif", "svg", "webp", "pdf", "json", "csv", "yaml", "toml", "txt", "xml",
];
/// Each call is tried with this many of the paths that its function builds.
const MOST_PATTERNS: usize = 16;

pub(super) struct NamedFile<'r> {
    pub(super) reference: PathReference,
    /// The file in which the path is written.
    pub(super) written_in: &'r Reached,
    /// The file with the function that it is handed to, from whose folder Typst then looks it up.
    pub(super) helper: Option<&'r Reached>,
}

impl NamedFile<'_> {
    /// The file from which Typst looks the path up.
    pub(super) fn start(&self) -> &str {
        &self.helper.unwrap_or(self.written_in).name
    }
}

pub(super) fn gather<'r>(reached: &'r [Reached], lookup: &NameLookup<'r>) -> Vec<NamedFile<'r>> {
    let mut found = Vec::new();
    let helpers = helpers(reached);
    for file in reached {
        for reference in file.scan.paths.references.iter().cloned() {
            found.push(NamedFile { reference, written_in: file, helper: None });
        }
        for call in file.scan.calls.calls.iter().filter(|call| !call.literals.is_empty()) {
            let Some((home, name)) = lookup.definition(file, &call.function) else { continue };
            let patterns = helpers.get(&(&*home.name, name)).into_iter().flatten();
            for (slot, pattern) in patterns.take(MOST_PATTERNS) {
                let Some((_, text)) = call.literals.iter().find(|(own, _)| own == *slot) else {
                    continue;
                };
                // The function may test its argument, and show plain text as it is.
                if pattern.is_optional && !looks_like_a_file(text) {
                    continue;
                }
                let path = format!("{}{}{}", pattern.prefix.path, text.value, pattern.suffix);
                let reference = PathReference { path, span: text.span, ..pattern.prefix.clone() };
                found.push(NamedFile { reference, written_in: file, helper: Some(home) });
            }
        }
    }
    // A file of the package may define its own `image`, for others to import with `*`.
    let exported: HashSet<_> = reached.iter().flat_map(|it| it.scan.exported.hidden()).collect();
    found.retain(|NamedFile { reference, .. }| {
        !reference.follows_wildcard || reference.function.is_none_or(|it| !exported.contains(it))
    });
    found
}

/// For each function, by its file and its name, the paths that it builds from a parameter.
type Helpers<'r> = HashMap<(&'r str, &'r str), Vec<(&'r Slot, &'r PathPattern)>>;

fn helpers(reached: &[Reached]) -> Helpers<'_> {
    let mut helpers = Helpers::new();
    for file in reached {
        for pattern in &file.scan.paths.patterns {
            if let Some(function) = file.scan.calls.functions.get(&pattern.function)
                && let Some(slot) = function.slots.get(&pattern.variable)
                && pattern.prefix.function.is_some()
                && !file.scan.bindings.changes_in(&pattern.variable, pattern.function)
            {
                helpers.entry((&file.name, &function.name)).or_default().push((slot, pattern));
            }
        }
    }
    helpers
}

fn looks_like_a_file(text: &str) -> bool {
    text.rsplit_once('.').is_some_and(|(_, end)| EXTENSIONS.contains(&&*end.to_ascii_lowercase()))
}
