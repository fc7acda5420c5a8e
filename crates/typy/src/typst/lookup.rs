//! Follows a name through imports to the file that defines it.

use std::collections::{HashMap, HashSet};

use super::build_folder::{BuildFile, BuildFolder};
use super::reached::Reached;
use crate::contents::Contents;

/// A name that is handed on through more files is not followed.
const MOST_STEPS: usize = 32;

/// The reached files, and the ways between them.
pub(super) struct NameLookup<'l> {
    by_name: HashMap<&'l str, FileImports<'l>>,
}

struct FileImports<'l> {
    file: &'l Reached,
    /// For each imported name, the file that it comes from and what it is called there.
    items: HashMap<&'l str, (String, &'l str)>,
    /// The files of which everything is imported.
    wildcards: Vec<String>,
}

impl<'l> NameLookup<'l> {
    pub(super) fn new(
        reached: &'l [Reached],
        build: BuildFolder<'_>,
        contents: &Contents<'_>,
    ) -> Self {
        let mut by_name = HashMap::new();
        for file in reached {
            let mut own = FileImports { file, items: HashMap::new(), wildcards: Vec::new() };
            for import in &file.scan.bindings.imports {
                let found = build.find(&file.name, &import.path, contents);
                let Some(source) = found.and_then(BuildFile::own) else { continue };
                for (item, alias) in &import.items {
                    own.items.extend(
                        alias.as_deref().map(|it| (it, (source.clone(), item.text.as_str()))),
                    );
                }
                if import.is_wildcard {
                    own.wildcards.push(source);
                }
            }
            by_name.insert(file.name.as_str(), own);
        }
        Self { by_name }
    }

    /// The file whose `let` gives `name` its one meaning in `file`, and the name that it has there.
    pub(super) fn definition(
        &self,
        file: &'l Reached,
        name: &'l str,
    ) -> Option<(&'l Reached, &'l str)> {
        let (mut waiting, mut seen) = (vec![(file.name.as_str(), name)], HashSet::new());
        while let Some((file, name)) = waiting.pop() {
            if !seen.insert((file, name)) || seen.len() > MOST_STEPS {
                continue;
            }
            let FileImports { file, items, wildcards } = self.by_name.get(file)?;
            let bindings = &file.scan.bindings;
            match (bindings.count(name), items.get(name)) {
                (0, _) if bindings.has_foreign_wildcard => return None,
                // The last import wins, and is tried first.
                (0, _) => {
                    waiting.extend(wildcards.iter().take(MOST_STEPS).map(|it| (it.as_str(), name)))
                }
                (1, Some((source, original))) => waiting = vec![(source, original)],
                (1, None) if bindings.defined.contains(name) => return Some((file, name)),
                _ => return None,
            }
        }
        None
    }
}
