//! From the paths on the command line to the packages that they mean.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use manifest_core::files::{Disk, Files, parent_of, relative};
use manifest_core::words::quote;
use manifest_core::{Format, Found, Levels, Package, Reading, Report, Rule, Search, rules};

use crate::context::{self, Context, Status};
use crate::filter::{Globs, WalkFilter};

/// How to look for packages.
pub(crate) struct Criteria<'c> {
    pub(crate) formats: &'c [&'c dyn Format],
    /// `Strict` also passes over unknown and excluded paths in silence.
    pub(crate) reading: Reading,
    /// From the settings. Naming an excluded path overrides them.
    pub(crate) excluded: Option<Globs>,
    /// From the command line; relative to the working directory, or to a named folder.
    pub(crate) also_excluded: Option<Globs>,
}

/// The packages that a command works on.
pub(crate) struct Selection<'c> {
    pub(crate) disk: Disk,
    pub(crate) spelling: Spelling,
    /// `CouldNotRun` if some path could not be read, or held nothing to check.
    pub(crate) status: Status,
    search: Search<'c>,
    rules: Vec<&'static Rule>,
    found: Found,
    /// The folders that were named, and the packages that named files belong to.
    trees: Vec<PathBuf>,
}

impl<'c> Criteria<'c> {
    /// The criteria of a command that has no options for them.
    pub(crate) fn new(formats: &'c [&'c dyn Format], reading: Reading) -> Self {
        Self { formats, reading, excluded: None, also_excluded: None }
    }

    /// Finds the packages, and reports on standard error each path that gives none.
    pub(crate) fn select(self, arguments: &[impl AsRef<Path>], context: &Context) -> Selection<'c> {
        let paths: Vec<_> = arguments.iter().map(|path| context.absolute(path.as_ref())).collect();
        let all_rules = self.formats.iter().flat_map(|format| format.rules());
        let mut disk = Disk::new(paths.iter().filter(|path| self.is_tree(path)));
        paths.iter().for_each(|path| disk.trust_way_to(parent_of(path)));
        let mut selection = Selection {
            disk,
            spelling: Spelling::new(arguments, context),
            status: Status::Passed,
            search: Search::new(self.formats, self.reading),
            rules: all_rules.chain(rules::ALL.iter().copied()).collect(),
            found: Found::default(),
            trees: Vec::new(),
        };
        for (path, argument) in paths.iter().zip(arguments) {
            if let Err(problem) = self.add(path, &mut selection) {
                let shown = quote(argument.as_ref().to_string_lossy());
                selection.status = context::fail(problem.replacen("{}", &shown, 1));
            }
        }
        selection
    }

    /// Whether naming `path` opens all below it to links and fixes. A hook passes a stranger's
    /// paths, so for one a link to a folder opens nothing.
    fn is_tree(&self, path: &Path) -> bool {
        path.is_dir() && (self.reading != Reading::Strict || !path.is_symlink())
    }

    /// On failure gives a message with `{}` for the path.
    fn add(&self, path: &Path, selection: &mut Selection<'_>) -> Result<(), String> {
        path.symlink_metadata().map_err(cannot_read)?;
        let is_lenient = self.reading == Reading::Strict;
        let all_excluded = self.excluded.iter().chain(&self.also_excluded);
        let is_passed_over =
            |path: &Path| is_lenient && all_excluded.clone().any(|globs| globs.covers(path));
        if is_passed_over(path) {
            return Ok(());
        }
        let mut excluded: Vec<_> =
            all_excluded.clone().filter(|globs| !globs.covers(path)).cloned().collect();
        excluded.extend(self.also_excluded.iter().map(|globs| globs.rebased(path)));
        let filter = WalkFilter::new(&selection.disk, path, excluded);
        let mut found = selection.search.find(&selection.disk, path, &filter);
        // The user may name a whole package through a link, but that does not cover one file of it.
        if !is_lenient
            && path.is_symlink()
            && path.is_file()
            && found.paths().all(|target| target == path)
        {
            selection.disk.add_tree(path);
            selection.trees.extend(selection.disk.canonical(path));
            found = selection.search.find(&selection.disk, path, &filter);
        }

        let is_tree = self.is_tree(path);
        if is_tree {
            selection.trees.extend(selection.disk.canonical(path));
        }
        // Otherwise the path stands for one target, which may hold it or lie beside it.
        if let Some(target) = found.paths().next().filter(|it| !is_tree || !it.starts_with(path)) {
            if is_passed_over(target) {
                return Ok(());
            }
            selection.open_home(target, path);
        }
        let is_empty = found.is_empty();
        selection.found.merge(found);
        if !is_empty || is_lenient {
            return Ok(());
        }
        if !path.is_dir() {
            selection.disk.open(path).map_err(cannot_read)?;
        }
        Err(self.nothing_at(path.is_dir()))
    }

    fn nothing_at(&self, is_folder: bool) -> String {
        let mut message = match is_folder {
            true => "found nothing to check in {}. These are recognised:".to_owned(),
            false => "{} is not part of a package. These are recognised:".to_owned(),
        };
        for format in self.formats {
            message += &format!("\n  {:<10} {}", format.name(), format.recognises());
        }
        if self.formats.len() > 1 {
            message += "\nhint: `--as FORMAT` overrides detection";
        }
        message
    }
}

fn cannot_read(why: impl Display) -> String {
    format!("cannot read {{}}: {why}")
}

impl Selection<'_> {
    /// Opens the folder of the one `target` of `path` to fixes and, if it is the package, to links.
    fn open_home(&mut self, target: &Path, path: &Path) {
        let home = if target.starts_with(path) {
            parent_of(path)
        } else if self.disk.has_folder(target) {
            self.disk.add_tree(target);
            target
        } else {
            parent_of(target)
        };
        self.trees.extend(self.disk.canonical(home));
    }

    /// Checks the packages as they stand in `files`: the disk, or the disk with changes.
    pub(crate) fn check(&self, files: &dyn Files, levels: &Levels) -> Report {
        let mut report = self.search.check(files, &self.found);
        report.withhold_fixes("it is outside the paths that were named", |path| {
            let real = self.real_path(path);
            !self.trees.iter().any(|tree| real.starts_with(tree))
        });
        report.settle(levels, Some(&self.rules));
        report
    }

    /// The one package that `argument` means, for a command that works on one.
    pub(crate) fn only_package<'r>(
        &self,
        report: &'r Report,
        argument: &Path,
        context: &Context,
    ) -> Result<&'r Package> {
        let path = context.absolute(argument);
        // A check may take in more than was named, such as dependencies.
        let targets: HashSet<_> = self.found.paths().collect();
        let named = report.packages().iter().filter(|package| targets.contains(&*package.path));
        let named: Vec<_> = named.take(2).collect();
        let exact = report.packages().iter().find(|package| package.path == path);
        match (exact, &named[..]) {
            (Some(package), _) | (None, &[package]) => Ok(package),
            (None, []) => bail!("{} holds no package", quote(argument.to_string_lossy())),
            (None, [first, ..]) => bail!(
                "{} holds several packages\nhint: name one, such as {}",
                quote(argument.to_string_lossy()),
                quote(self.spelling.spell(&first.path))
            ),
        }
    }

    /// Where a write to `path` must go, so that a link stays a link.
    pub(crate) fn real_path(&self, path: &Path) -> PathBuf {
        let in_real_folder = || Some(self.disk.canonical(parent_of(path))?.join(path.file_name()?));
        self.disk.canonical(path).or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
    }
}

/// How paths are shown: relative to the working directory, unless the argument was absolute.
pub(crate) struct Spelling {
    working_directory: PathBuf,
    absolute: Vec<PathBuf>,
    relative: Vec<PathBuf>,
}

impl Spelling {
    pub(crate) fn new(arguments: &[impl AsRef<Path>], context: &Context) -> Self {
        let of_kind = |is_absolute| {
            let chosen = arguments
                .iter()
                .map(AsRef::as_ref)
                .filter(|path| path.is_absolute() == is_absolute);
            chosen.map(|path| context.absolute(path)).collect()
        };
        let working_directory = context.working_directory.clone();
        Self { working_directory, absolute: of_kind(true), relative: of_kind(false) }
    }

    pub(crate) fn spell(&self, path: &Path) -> String {
        // A finding can lie beside an argument rather than below it, so the nearest one decides.
        let nearness = |arguments: &[PathBuf]| {
            let shared =
                |other: &PathBuf| path.iter().zip(other).take_while(|(a, b)| a == b).count();
            arguments.iter().map(shared).max()
        };
        let is_absolute = !self.absolute.is_empty()
            && (self.relative.is_empty() || nearness(&self.absolute) > nearness(&self.relative));
        relative(path, if is_absolute { Path::new("") } else { &self.working_directory })
    }
}
