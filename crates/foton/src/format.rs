use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, name_of, parent_of};
use manifest_core::{Description, Folder, Format, Levels, NewFile, Reading, Report, Rule, Schema};
use manifest_download::{Downloads, Staging};

use crate::detect::{Detector, is_version};
use crate::install::{Install, Trial};
use crate::registry::{self, Registries};
use crate::{Manifest, consistency, install, read, scaffold};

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

/// A manifest and the text that its spans point into.
pub(crate) struct Loaded {
    pub(crate) file: manifest_core::Source,
    pub(crate) manifest: Manifest,
}

impl Loaded {
    pub(crate) fn read(files: &dyn Files, path: &Path, report: &mut Report) -> Option<Self> {
        let file = report.read_text(files, path)?;
        let manifest = read::manifest(&file, report)?;
        Some(Self { file, manifest })
    }
}

impl Foton {
    /// Checks the manifest at `path` and, if it has no error and every download is at hand, writes
    /// its fonts into the empty folder `into`, under the names that foton stores them by.
    pub fn stage(&self, files: &dyn Files, path: &Path, into: &Path) -> io::Result<Trial> {
        let staging = Staging::new(into)?;
        let mut report = Report::default();
        let install = self.check_all(files, &[path.to_owned()], &mut report).pop().flatten();
        report.attribute(self.name());
        report.settle(&Levels::default(), Some(&self.rules()));
        let staged = install.filter(|_| !report.has_errors()).map(|install| install.write(staging));
        Ok(Trial { report, staged: staged.transpose()? })
    }

    /// Gives, for each manifest that could be read, its install if that is fully known.
    fn check_all(
        &self,
        files: &dyn Files,
        targets: &[PathBuf],
        report: &mut Report,
    ) -> Vec<Option<Install>> {
        let targets = targets.iter().map(PathBuf::as_path);
        let (folders, mut paths): (Vec<_>, Vec<_>) =
            targets.partition(|path| files.has_folder(path));
        let registries =
            Registries { detector: self.detector(files), folders: folders.into_iter().collect() };
        registries.check_folders(report);
        paths.retain(|path| self.enter_invalid_folders || !registries.is_in_invalid_folder(path));

        let loaded = report.in_parallel(
            &paths,
            |path| path,
            |path, report| {
                report.add_package(self.name(), path);
                let loaded = Loaded::read(files, path, report)?;
                registries.check_place(&loaded, report);
                Some(loaded)
            },
        );
        let loaded: Vec<_> = loaded.into_iter().flatten().flatten().collect();
        for versions in by_package(loaded.iter()) {
            consistency::check_versions(&versions, report);
        }
        install::verify(self.downloads.as_ref(), &loaded, report)
    }

    fn detector<'d>(&'d self, files: &'d dyn Files) -> Detector<'d> {
        Detector { files, named_root: self.registry_root.as_deref() }
    }
}

impl Format for Foton {
    fn name(&self) -> &'static str {
        "foton"
    }

    fn recognises(&self) -> &'static str {
        "`manifest.toml`, or another TOML file with `[[sources]]`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        [&read::rules(), consistency::RULES, registry::RULES, &install::rules()].concat()
    }

    fn detect(&self, files: &dyn Files, folder: &Folder<'_>) -> Vec<PathBuf> {
        self.detector(files).targets(folder)
    }

    fn claim(&self, files: &dyn Files, path: &Path, reading: Reading) -> Option<PathBuf> {
        self.detector(files).owner(path, reading)
    }

    fn check(&self, files: &dyn Files, targets: &[PathBuf], report: &mut Report) {
        self.check_all(files, targets, report);
    }

    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description> {
        let Loaded { manifest, .. } = Loaded::read(files, package, &mut Report::default())?;
        Some(Description::new(&manifest).with("dialect", &manifest.dialect))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::placeholder(name, "1.0")
    }

    fn scaffold_version(&self, name: &str, version: &str) -> Option<Vec<NewFile>> {
        Some(scaffold::placeholder(name, version))
    }

    fn schemas(&self) -> Vec<Schema> {
        vec![Schema::new("foton", include_str!("../schemas/manifest.json"))]
    }
}

/// Groups the manifests that stand in version folders side by side, oldest first.
fn by_package<'l>(all: impl Iterator<Item = &'l Loaded>) -> impl Iterator<Item = Vec<&'l Loaded>> {
    let mut packages: BTreeMap<_, Vec<&Loaded>> = BTreeMap::new();
    for loaded in all {
        let (path, folder) = (loaded.file.path(), parent_of(loaded.file.path()));
        let home = if is_version(name_of(folder)) { parent_of(folder) } else { path };
        packages.entry((home, loaded.manifest.name.as_deref())).or_default().push(loaded);
    }
    packages.into_values().map(|mut versions| {
        versions.sort_by_key(|loaded| loaded.manifest.version.as_deref());
        versions
    })
}
