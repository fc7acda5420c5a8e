use std::path::Path;

use manifest_core::editing::{Completion, Draft, Names, Symbol};
use manifest_core::files::{Files, relative};
use manifest_core::keys::Document;
use manifest_core::release::Releases;
use manifest_core::{
    Description, Format, Location, LoneKind, NewFile, Place, Report, Rule, Subject, Target,
    TargetKind,
};

use crate::file_names::{DEFAULT_CONFIGS, FORMAT, MAIN_FILE, MANIFEST_FILE};
use crate::locate::Layout;
use crate::yaml::Audience;
use crate::{
    assets, commands, config, editing, folder, keys, layout, load, locate, package, published,
    read, releases, scaffold, triggers, variables, yaml,
};

static DOCUMENTS: &[&Document] = &[&keys::MANIFEST, &keys::MATCHES, &config::options::DOCUMENT];

static LONE_KINDS: &[LoneKind] = &[
    LoneKind::new(&keys::MATCHES, "Espanso match file", "base.yml").of_any_name(),
    LoneKind::new(&config::options::DOCUMENT, "Espanso config for one app", "app.yml")
        .marked("espanso-app-config", &config::roles::FILTERS)
        .of_any_name(),
    LoneKind::new(&config::options::DOCUMENT, "Espanso config", DEFAULT_CONFIGS[0]).of_any_name(),
    LoneKind::new(&keys::MANIFEST, "Espanso package manifest", MANIFEST_FILE),
];

/// The Espanso format. A check has no options.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Espanso {}

impl Format for Espanso {
    fn name(&self) -> &'static str {
        FORMAT
    }

    fn recognises(&self) -> &'static str {
        "a folder with `_manifest.yml` or `package.yml`; your Espanso folder, with `config` or `match`; a match file, or a folder of them"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        let own = [
            assets::RULES,
            config::RULES,
            layout::RULES,
            load::RULES,
            package::RULES,
            published::RULES,
        ];
        [
            own.concat(),
            folder::rules(),
            read::rules(),
            triggers::rules(),
            variables::rules(),
            yaml::rules(),
        ]
        .concat()
    }

    fn identify(&self, place: &Place<'_>) -> Option<Target> {
        locate::identify(place)
    }

    fn hidden_folders(&self) -> &'static [&'static str] {
        &[".espanso", ".config/espanso"]
    }

    fn stands_for(&self, place: &Place<'_>) -> Vec<Target> {
        Vec::from_iter(locate::stands_for(place))
    }

    fn check_targets(&self, files: &dyn Files, targets: &[Target], report: &mut Report) {
        let superseded = locate::superseded(targets);
        let mut subjects = locate::subjects(files, targets);
        subjects.sort_by_cached_key(|(it, _)| load::largest_first(files, &it.path.join(MAIN_FILE)));
        report.in_parallel(
            &subjects,
            |(target, _)| target.path(),
            |(target, subject), report| {
                if target.kind == TargetKind::Stray {
                    return layout::check_stray(files, target, report);
                }
                match subject {
                    Subject::Package => {
                        report.add_package_mut(FORMAT, &target.path).is_superseded =
                            superseded.contains(target.path());
                        package::check(files, &target.path, Layout::of(files, target), report);
                    }
                    Subject::Folder => {
                        // The folder counts as checked even if its check stops on a bug.
                        let check =
                            |report: &mut Report| folder::check(files, &target.path, report);
                        let checked = report.guard(&target.path, check);
                        let record = report.add_package_mut(FORMAT, &target.path);
                        record.called = Some("Espanso folder");
                        if let Some(checked) = checked {
                            record.contents = Some(checked.contents());
                            checked.discard(files);
                        }
                    }
                    Subject::File => {
                        report.add_package_mut(FORMAT, &target.path).called = Some("Espanso file");
                        folder::lone::check(files, &target.path, report);
                    }
                }
            },
        );
    }

    fn describe(&self, files: &dyn Files, path: &Path) -> Option<Description> {
        let report = &mut Report::default();
        let package = match locate::subject_of(files, &Target::package(FORMAT, path)) {
            Subject::Package => package::check(files, path, Layout::Flat, report)?,
            Subject::Folder => return Some(folder::check(files, path, report).describe(path)),
            Subject::File => return folder::lone::describe(files, path),
        };
        let loaded = package.library.loaded().map(|file| relative(file.source.path(), path));
        let mut loaded: Vec<_> = loaded.collect();
        loaded.sort();
        // The check reads past typing slips, but a model holds what Espanso reads.
        let manifest = read::manifest(&package.manifest?, Audience::Program, report)?;
        let description = Description::new(&manifest).with("files", &loaded);
        let matches = read::count_matches(package.library.loaded().map(|file| &file.source));
        let commands = commands::in_files(path, package.library.loaded().map(|file| &file.source));
        Some(description.with("matches", &matches).with("commands", &commands))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::package(name, scaffold::FIRST_VERSION)
    }

    fn scaffold_version(&self, name: &str, version: &str) -> Option<Vec<NewFile>> {
        Some(scaffold::package(name, version))
    }

    fn releases(&self) -> Option<&dyn Releases> {
        Some(&releases::Versions)
    }

    fn documents(&self) -> &'static [&'static Document] {
        DOCUMENTS
    }

    fn lone_kinds(&self) -> &'static [LoneKind] {
        LONE_KINDS
    }

    fn check_alone(&self, files: &dyn Files, path: &Path, kind: &str, report: &mut Report) {
        report.add_package(FORMAT, path);
        if let Some(source) = report.read_text(files, path) {
            if kind == keys::MANIFEST.kind {
                read::manifest(&source, Audience::Users, report);
            } else if kind == keys::MATCHES.kind {
                folder::lone::check_matches(source, report);
            } else {
                folder::lone::check_config(&source, report);
            }
        }
    }

    fn document_of(&self, draft: &Draft<'_>) -> Option<&'static Document> {
        editing::document_of(draft)
    }

    fn complete(&self, draft: &Draft<'_>, offset: usize) -> Vec<Completion> {
        editing::complete(draft, offset)
    }

    fn definition(&self, draft: &Draft<'_>, offset: usize) -> Option<Location> {
        editing::definition(draft, offset)
    }

    fn names(&self) -> Option<&dyn Names> {
        Some(&editing::Variables)
    }

    fn outline(&self, draft: &Draft<'_>) -> Vec<Symbol> {
        editing::outline(draft)
    }

    manifest_core::path_methods!();
}
