//! The files that share their global variables with a match file.

use std::collections::BTreeSet;
use std::path::PathBuf;

use manifest_core::editing::{Draft, Part, Sketch};
use manifest_core::files::parent_of;
use manifest_core::tree::Syntax;
use manifest_core::{Report, Source, Spanned, Subject};

use crate::folder::{self, UserFolder};
use crate::load::{Home, Library, Starts};
use crate::locate::{Layout, subject_of};
use crate::package_folder::PackageFolder;

/// The files of the draft's folder or package, and of its imports.
struct Neighbourhood {
    library: Library,
    /// The files that each config starts from.
    pools: Vec<Starts>,
    /// The draft and its imports.
    own: Starts,
}

/// The draft, and then each other file that loads with it and may define a global variable.
pub(super) fn with_globals(draft: &Draft<'_>) -> Vec<Source> {
    let others = Neighbourhood::of(draft).map(|all| all.with_globals(draft));
    [draft.source.clone()].into_iter().chain(others.into_iter().flatten()).collect()
}

/// Each other file that any config loads, and whether it is part of an installed package.
pub(super) fn all_others(draft: &Draft<'_>) -> Vec<(Source, bool)> {
    let Some(Neighbourhood { library, .. }) = Neighbourhood::of(draft) else { return Vec::new() };
    let is_users = subject_of(draft.files, draft.target) == Subject::Folder;
    let others = library.members.iter().filter(|member| member.path != draft.path());
    others.filter_map(|it| Some((it.source()?.clone(), is_users && it.package.is_some()))).collect()
}

/// The text of `import`, a value in a sketch, which resolves no escape by itself.
pub(super) fn path_in(import: Part<'_>) -> Spanned<String> {
    import.span().with(import.text().replace("\\\\", "/").replace('\\', "/"))
}

impl Neighbourhood {
    fn of(draft: &Draft<'_>) -> Option<Self> {
        let (files, root, report) = (draft.files, draft.target.path(), &mut Report::default());
        match subject_of(files, draft.target) {
            Subject::File => {
                Some(Self::load(draft, Vec::new(), &mut UserFolder::new(files, parent_of(root))))
            }
            Subject::Package => {
                PackageFolder::list(files, root, Layout::of(files, draft.target), report)
                    .map(|mut package| Self::load(draft, vec![package.starts()], &mut package))
            }
            Subject::Folder => {
                let mut folder = UserFolder::new(files, root);
                Some(Self::load(draft, folder::starts(&mut folder, report), &mut folder))
            }
        }
    }

    fn load(draft: &Draft<'_>, pools: Vec<Starts>, home: &mut impl Home) -> Self {
        let report = &mut Report::default();
        // The draft may not parse, so its imports are taken from a sketch.
        let mut own = Starts { paths: BTreeSet::from([draft.path().to_owned()]), has_gaps: false };
        let sketch = Sketch::new(draft.source.text(), Syntax::Yaml);
        for import in sketch.root().items_of("imports").filter_map(Part::value) {
            own.paths.extend(home.resolve(draft.source, &path_in(import), report));
        }
        let paths: BTreeSet<&PathBuf> =
            pools.iter().chain([&own]).flat_map(|it| &it.paths).collect();
        Self { library: Library::load(draft.files, home, paths, report), pools, own }
    }

    /// The other files with globals in the pools that hold the draft. A check calls a name undefined
    /// only if it is in all of those. A draft that nothing loads yet gets the first pool.
    fn with_globals(&self, draft: &Draft<'_>) -> Vec<Source> {
        let Self { library, pools, own } = self;
        let Some(own_index) = library.index_of(draft.path()) else { return Vec::new() };
        let rosters = Vec::from_iter(pools.iter().map(|starts| library.roster(starts).indices));
        let mut holders = Vec::from_iter(rosters.iter().filter(|it| it.contains(&own_index)));
        if holders.is_empty() {
            holders.extend(rosters.first());
        }
        let mut indices = library.roster(own).indices;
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
}
