//! Chooses one version of every package that a package needs, from paths, git and registries.
//!
//! ```
//! use manifest_kintsu::manifest_core::files::Memory;
//! use manifest_kintsu::resolve::Resolver;
//!
//! let manifest = |name| format!("version = 'v1'\npackage = {{ name = '{name}', version = '1.0.0' }}\n");
//! let files = Memory::from_iter([
//!     ("shop/schema.toml", manifest("shop") + "dependencies.money.path = '../money'"),
//!     ("shop/schema/lib.ks", "namespace shop;".to_owned()),
//!     ("money/schema.toml", manifest("money")),
//!     ("money/schema/lib.ks", "namespace money;".to_owned()),
//! ]);
//! let outcome = Resolver::new("cache").resolve(&files, "shop".as_ref());
//! assert_eq!(outcome.resolution.unwrap().packages[0].name, "money");
//! ```

mod conflict;
mod extras;
mod fault;
mod fetched;
mod git;
mod lock;
mod locked;
mod options;
mod registry;
mod routes;
mod selection;
mod set_aside;
mod settings;
mod solver;
mod universe;

use std::path::{Path, PathBuf};

use manifest_core::words::quote;
use manifest_core::{Files, Levels, Report, Rule, declare_rules};
use manifest_download::http::{Client, Settings};

use self::fault::ResolveFault;
pub use self::options::{LockfileUse, Resolver};
pub use self::selection::{Place, Resolution, Resolved};
pub use self::settings::UserSettings;
use self::{selection::PickedVersions, settings::Registries, universe::Universe};
use crate::file_names::{FORMAT, LOCKFILE};
use crate::graph::Graph;
use crate::loaded::Loaded;
use crate::lockfile;

declare_rules! {
    VERSION_TAKEN = Rule::error("kintsu/version-taken", "The registry already has this version of the package.")
        .why("A version can be published only once, even if it is yanked. The rule runs only with \
              `manifest kintsu resolve --publish`.")
        .conditional();
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [
        RULES,
        conflict::RULES,
        fetched::RULES,
        git::RULES,
        locked::RULES,
        registry::RULES,
        settings::RULES,
    ]
    .concat()
}

/// The outcome of [`Resolver::resolve`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The packages, unless the report has an error.
    pub resolution: Option<Resolution>,
    /// The findings.
    pub report: Report,
}

impl Resolver {
    /// The default options, with git repositories kept below `cache`.
    pub fn new(cache: impl Into<PathBuf>) -> Self {
        Self {
            publish: false,
            lockfile: LockfileUse::Prefer,
            cache: cache.into(),
            user: UserSettings::default(),
            http: Settings::default(),
            levels: Levels::default(),
        }
    }

    /// Checks the package in `folder` and resolves it. This writes nothing but the cache.
    pub fn resolve(&self, files: &dyn Files, folder: &Path) -> Outcome {
        let mut report = Report::default();
        let resolution = report.guard(folder, |report| self.run(files, folder, report)).flatten();
        report.attribute(FORMAT);
        report.settle(&self.levels, None);
        Outcome { resolution: if report.has_errors() { None } else { resolution }, report }
    }

    fn run(&self, files: &dyn Files, folder: &Path, report: &mut Report) -> Option<Resolution> {
        let graph = Graph::check(files, &[folder.to_owned()], self.publish, report);
        let root = &graph.nodes.first()?.package;
        let is_read = self.lockfile != LockfileUse::Ignore;
        let old = is_read.then(|| lockfile::read(files, root, report)).flatten();
        let registries = Registries::load(files, folder, &self.user, report)?;
        if report.has_errors_under(&self.levels) {
            return None;
        }
        let client = Client::new(self.http.clone());
        if self.publish {
            check_version_is_new(root, &registries, &client, report)?;
        }
        let mut universe = Universe::new(graph, self, registries, client, old.as_ref(), report)?;
        let selection =
            PickedVersions::new(solver::solve(&mut universe, report)?, &universe, files);
        selection.check(report);
        if self.lockfile == LockfileUse::Require {
            locked::check(&selection, old.as_ref(), report);
        }
        let path = folder.join(LOCKFILE);
        let is_unread = is_read && files.has_file(&path) && old.is_none();
        Some(selection.resolution(lock::text(&selection, files.peek(&path)), is_unread))
    }
}

fn check_version_is_new(
    root: &Loaded,
    registries: &Registries<'_>,
    client: &Client,
    report: &mut Report,
) -> Option<()> {
    let version = root.manifest.package.version.as_ref()?;
    let place = root.file.at(version.span);
    let listed = registries.find(None).and_then(|registry| registry.releases(root.name(), client));
    let releases = listed.map_err(|fault| fault.report(place.clone(), report)).ok()?;
    if releases.contains_key(version) {
        let message = format!("{} {} is already published", quote(root.name()), **version);
        report.add(&VERSION_TAKEN, place, message).hint("raise the version");
    }
    Some(())
}
