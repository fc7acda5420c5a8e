//! Reads each match file that Espanso loads, once, with all that it imports.
//!
//! A package, a user's folder and the editor all load through [`Library`]. What differs between them
//! is their [`Home`].

mod aliases;
mod member;
mod reading;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use manifest_core::files::Files;
use manifest_core::{Report, Source, Spanned, declare_rules};
use rustc_hash::FxHashMap;

use self::aliases::AliasBudget;
pub(crate) use self::member::Member;
pub(crate) use self::reading::{ReadText, largest_first};
use crate::pool::LoadedFile;

declare_rules! {
    BROKEN_IMPORT = Rule::error("espanso/broken-import", "An import is not a YAML file that exists.")
        .why("Espanso reports an error and loads nothing from it. The path is relative to the importing file. In a user's \
              folder, a file that is merely missing may be a private one: that is a warning, or a note if the path is absolute.")
        .example("package.yml", "imports: [_more.yml]", "imports: []");
    UNPORTABLE_IMPORT = Rule::warning("espanso/unportable-import", "An import will not be found on every user's machine.")
        .why("It is absolute, leaves the package, or has backslashes. A file outside the package is not \
              opened, so what it defines is unknown.")
        .example("package.yml", "imports: [../common.yml]", "imports: []");
}

/// The package or the user's folder that match files are loaded from.
pub(crate) trait Home {
    /// Reads a file's text, or reports why not.
    const READ: ReadText;

    /// Its folder.
    fn root(&self) -> &Path;

    /// The name by which two paths are known to be one file.
    fn identity(&mut self, path: &Path) -> PathBuf;

    /// The file at `path`, not yet read.
    fn member(&self, path: &Path) -> Member;

    /// The file that an import in `source` names, unless that is reported.
    fn resolve(
        &mut self,
        source: &Source,
        import: &Spanned<String>,
        report: &mut Report,
    ) -> Option<PathBuf>;
}

/// The match files that load before any import: by their names, or by the patterns of one config.
#[derive(Default)]
pub(crate) struct Starts {
    pub(crate) paths: BTreeSet<PathBuf>,
    /// Whether there may be more on the user's machine, as behind a link that was not followed.
    pub(crate) has_gaps: bool,
}

/// Every match file that some [`Starts`] lead to.
#[derive(Default)]
pub(crate) struct Library {
    pub(crate) members: Vec<Member>,
    /// Each member's index, by its identity and by every path that has led to it.
    indices: FxHashMap<PathBuf, usize>,
}

/// The members that are active together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Roster {
    pub(crate) indices: BTreeSet<usize>,
    /// The same, each after those that it imports.
    pub(crate) order: Vec<usize>,
    /// Whether all of them were read, and each of their imports was found.
    pub(crate) is_complete: bool,
}

impl Library {
    /// Loads the files at `paths`, in that order, and then what they import.
    pub(crate) fn load<'p, H: Home>(
        files: &dyn Files,
        home: &mut H,
        paths: impl IntoIterator<Item = &'p PathBuf>,
        report: &mut Report,
    ) -> Self {
        let (mut library, mut aliases) = (Self::default(), AliasBudget::of(home.root()));
        for path in paths {
            library.enrol(home, path);
        }
        let mut done = 0;
        while done < library.members.len() {
            let round = done..library.members.len();
            reading::read_all(files, &mut library.members[done..], H::READ, &mut aliases, report);
            done = round.end;
            for index in round {
                library.enrol_imports(index, home, report);
            }
        }
        library
    }

    /// The index of the member that has this path or identity.
    pub(crate) fn index_of(&self, path: &Path) -> Option<usize> {
        self.indices.get(path).copied()
    }

    /// The members that could be read, in the order in which they were loaded.
    pub(crate) fn loaded(&self) -> impl Iterator<Item = &LoadedFile> {
        self.members.iter().filter_map(Member::loaded)
    }

    /// Whether every member could be read.
    pub(crate) fn is_all_read(&self) -> bool {
        self.members.iter().all(|member| member.loaded().is_some())
    }

    /// The members that `starts` load, through imports too.
    pub(crate) fn roster(&self, starts: &Starts) -> Roster {
        let order = self.order(starts, |_| true);
        let is_whole = |index: &usize| {
            let member = &self.members[*index];
            member.loaded().is_some() && !member.lacks_an_import
        };
        let is_complete = !starts.has_gaps && order.iter().all(is_whole);
        Roster { indices: order.iter().copied().collect(), order, is_complete }
    }

    /// The members that `starts` load, each after its imports. One that `loads` refuses is left out,
    /// and imports nothing.
    pub(crate) fn order(&self, starts: &Starts, loads: impl Fn(&Member) -> bool) -> Vec<usize> {
        let mut first = Vec::from_iter(starts.paths.iter().filter_map(|path| self.index_of(path)));
        first.sort_unstable();
        let (mut order, mut is_met) = (Vec::new(), vec![false; self.members.len()]);
        // Each member waits here with the imports that it has yet to load.
        let mut waiting = vec![(None, first.iter())];
        while let Some((importer, imports)) = waiting.last_mut() {
            let Some(&index) = imports.next() else {
                order.extend(*importer);
                waiting.pop();
                continue;
            };
            if !std::mem::replace(&mut is_met[index], true) && loads(&self.members[index]) {
                waiting.push((Some(index), self.members[index].imports.iter()));
            }
        }
        order
    }

    /// The members at `indices` that could be read.
    pub(crate) fn files_at(&self, indices: &[usize]) -> Vec<&LoadedFile> {
        indices.iter().filter_map(|index| self.members[*index].loaded()).collect()
    }

    /// Gives the index of the file at `path`, and makes it a member if it is new.
    fn enrol(&mut self, home: &mut impl Home, path: &Path) -> usize {
        let index = *self.indices.entry(home.identity(path)).or_insert(self.members.len());
        if index == self.members.len() {
            self.members.push(home.member(path));
        }
        self.indices.insert(path.to_owned(), index);
        index
    }

    fn enrol_imports(&mut self, index: usize, home: &mut impl Home, report: &mut Report) {
        let Some(file) = self.members[index].file.clone() else { return };
        for import in file.loaded.iter().flat_map(|loaded| &loaded.content.imports) {
            match home.resolve(&file.source, import, report) {
                Some(path) => {
                    let imported = self.enrol(home, &path);
                    self.members[index].imports.push(imported);
                }
                None => self.members[index].lacks_an_import = true,
            }
        }
    }
}
