//! The kinds of work whose cost must grow no faster than their size.

use std::ffi::OsString;
use std::path::Path;

use anyhow::Result;

use super::{change, trees};

/// One kind of work.
pub(super) struct Growth {
    pub(super) name: &'static str,
    /// The smaller of its two sizes.
    pub(super) size: usize,
    generate: trees::Generator,
    run: Run,
}

/// How `manifest check` is run on the tree.
#[derive(Clone, Copy)]
enum Run {
    Walk,
    NameEveryFile,
    Diff,
    Since,
    Page,
}

pub(super) const ALL: [Growth; 17] = [
    Growth::new("Espanso matches in one file", 20_000, trees::espanso_matches, Run::Walk),
    Growth::new("Regexes, each beside 100 triggers", 100, trees::espanso_regexes, Run::Walk),
    Growth::new("Espanso packages", 500, trees::espanso_small_packages, Run::Walk),
    Growth::new(
        "The same, naming each file",
        500,
        trees::espanso_small_packages,
        Run::NameEveryFile,
    ),
    Growth::new("Changed packages, with `--since`", 200, changed_packages, Run::Since),
    Growth::new("The same, with the page", 200, changed_packages, Run::Page),
    Growth::new("Fixes in one file, with `--diff`", 2000, trees::espanso_misspelt, Run::Diff),
    Growth::new("Slips in one file", 9, trees::espanso_spread_slips, Run::Walk),
    Growth::new("Match files of a user's folder", 200, trees::espanso_own_files, Run::Walk),
    Growth::new("The same, each with a slip", 200, trees::espanso_own_slips, Run::Walk),
    Growth::new("foton packages", 1000, trees::foton_registry, Run::Walk),
    Growth::new("Members of a typy archive", 5000, trees::typy_archive, Run::Walk),
    Growth::new("Crosspack manifests", 1000, trees::crosspack_registry, Run::Walk),
    Growth::new("A chain of Crosspack dependencies", 500, trees::crosspack_chain, Run::Walk),
    Growth::new("The same, each with a rival", 1000, trees::crosspack_rival_chain, Run::Walk),
    Growth::new("Crosspack packages with one command", 1000, trees::crosspack_rivals, Run::Walk),
    Growth::new("A chain of Kintsu dependencies", 500, trees::kintsu_chain, Run::Walk),
];

impl Growth {
    const fn new(name: &'static str, size: usize, generate: trees::Generator, run: Run) -> Self {
        Self { name, size, generate, run }
    }

    /// Generates the tree at `root`, and gives the arguments of `manifest check` for it.
    pub(super) fn prepare(&self, root: &Path, size: usize) -> Result<Vec<OsString>> {
        (self.generate)(root, size)?;
        Ok(match self.run {
            Run::Walk => vec![root.into()],
            Run::NameEveryFile => trees::files_of(root)?.into_iter().map(OsString::from).collect(),
            Run::Diff => vec![root.into(), "--diff".into(), "--unsafe-fixes".into()],
            Run::Since => vec![root.into(), "--since=HEAD".into()],
            Run::Page => vec![root.into(), "--since=HEAD".into(), "--format=markdown".into()],
        })
    }
}

/// A repository in which every package has been edited since the last commit.
fn changed_packages(root: &Path, packages: usize) -> Result<()> {
    trees::espanso_small_packages(root, packages)?;
    change::commit(root)?;
    let edit = |path: &Path| {
        trees::write(
            path,
            std::fs::read_to_string(path)? + "  - {trigger: \":new\", replace: New}\n",
        )
    };
    let files = trees::files_of(root)?;
    files.iter().filter(|path| path.ends_with("package.yml")).try_for_each(|path| edit(path))
}
