use std::path::Path;

use manifest_core::editing::Draft;
use manifest_core::files::{Files, name_of, parent_of};
use manifest_core::keys::Document;
use manifest_core::release::Releases;
use manifest_core::{Description, Format, LoneKind, NewFile, Place, Report, Rule, Target};

use crate::file_names::{FORMAT, MANIFEST_FILE};
use crate::package::{self, CheckPurpose, Checked};
use crate::{
    TypyVersion, archive, contents, dependencies, entry, folder, keys, locate, pack, policy,
    python, read, releases, render, scaffold, typst,
};

static LONE_KINDS: &[LoneKind] = &[LoneKind::new(&keys::MANIFEST, "typy manifest", MANIFEST_FILE)];

/// The typy format, and the options of a check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Typy {
    /// The version of typy that every package must admit.
    pub typy_version: Option<TypyVersion>,
}

impl Typy {
    fn check_one(&self, files: &dyn Files, path: &Path, report: &mut Report) -> Option<Checked> {
        let installed = self.typy_version.as_ref();
        if !files.has_folder(path) && name_of(path).ends_with(".json") {
            let source = report.read_text(files, path)?;
            let manifest = read::manifest(&source, installed, report).into_manifest();
            return Some(Checked {
                manifest: manifest.map(|it| (source, it)),
                ..Checked::default()
            });
        }
        let contents = folder::open_either(files, path, report)?;
        Some(package::check(&contents, installed, CheckPurpose::Checking, report))
    }
}

impl Format for Typy {
    fn name(&self) -> &'static str {
        FORMAT
    }

    fn recognises(&self) -> &'static str {
        "a `.typy` archive, a folder with `manifest.json` and `template.py`, or a `manifest.json`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        let nested =
            [archive::rules(), pack::rules(), read::rules(), python::rules(), typst::rules()]
                .concat();
        [
            &nested,
            package::RULES,
            contents::RULES,
            entry::RULES,
            dependencies::RULES,
            policy::RULES,
            render::RULES,
        ]
        .concat()
    }

    fn identify(&self, place: &Place<'_>) -> Option<Target> {
        locate::identify(place)
    }

    fn stands_for(&self, place: &Place<'_>) -> Vec<Target> {
        Vec::from_iter(locate::stands_for(place))
    }

    fn check_targets(&self, files: &dyn Files, targets: &[Target], report: &mut Report) {
        let manifests = report.in_parallel(targets, Target::path, |Target { path, .. }, report| {
            report.add_package(self.name(), path);
            self.check_one(files, path, report)?.manifest
        });
        dependencies::check(&Vec::from_iter(manifests.into_iter().flatten().flatten()), report);
    }

    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description> {
        let checked = self.check_one(files, package, &mut Report::default())?;
        let entry = checked.entry.map(|entry| entry.main_file());
        Some(Description::new(&checked.manifest?.1).with("entry", &entry))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::package(name)
    }

    fn releases(&self) -> Option<&dyn Releases> {
        Some(&releases::Versions)
    }

    fn documents(&self) -> &'static [&'static Document] {
        keys::DOCUMENTS
    }

    fn lone_kinds(&self) -> &'static [LoneKind] {
        LONE_KINDS
    }

    fn check_alone(&self, files: &dyn Files, path: &Path, _: &str, report: &mut Report) {
        report.add_package(FORMAT, path);
        if let Some(source) = report.read_text(files, path) {
            read::manifest(&source, self.typy_version.as_ref(), report);
        }
    }

    fn document_of(&self, draft: &Draft<'_>) -> Option<&'static Document> {
        let is_manifest = [draft.path(), parent_of(draft.path())].contains(&draft.target.path())
            && draft.source.name() == MANIFEST_FILE;
        is_manifest.then_some(&keys::MANIFEST)
    }

    manifest_core::path_methods!();
}
