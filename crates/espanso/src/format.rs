use std::path::Path;

use manifest_core::files::{Files, relative};
use manifest_core::keys::Document;
use manifest_core::release::Releases;
use manifest_core::{Description, Format, NewFile, Place, Report, Rule, Target, TargetKind};

use crate::file_names::FORMAT;
use crate::locate::Layout;
use crate::{
    assets, keys, layout, load, locate, package, published, read, releases, scaffold, triggers,
    variables, yaml,
};

/// The Espanso format. A check has no options.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Espanso {}

impl Format for Espanso {
    fn name(&self) -> &'static str {
        FORMAT
    }

    fn recognises(&self) -> &'static str {
        "a folder with `_manifest.yml` or `package.yml`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        let own = [assets::RULES, layout::RULES, load::RULES, package::RULES, published::RULES];
        [own.concat(), read::rules(), triggers::rules(), variables::rules(), yaml::rules()].concat()
    }

    fn identify(&self, place: &Place<'_>) -> Option<Target> {
        locate::identify(place)
    }

    fn stands_for(&self, place: &Place<'_>) -> Vec<Target> {
        Vec::from_iter(locate::stands_for(place))
    }

    fn check_targets(&self, files: &dyn Files, targets: &[Target], report: &mut Report) {
        let superseded = locate::superseded(targets);
        report.in_parallel(targets, Target::path, |target, report| {
            if target.kind == TargetKind::Stray {
                return layout::check_stray(files, target, report);
            }
            report.add_package_mut(FORMAT, &target.path).is_superseded =
                superseded.contains(target.path());
            package::check(files, &target.path, Layout::of(files, target), report);
        });
    }

    fn describe(&self, files: &dyn Files, folder: &Path) -> Option<Description> {
        let package = package::check(files, folder, Layout::Flat, &mut Report::default())?;
        let loaded = package.files.iter().map(|file| relative(file.source.path(), folder));
        let mut loaded: Vec<_> = loaded.collect();
        loaded.sort();
        let description = Description::new(&package.manifest?).with("files", &loaded);
        let matches: usize = package.files.iter().map(|file| file.content.matches.len()).sum();
        Some(description.with("matches", &matches))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::package(name, "0.1.0")
    }

    fn scaffold_version(&self, name: &str, version: &str) -> Option<Vec<NewFile>> {
        Some(scaffold::package(name, version))
    }

    fn releases(&self) -> Option<&dyn Releases> {
        Some(&releases::Versions)
    }

    fn documents(&self) -> &'static [&'static Document] {
        keys::DOCUMENTS
    }

    manifest_core::path_methods!();
}
