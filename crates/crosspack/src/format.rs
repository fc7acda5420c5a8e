use std::path::{Path, PathBuf};

use manifest_core::files::Files;
use manifest_core::{Description, Folder, Format, NewFile, Reading, Report, Rule, Schema, Source};
use manifest_download::Downloads;

use crate::detect::{self, Detector};
use crate::layout::Home;
use crate::registry::{self, Selection, signature};
use crate::{Manifest, consistency, deep, install, merge, read, resolve, scaffold};

pub(crate) const NAME: &str = "crosspack";

/// The Crosspack format, and the options of a check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Crosspack {
    /// A folder that is a registry's root even if it has no `registry.pub`.
    pub registry_root: Option<PathBuf>,
    /// Whether a manifest in a registry may have no sidecar. One that is there must still verify.
    pub allow_unsigned: bool,
    /// Where to get the artifacts. Without this they are only counted.
    pub downloads: Option<Downloads>,
    /// The one target whose downloads are verified, in place of all.
    pub target: Option<String>,
}

impl Crosspack {
    fn detector<'d>(&'d self, files: &'d dyn Files) -> Detector<'d> {
        Detector { files, named_root: self.registry_root.as_deref() }
    }
}

impl Format for Crosspack {
    fn name(&self) -> &'static str {
        NAME
    }

    fn recognises(&self) -> &'static str {
        "a TOML file with `[[artifacts]]`, or a registry with `registry.pub`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        let modules = [read::rules(), install::rules(), registry::rules(), deep::rules()];
        [&modules.concat(), merge::RULES, consistency::RULES, resolve::RULES].concat()
    }

    fn detect(&self, files: &dyn Files, folder: &Folder<'_>) -> Vec<PathBuf> {
        self.detector(files).targets(folder)
    }

    fn claim(&self, files: &dyn Files, path: &Path, reading: Reading) -> Option<PathBuf> {
        self.detector(files).owner(path, reading)
    }

    fn check(&self, files: &dyn Files, targets: &[PathBuf], report: &mut Report) {
        let targets = detect::expand(files, targets);
        let selection = Selection::new(files, &targets);
        let loose = report.in_parallel(
            &selection.loose,
            |path| path,
            |path, report| {
                report.add_package(NAME, path);
                read_loose(&report.read_text(files, path)?, report)
            },
        );
        let registries = selection.registries.values();
        let registries: Vec<_> = registries
            .map(|chosen| registry::check(files, chosen, self.allow_unsigned, report))
            .collect();

        let releases = registries.iter().flatten().flat_map(|package| &package.releases);
        let manifests = releases.flat_map(|release| &release.manifest);
        deep::check(self, manifests.chain(loose.iter().flatten().flatten()), report);
        for (root, packages) in selection.registries.keys().zip(registries) {
            resolve::check(files, root, packages, report);
        }
        signature::protect_signed(files, report);
    }

    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description> {
        let manifest = load(files, package)?;
        Some(Description::new(&manifest).with("dialect", &manifest.dialect))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::placeholder(name)
    }

    fn schemas(&self) -> Vec<Schema> {
        vec![
            Schema::new("crosspack", include_str!("../schemas/manifest.json")),
            Schema::new("crosspack-template", include_str!("../schemas/template.json")),
            Schema::new("crosspack-release", include_str!("../schemas/release.json")),
        ]
    }
}

/// Reads and checks a file that is in no registry.
pub(crate) fn read_loose(file: &Source, report: &mut Report) -> Option<Manifest> {
    let mut manifest = read::manifest(file, None, report)?;
    install::check(&mut manifest, report);
    Some(manifest)
}

/// The whole manifest that `path` stands for, whatever is wrong with it.
pub(crate) fn load(files: &dyn Files, path: &Path) -> Option<Manifest> {
    let report = &mut Report::default();
    let Some((home, role)) = Home::of_file(path) else {
        return read_loose(&files.peek(path)?, report);
    };
    let mut manifest =
        registry::peek(files, path, role, registry::peek_template(files, home).as_ref())?;
    install::check(&mut manifest, report);
    Some(manifest)
}
