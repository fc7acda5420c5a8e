use std::path::{Path, PathBuf};

use manifest_core::files::{Files, enclosing, name_of, parent_of};
use manifest_core::{Description, Folder, Format, NewFile, Reading, Report, Rule, Schema};

use crate::package::{self, Checked};
use crate::{
    MANIFEST_FILE, PYTHON_FILE, TypyVersion, archive, entry, folder, json, names, pack, python,
    read, scaffold, typst,
};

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
        let contents = if files.has_folder(path) {
            folder::open(files, path, report)?
        } else if name_of(path).ends_with(".json") {
            let source = report.read_text(files, path)?;
            let manifest = read::manifest(&source, installed, report).into_manifest();
            return Some(Checked { manifest, entry: None });
        } else {
            archive::open(files, path, report)?
        };
        Some(package::check(&contents, installed, report))
    }
}

impl Format for Typy {
    fn name(&self) -> &'static str {
        "typy"
    }

    fn recognises(&self) -> &'static str {
        "a `.typy` archive, a folder with `manifest.json` and `template.py`, or a `manifest.json`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        let nested = [archive::rules(), read::rules(), python::rules(), typst::rules()].concat();
        [&nested, package::RULES, entry::RULES, pack::RULES].concat()
    }

    fn detect(&self, files: &dyn Files, folder: &Folder<'_>) -> Vec<PathBuf> {
        let archives = folder.files_ending_in(names::EXTENSION).map(|entry| entry.path.clone());
        let is_package = folder.has_file(MANIFEST_FILE)
            && (folder.has_file(PYTHON_FILE) || has_typy_manifest(files, folder.path));
        archives.chain(is_package.then(|| folder.path.to_owned())).collect()
    }

    fn claim(&self, files: &dyn Files, path: &Path, reading: Reading) -> Option<PathBuf> {
        let (is_folder, name) = (files.has_folder(path), name_of(path));
        let home = if is_folder { path } else { parent_of(path) };
        let python = || files.peek(&home.join(PYTHON_FILE));
        let target = match reading {
            _ if !is_folder && name.ends_with(names::EXTENSION) => Some(path),
            Reading::Strict => enclosing(files, path, |folder| is_package(files, folder)),
            Reading::Named if name == MANIFEST_FILE => {
                (!files.has_file(&home.join(PYTHON_FILE))).then_some(path)
            }
            Reading::Named => {
                let lacks_only_a_manifest = (is_folder || name == PYTHON_FILE)
                    && python().is_some_and(|file| file.text().contains("typy"));
                lacks_only_a_manifest.then_some(home)
            }
            Reading::Forced => Some(if name == PYTHON_FILE { home } else { path }),
        };
        target.map(Path::to_owned)
    }

    fn check(&self, files: &dyn Files, targets: &[PathBuf], report: &mut Report) {
        report.in_parallel(targets, PathBuf::as_path, |path, report| {
            report.add_package(self.name(), path);
            self.check_one(files, path, report);
        });
    }

    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description> {
        let checked = self.check_one(files, package, &mut Report::default())?;
        let entry = checked.entry.map(|entry| entry.main_file());
        Some(Description::new(&checked.manifest?).with("entry", &entry))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::package(name)
    }

    fn schemas(&self) -> Vec<Schema> {
        vec![Schema::new("typy", include_str!("../schemas/manifest.json"))]
    }
}

fn is_package(files: &dyn Files, folder: &Path) -> bool {
    files.has_file(&folder.join(MANIFEST_FILE))
        && (files.has_file(&folder.join(PYTHON_FILE)) || has_typy_manifest(files, folder))
}

/// Web apps and browser extensions have a `manifest.json` too, but never this key.
fn has_typy_manifest(files: &dyn Files, folder: &Path) -> bool {
    let manifest = files.peek(&folder.join(MANIFEST_FILE));
    manifest.is_some_and(|file| json::has_key(file.text(), "typy_compatibility"))
}
