use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use manifest_core::editing::Draft;
use manifest_core::files::{Files, Memory};
use manifest_core::keys::Document;
use manifest_core::release::{Difference, GivenUrl, Release, Releases, State};
use manifest_core::{
    Description, Format, Installed, Levels, LoneKind, NewFile, Place, Reading, Refusal, Report,
    Rule, Search, Severity, Survey, Target, TargetKind,
};
use manifest_download::{Downloads, Staging};
use url::Url;

use crate::file_names::{FORMAT, MANIFEST_FILE, PACKAGES};
use crate::install::{Install, Trial};
use crate::loaded::Loaded;
use crate::locate::{Locator, is_version};
use crate::{consistency, install, keys, read, registry, releases, scaffold};

static LONE_KINDS: &[LoneKind] = &[LoneKind::new(&keys::MANIFEST, "foton manifest", MANIFEST_FILE)];

/// The foton format, and the options of a check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Foton {
    /// The root of the registry, in place of the nearest `.foton-registry-root`.
    pub registry_root: Option<PathBuf>,
    /// Where to get the sources from, to verify that an install would work.
    pub downloads: Option<Downloads>,
    /// Whether to go on to the manifests in a registry's folder whose name is not valid.
    pub enter_invalid_folders: bool,
}

impl Foton {
    /// Checks the manifest at `path` and, if it has no error and every download is at hand, writes
    /// its fonts into the empty folder `into`, under the names that foton stores them by.
    pub fn stage(&self, files: &dyn Files, path: &Path, into: &Path) -> io::Result<Trial> {
        let staging = Staging::new(into)?;
        let (formats, mut report): ([&dyn Format; 1], _) = ([self], Report::default());
        let targets = Search::new(&formats, Reading::Forced).owners(&Survey::new(files), path);
        let install = self.check_all(files, &targets, &mut report).pop().flatten();
        report.attribute(FORMAT);
        report.settle(&Levels::default(), Some(&self.rules()));
        let staged =
            if report.has_errors() { None } else { install.map(|install| install.write(staging)) };
        Ok(Trial { report, staged: staged.transpose()? })
    }

    /// Gives, for each manifest that could be read, its install if that is fully known.
    fn check_all(
        &self,
        files: &dyn Files,
        targets: &[Target],
        report: &mut Report,
    ) -> Vec<Option<Install>> {
        let roots: BTreeSet<_> = targets.iter().filter_map(|it| it.registry.as_ref()).collect();
        for root in roots.into_iter().filter(|root| Some(*root) != self.registry_root.as_ref()) {
            registry::check_marker(files, root, report);
        }
        let check = |target: &Target, report: &mut Report| match (target.kind, &target.registry) {
            (TargetKind::Package, _) => check_manifest(files, target, report),
            (TargetKind::Stray, Some(root)) => {
                registry::check_stray(&target.path, root, report);
                None
            }
            _ => None,
        };
        let loaded = report.in_parallel(targets, Target::path, check);
        let loaded: Vec<_> = loaded.into_iter().flatten().flatten().collect();
        consistency::check(files, &loaded, report);
        install::verify(self.downloads.as_ref(), &loaded, report)
    }

    fn locator<'l>(&'l self, place: &Place<'l>) -> Locator<'l> {
        Locator {
            survey: place.survey,
            named_root: self.registry_root.as_deref(),
            enters_invalid_folders: self.enter_invalid_folders,
        }
    }
}

fn check_manifest(files: &dyn Files, target: &Target, report: &mut Report) -> Option<Loaded> {
    report.add_package(FORMAT, &target.path);
    let mut own = Report::default();
    let loaded = Loaded::read(files, &target.path, &mut own);
    report.adopt(own, |found| {
        if found.rule == &read::SPEC_DIALECT && registry::is_in_place(target) {
            found.severity(Severity::Warning);
        }
        true
    });
    loaded.inspect(|loaded| registry::check_place(files, target, loaded, report))
}

impl Format for Foton {
    fn name(&self) -> &'static str {
        FORMAT
    }

    fn recognises(&self) -> &'static str {
        "`manifest.toml`, or another TOML file with `[[sources]]`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        [&read::rules(), consistency::RULES, registry::RULES, releases::RULES, &install::rules()]
            .concat()
    }

    fn identify(&self, place: &Place<'_>) -> Option<Target> {
        self.locator(place).identify(place)
    }

    fn stands_for(&self, place: &Place<'_>) -> Vec<Target> {
        Vec::from_iter(self.locator(place).stands_for(place))
    }

    fn check_targets(&self, files: &dyn Files, targets: &[Target], report: &mut Report) {
        self.check_all(files, targets, report);
    }

    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description> {
        let Loaded { manifest, .. } = Loaded::read(files, package, &mut Report::default())?;
        Some(Description::new(&manifest).with("dialect", &manifest.dialect))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::placeholder(name, scaffold::FIRST_VERSION)
    }

    fn scaffold_version(&self, name: &str, version: &str) -> Option<Vec<NewFile>> {
        Some(scaffold::placeholder(name, version))
    }

    fn is_version_folder(&self, name: &str) -> bool {
        is_version(name)
    }

    fn scaffold_from(
        &self,
        name: &str,
        version: Option<&str>,
        url: &Url,
    ) -> Result<Vec<NewFile>, Refusal> {
        let downloads = Downloads::required(self.downloads.as_ref())?;
        Ok(scaffold::scaffold_from(name, version, url, downloads)?)
    }

    fn stage(
        &self,
        files: &dyn Files,
        package: &Target,
        into: &Path,
    ) -> Result<Installed, Refusal> {
        let downloads = Downloads::required(self.downloads.as_ref())?;
        let report = &mut Report::default();
        let loaded = Vec::from_iter(Loaded::read(files, &package.path, report));
        let install = install::verify(Some(downloads), &loaded, report).pop().flatten();
        let install =
            install.ok_or_else(|| Refusal::new("what it would install is not fully known"))?;
        let staged = Staging::new(into).and_then(|staging| install.write(staging));
        staged.map(Installed::from).map_err(|why| Staging::refusal(into, &why))
    }

    fn releases(&self) -> Option<&dyn Releases> {
        Some(self)
    }

    fn documents(&self) -> &'static [&'static Document] {
        keys::DOCUMENTS
    }

    fn lone_kinds(&self) -> &'static [LoneKind] {
        LONE_KINDS
    }

    fn document_of(&self, draft: &Draft<'_>) -> Option<&'static Document> {
        (draft.path() == draft.target.path).then_some(&keys::MANIFEST)
    }

    manifest_core::path_methods!();
}

impl Releases for Foton {
    fn read(&self, files: &dyn Files, target: &Target) -> Option<Release> {
        releases::read(files, target)
    }

    fn renumber(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
    ) -> Result<Memory, Refusal> {
        self.renumber_with(files, target, version, &[])
    }

    fn renumber_with(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
        urls: &[GivenUrl],
    ) -> Result<Memory, Refusal> {
        releases::renumber(files, target, version, urls, self.downloads.as_ref())
    }

    fn start(
        &self,
        files: &dyn Files,
        folder: &Path,
        urls: &[GivenUrl],
    ) -> Result<Option<Memory>, Refusal> {
        let survey = Survey::new(files);
        let registry = self.locator(&survey.place(folder, Reading::Strict)).root_of(folder);
        scaffold::start(folder, registry, urls, self.downloads.as_ref()).map(Some)
    }

    fn order(&self, a: &str, b: &str) -> Ordering {
        releases::order(a, b)
    }

    fn shelves(&self, files: &dyn Files, target: &Target) -> Vec<PathBuf> {
        Vec::from_iter(releases::shelf(files, target))
    }

    fn reach(&self, difference: &Difference<'_>, touched: &[Target]) -> Vec<PathBuf> {
        let is_registry = |files, root: &Path| {
            let packages = root.join(PACKAGES);
            self.identify(&Survey::new(files).place(&packages, Reading::Strict)).is_some()
        };
        releases::reach(difference, touched, |root| {
            is_registry(difference.before, root) == is_registry(difference.after, root)
        })
    }

    fn compare(&self, before: &State<'_>, after: &State<'_>, report: &mut Report) {
        releases::compare(before.release, after, report);
    }
}
