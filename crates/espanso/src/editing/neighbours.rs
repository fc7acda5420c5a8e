//! The files whose global variables a match file can use.

use std::collections::BTreeSet;
use std::path::PathBuf;

use manifest_core::Source;
use manifest_core::editing::{Draft, Part, Sketch};
use manifest_core::files::{normalize, parent_of};
use manifest_core::tree::Syntax;

use crate::file_names::{MATCH, loads_by_name};
use crate::locate::Subject;

/// The file that `import`, a value in `source`, names.
pub(super) fn imported(import: Part<'_>, source: &Source) -> PathBuf {
    let path = import.text().replace("\\\\", "/").replace('\\', "/");
    normalize(&parent_of(source.path()).join(path))
}

/// The draft, and then each other file of its target that loads and may define a global variable.
pub(super) fn with_globals(draft: &Draft<'_>) -> Vec<Source> {
    let root = &draft.target.path;
    let subject = Subject::of(draft.files, root);
    let home = if subject == Subject::Folder { root.join(MATCH) } else { root.clone() };
    let entries =
        draft.files.descendants(&home, &|it| !it.name().starts_with('.')).unwrap_or_default();
    let loaded = entries.into_iter().rev().filter(|it| loads_by_name(it.name()));
    let mut waiting = Vec::from_iter(loaded.map(|it| it.path).chain([draft.path().to_owned()]));
    let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
    while let Some(path) = waiting.pop() {
        let source = match path == draft.path() {
            _ if !path.starts_with(root) || !seen.insert(path.clone()) => None,
            true => Some(draft.source.clone()),
            false => draft.files.peek(&path),
        };
        let Some(source) = source else { continue };
        if source.text().contains("imports") {
            let sketch = Sketch::new(source.text(), Syntax::Yaml);
            let imports = sketch.root().items_of("imports").filter_map(Part::value);
            waiting.extend(imports.map(|it| imported(it, &source)));
        }
        found.extend(source.text().contains("global_vars").then_some(source));
    }
    found
}
