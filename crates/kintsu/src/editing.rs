//! What an editor can tell of `schema.toml`.

use manifest_core::Location;
use manifest_core::editing::{Draft, Role, Sketch};
use manifest_core::files::parent_of;
use manifest_core::tree::Syntax;

use crate::file_names::MANIFEST_FILE;
use crate::graph::edges::as_written;

/// The manifest of the path dependency at `offset`, which may be on its name or its path.
pub(crate) fn definition(draft: &Draft<'_>, offset: usize) -> Option<Location> {
    let sketch = Sketch::new(draft.source.text(), Syntax::Toml);
    let part = sketch.at(offset)?;
    let dependency = match (&part.path()[..], part.role()) {
        (["dependencies"], Role::Key) => part,
        (["dependencies", _], Role::Key) if part.text() == "path" => part.parent()?,
        (["dependencies", _, "path"], _) => part.parent()?.parent()?,
        _ => return None,
    };
    // In double quotes a backslash is written twice.
    let path = dependency.text_of("path")?.replace("\\\\", "/").replace('\\', "/");
    let manifest =
        as_written(draft.files, &parent_of(draft.path()).join(path).join(MANIFEST_FILE))?;
    Some(Location::file(manifest))
}
