use std::path::{Path, PathBuf};

use manifest_core::files::{Files, relative};
use manifest_core::{Description, Folder, Format, NewFile, Reading, Report, Rule, Schema};

use crate::{assets, layout, load, package, read, scaffold, triggers, variables, yaml};

/// The Espanso format. A check has no options.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Espanso {}

impl Format for Espanso {
    fn name(&self) -> &'static str {
        "espanso"
    }

    fn recognises(&self) -> &'static str {
        "a folder with `_manifest.yml` or `package.yml`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        let own = [assets::RULES, layout::RULES, load::RULES, package::RULES, triggers::RULES];
        [own.concat(), read::rules(), variables::rules(), yaml::rules()].concat()
    }

    fn detect(&self, files: &dyn Files, folder: &Folder<'_>) -> Vec<PathBuf> {
        layout::detect(files, folder)
    }

    fn claim(&self, files: &dyn Files, path: &Path, reading: Reading) -> Option<PathBuf> {
        layout::owner(files, path, reading)
    }

    fn check(&self, files: &dyn Files, targets: &[PathBuf], report: &mut Report) {
        let packages = layout::packages(files, targets, report);
        report.in_parallel(
            &packages,
            |(folder, _)| folder,
            |(folder, layout), report| {
                report.add_package(self.name(), folder);
                package::check(files, folder, *layout, report);
            },
        );
    }

    fn describe(&self, files: &dyn Files, folder: &Path) -> Option<Description> {
        let package = package::check(files, folder, layout::Layout::Flat, &mut Report::default())?;
        let loaded = package.pool.files.iter().map(|file| relative(file.source.path(), folder));
        let mut loaded: Vec<_> = loaded.collect();
        loaded.sort();
        let description = Description::new(&package.manifest?).with("files", &loaded);
        Some(description.with("matches", &package.pool.matches().count()))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::package(name, "0.1.0")
    }

    fn scaffold_version(&self, name: &str, version: &str) -> Option<Vec<NewFile>> {
        Some(scaffold::package(name, version))
    }

    fn schemas(&self) -> Vec<Schema> {
        vec![
            Schema::new("espanso", include_str!("../schemas/manifest.json")),
            Schema::new("espanso-matches", include_str!("../schemas/matches.json")),
        ]
    }
}
