//! The methods of `Format` that take bare paths, from both sides.

use std::path::{Path, PathBuf};

use manifest_check::{Files, Format, Memory, Options, Reading, Report, Rule, formats};
use manifest_core::{Description, Folder, Location, NewFile};

static FOUND: Rule = Rule::warning("notes/found", "A note was found.");

/// A format that knows nothing of targets. A package is a `.note` file, or a folder with `NOTES`.
struct Notes;

impl Format for Notes {
    fn name(&self) -> &'static str {
        "notes"
    }

    fn recognises(&self) -> &'static str {
        "notes"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        vec![&FOUND]
    }

    fn detect(&self, _: &dyn Files, folder: &Folder<'_>) -> Vec<PathBuf> {
        let files = folder.files_ending_in(".note").map(|entry| entry.path.clone());
        files.chain(folder.has_file("NOTES").then(|| folder.path.to_owned())).collect()
    }

    fn claim(&self, _: &dyn Files, path: &Path, _: Reading) -> Option<PathBuf> {
        (path.extension()? == "sig").then(|| path.with_extension(""))
    }

    fn check(&self, _: &dyn Files, targets: &[PathBuf], report: &mut Report) {
        for target in targets {
            report.add(&FOUND, Location::file(target), "here");
        }
    }

    fn describe(&self, _: &dyn Files, _: &Path) -> Option<Description> {
        None
    }

    fn scaffold(&self, _: &str) -> Vec<NewFile> {
        Vec::new()
    }
}

#[test]
fn a_format_over_bare_paths_is_found_and_checked() {
    let files = Memory::from_iter([("a.note", ""), ("a.note.sig", ""), ("b/NOTES", ""), ("c", "")]);
    for (named, expected) in [("", &["a.note", "b"][..]), ("a.note.sig", &["a.note"]), ("c", &[])] {
        let report = manifest_core::check(&Notes, &files, named.as_ref());
        let paths: Vec<_> =
            report.diagnostics().iter().map(|found| found.location.path()).collect();
        assert_eq!(paths, expected.iter().map(Path::new).collect::<Vec<_>>(), "{named}");
    }
}

#[test]
fn each_format_checks_the_bare_path_that_it_claims() {
    for format in formats(&Options::default()) {
        let new = format.scaffold("demo");
        let files: Memory = new.iter().map(|it| (format!("demo/{}", it.path), &*it.text)).collect();
        let target = format.claim(&files, &Path::new("demo").join(&new[0].path), Reading::Strict);
        let mut report = Report::default();
        format.check(&files, &[target.unwrap()], &mut report);
        assert_eq!((report.packages().len(), report.has_errors()), (1, false), "{}", format.name());
    }
}
