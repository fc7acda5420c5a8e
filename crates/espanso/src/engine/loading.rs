//! A user's folder, a package or one file, loaded as Espanso loads it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, Memory, parent_of, relative};
use manifest_core::words::quote;
use manifest_core::{Diagnostic, Report, Span, Subject, Target, rules};

use crate::file_names::{FORMAT, INSTALL_RECORD, MANIFEST_FILE, is_yaml};
use crate::folder::configs::{ConfigFile, Configs};
use crate::folder::{self, LoadedFolder, UserFolder, unloaded, unread};
use crate::load::{Library, Member, Starts, UNPORTABLE_IMPORT};
use crate::locate::{Layout, subject_of};
use crate::package_folder::PackageFolder;
use crate::render::Caveat;
use crate::yaml::Audience;
use crate::{Match, config, read};

/// Espanso, once it has loaded some files.
pub struct Engine {
    pub(super) root: PathBuf,
    pub(super) subject: Subject,
    pub(super) configs: Configs,
    pub(super) library: Library,
    /// The members that each config loads, in order, the default config first.
    pub(super) orders: Vec<Vec<usize>>,
    /// For each member, the configs that load it, in order.
    pub(super) loaders: Vec<Vec<usize>>,
    /// The match files that no config loads, and for each what would load it.
    pub(super) strays: Library,
    pub(super) stray_hints: BTreeMap<PathBuf, String>,
    pub(super) search_bar: Option<Match>,
    /// What loading found in each file, in order of place.
    findings: BTreeMap<PathBuf, Vec<Diagnostic>>,
}

/// What loads, and the match files that do not.
type LoadedParts = (LoadedFolder, Library, BTreeMap<PathBuf, String>);

impl Engine {
    /// Loads what a search has found: a user's folder, a package, or a match file with its imports.
    pub fn new(files: &dyn Files, target: &Target) -> Self {
        let (subject, path, mut report) =
            (subject_of(files, target), target.path(), Report::default());
        let root = if subject == Subject::File { parent_of(path) } else { path };
        let (LoadedFolder { configs, starts, library }, strays, stray_hints) = match subject {
            Subject::Folder => load_folder(files, path, &mut report),
            Subject::Package => load_package(files, target, &mut report),
            Subject::File => load_file(files, path, &mut report),
        };
        let mut findings: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for found in report.diagnostics() {
            findings.entry(found.location.path().to_owned()).or_default().push(found.clone());
        }
        findings.values_mut().for_each(|all| all.sort_by_key(|found| found.location.span()));
        let search_bar = configs.search_bar().map(|(_, owner)| owner);
        let (root, orders) = (root.to_owned(), Vec::new());
        let loaders = vec![Vec::new(); library.members.len()];
        let mut engine = Self {
            root,
            subject,
            configs,
            library,
            orders,
            loaders,
            strays,
            stray_hints,
            search_bar,
            findings,
        };

        let loads =
            |member: &Member| member.loaded().is_some() && engine.refusal(&member.path).is_none();
        let order = |(index, starts)| match engine.app(index) {
            Some(app) if engine.config_refusal(app.source.path()).is_some() => Vec::new(),
            _ => engine.library.order(starts, loads),
        };
        engine.orders = starts.iter().enumerate().map(order).collect();
        for (config, order) in engine.orders.iter().enumerate() {
            order.iter().for_each(|index| engine.loaders[*index].push(config));
        }
        engine
    }

    /// Loads the folder, package or match file at `path`.
    pub fn open(files: &dyn Files, path: impl Into<PathBuf>) -> Self {
        Self::new(files, &Target::package(FORMAT, path))
    }

    /// Loads the text of one match file.
    pub fn from_text(text: &str) -> Self {
        Self::open(&Memory::from_iter([("base.yml", text)]), "base.yml")
    }

    /// The config at `index` of the orders, unless that is the default one.
    pub(super) fn app(&self, index: usize) -> Option<&ConfigFile> {
        self.configs.apps.get(index.checked_sub(1)?)
    }

    pub(super) fn findings_in(&self, path: &Path) -> &[Diagnostic] {
        self.findings.get(path).map_or(&[], Vec::as_slice)
    }

    /// The findings that start inside `span` of the file at `path`.
    pub(super) fn findings_at(&self, path: &Path, span: Span) -> &[Diagnostic] {
        let all = self.findings_in(path);
        let before =
            |end| all.partition_point(|it| it.location.span().is_none_or(|own| own.start() < end));
        &all[before(span.start())..before(span.end())]
    }

    /// The first error for which Espanso skips the match file at `path`.
    pub(super) fn refusal(&self, path: &Path) -> Option<&Diagnostic> {
        self.findings_in(path).iter().find(|it| it.is_error() && read::FATAL.contains(&it.rule))
    }

    fn config_refusal(&self, path: &Path) -> Option<&Diagnostic> {
        self.findings_in(path).iter().find(|found| config::is_fatal(found))
    }

    /// The first fault of each config that Espanso refuses.
    pub(super) fn refused_configs(&self) -> impl Iterator<Item = &Diagnostic> {
        let paths = self.findings.keys().filter(|path| self.configs.paths.contains(*path));
        paths.filter_map(|path| self.config_refusal(path))
    }

    /// What could not be read, and may hold any trigger or variable.
    pub(super) fn gaps(&self) -> Vec<Caveat> {
        let is_gap = |found: &&Diagnostic| {
            [&unread::UNREAD_FILE, &UNPORTABLE_IMPORT, &rules::LIMIT].contains(&found.rule)
        };
        let all = self.findings.values().flatten().filter(is_gap);
        let mut gaps = Vec::from_iter(all.map(|it| Caveat::new(it.location.clone(), &*it.message)));
        for member in self.library.members.iter().filter(|member| member.loaded().is_none()) {
            if let Some(why) = self.findings_in(&member.path).last()
                && self.refusal(&member.path).is_none()
                && !is_gap(&why)
            {
                gaps.push(Caveat::new(why.location.clone(), &*why.message));
            }
        }
        gaps
    }

    /// What a message calls the file at `path`.
    pub(super) fn name(&self, path: &Path) -> String {
        quote(relative(path, &self.root))
    }
}

fn load_folder(files: &dyn Files, root: &Path, report: &mut Report) -> LoadedParts {
    let mut listing = UserFolder::new(files, root);
    listing.audience = Audience::Program;
    let folder = folder::load(&mut listing, report);
    let unloaded = unloaded::match_files(&mut listing, &folder.library);
    let hints = BTreeMap::from_iter(unloaded.into_iter().map(|file| (file.path, file.hint)));
    (folder, Library::load(files, &mut listing, hints.keys(), &mut Report::default()), hints)
}

fn load_package(files: &dyn Files, target: &Target, report: &mut Report) -> LoadedParts {
    let Some(mut package) =
        PackageFolder::list(files, target.path(), Layout::of(files, target), report)
    else {
        return without_configs(Starts::default(), Library::default());
    };
    package.is_literal = true;
    let starts = package.starts();
    let library = package.load(&starts, report);
    let mut hints = BTreeMap::new();
    for entry in package.entries.iter().filter(|entry| is_yaml(entry.name())) {
        if library.index_of(&entry.path).is_none()
            && ![MANIFEST_FILE, INSTALL_RECORD].contains(&entry.name())
        {
            hints.insert(entry.path.clone(), "list it under `imports`".to_owned());
        }
    }
    let strays = Library::load(files, &mut package, hints.keys(), &mut Report::default());
    (without_configs(starts, library).0, strays, hints)
}

fn load_file(files: &dyn Files, path: &Path, report: &mut Report) -> LoadedParts {
    let mut home = UserFolder::new(files, parent_of(path));
    home.audience = Audience::Program;
    let starts = Starts { paths: [path.to_owned()].into(), has_gaps: true };
    let library = Library::load(files, &mut home, &starts.paths, report);
    without_configs(starts, library)
}

fn without_configs(starts: Starts, library: Library) -> LoadedParts {
    let folder = LoadedFolder { configs: Configs::default(), starts: vec![starts], library };
    (folder, Library::default(), BTreeMap::new())
}
