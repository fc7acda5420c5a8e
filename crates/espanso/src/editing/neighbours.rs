//! The files whose global variables a match file can use.

use std::collections::BTreeSet;
use std::path::PathBuf;

use manifest_core::editing::{Draft, Part, Sketch};
use manifest_core::tree::Syntax;
use manifest_core::{Report, Source, Spanned, Subject};

use crate::folder::{self, UserFolder};
use crate::load::{Home, Library, Starts};
use crate::locate::{Layout, subject_of};
use crate::package_folder::PackageFolder;

/// The draft, and then each other file that loads with it and may define a global variable.
pub(super) fn with_globals(draft: &Draft<'_>) -> Vec<Source> {
    let (files, root, report) = (draft.files, draft.target.path(), &mut Report::default());
    let others = match subject_of(files, draft.target) {
        Subject::File => None,
        Subject::Package => {
            PackageFolder::list(files, root, Layout::of(files, draft.target), report)
                .map(|mut package| loaded_with(draft, &[package.starts()], &mut package))
        }
        Subject::Folder => {
            let mut folder = UserFolder::new(files, root);
            Some(loaded_with(draft, &folder::starts(&mut folder, report), &mut folder))
        }
    };
    [draft.source.clone()].into_iter().chain(others.into_iter().flatten()).collect()
}

/// The text of `import`, a value in a sketch, which resolves no escape by itself.
pub(super) fn path_in(import: Part<'_>) -> Spanned<String> {
    import.span().with(import.text().replace("\\\\", "/").replace('\\', "/"))
}

/// The other files with globals in the pools that hold the draft. A check calls a name undefined only
/// if it is in all of those. A draft that nothing loads yet gets the first pool.
fn loaded_with(draft: &Draft<'_>, pools: &[Starts], home: &mut impl Home) -> Vec<Source> {
    let report = &mut Report::default();
    // The draft may not parse, so its imports are taken from a sketch.
    let mut own = Starts { paths: BTreeSet::from([draft.path().to_owned()]), has_gaps: false };
    let sketch = Sketch::new(draft.source.text(), Syntax::Yaml);
    for import in sketch.root().items_of("imports").filter_map(Part::value) {
        own.paths.extend(home.resolve(draft.source, &path_in(import), report));
    }
    let paths: BTreeSet<&PathBuf> = pools.iter().chain([&own]).flat_map(|it| &it.paths).collect();
    let library = Library::load(draft.files, home, paths, report);
    let Some(own_index) = library.index_of(draft.path()) else { return Vec::new() };

    let rosters = Vec::from_iter(pools.iter().map(|starts| library.roster(starts).indices));
    let mut holders = Vec::from_iter(rosters.iter().filter(|it| it.contains(&own_index)));
    if holders.is_empty() {
        holders.extend(rosters.first());
    }
    let mut indices = library.roster(&own).indices;
    indices.extend(holders.into_iter().flatten());
    indices.remove(&own_index);

    let mut sources = Vec::new();
    for member in indices.into_iter().map(|index| &library.members[index]) {
        if member.loaded().is_none_or(|file| !file.content.global_vars.is_empty()) {
            sources.extend(member.source().cloned());
        }
    }
    sources
}
