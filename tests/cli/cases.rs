//! Runs every case of `fixtures/cases`, or the one that the variable `CASE` names.
//!
//! The binary gives each verdict. The laws check a case many times, so they call [`Checker`] itself.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use manifest_check::editor::OpenFile;
use manifest_check::output::{Output, Spelling};
use manifest_check::{Checker, Disk, Memory, Overlay, Reading, Report, Safety, Selection};
use manifest_core::{Source, parallel};
use xtask::cases::{self, Case, JsonReport};

use crate::support::{BINARY, Sandbox, contents};

/// Runs `test` on each case, laid out afresh, and fails with every fault that it gives.
pub(crate) fn for_each_case(test: impl Fn(&Case, &Path) -> Vec<String> + Sync) {
    let (wanted, mut chosen) = (std::env::var("CASE").ok(), Vec::new());
    for (format, path) in cases::files().unwrap() {
        let cases = cases::read(&path).unwrap();
        assert!(!cases.is_empty(), "{format} has no cases");
        for case in cases {
            let name = format!("{format}/{}", case.name);
            if wanted.as_ref().is_none_or(|it| *it == name || *it == case.name) {
                chosen.push((name, case));
            }
        }
    }
    assert!(!chosen.is_empty(), "no case is called {wanted:?}");
    // A pool of its own: a case that waits for a server must not hold up the threads that check.
    let threads = rayon::ThreadPoolBuilder::new().build().unwrap();
    let run = |(name, case): &(String, Case)| {
        let folder = Sandbox::new(&[]);
        case.lay_out(&folder.path("")).unwrap();
        Vec::from_iter(test(case, &folder.path("")).iter().map(|fault| format!("{name}: {fault}")))
    };
    let failures = threads.install(|| parallel::map(&chosen, run)).concat();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Runs `work` on what `case` names in `folder`, or on `hook_paths` as a hook would.
fn with_checker<T>(
    case: &Case,
    folder: &Path,
    hook_paths: Option<&[String]>,
    work: impl FnOnce(&Checker<'_>, &Selection) -> T,
) -> T {
    let disk = Disk::default();
    let (settings, reading) = case.settings(&disk, folder).unwrap();
    let checker = Checker::new(&disk, settings);
    let selection = match hook_paths {
        Some(paths) => checker.find(paths, Reading::Strict),
        None => checker.find(&case.paths(), reading),
    };
    work(&checker, &selection)
}

/// The JSON report, with paths from `folder`.
fn report(case: &Case, folder: &Path, hook_paths: Option<&[String]>) -> String {
    let report =
        with_checker(case, folder, hook_paths, |checker, selection| checker.check(selection));
    serde_json::to_string(&Output::new(&report, &Spelling::new(&["."], folder)).to_json()).unwrap()
}

#[test]
fn each_case_gets_its_verdict_and_each_finding_a_hint() {
    for_each_case(|case, folder| {
        let output = case.run(BINARY.as_ref(), folder, &["--format", "json"]).unwrap();
        let Ok(json) = serde_json::from_slice::<serde_json::Value>(&output.stdout) else {
            return vec![format!("no JSON in {output:?}")];
        };
        let found: JsonReport = serde_json::from_value(json.clone()).unwrap();
        let mut faults = case.faults(&found, output.status.code());
        for bare in found.diagnostics.iter().filter(|found| found.hint.is_none()) {
            faults.push(format!("no hint: {bare:?}"));
        }
        let (by_binary, by_checker) = (json.to_string(), report(case, folder, None));
        if by_binary != by_checker {
            faults.push(format!("the binary gives {by_binary} but the laws check {by_checker}"));
        }
        faults
    });
}

#[test]
fn fixing_adds_no_error_and_a_second_run_changes_nothing() {
    let errors = |report: &Report| {
        let mut counts: BTreeMap<_, usize> = BTreeMap::new();
        for error in report.diagnostics().iter().filter(|found| found.is_error()) {
            *counts.entry((error.location.path().to_owned(), error.rule.code)).or_default() += 1;
        }
        counts
    };
    for_each_case(|case, folder| {
        let fix =
            || with_checker(case, folder, None, |it, selection| it.fix(selection, Safety::Safe));
        let before = errors(&with_checker(case, folder, None, |it, selection| it.check(selection)));
        for (path, content) in fix().changes.iter() {
            std::fs::write(path, content).unwrap();
        }
        let (again, mut faults) = (fix(), Vec::new());
        for (key, count) in errors(&again.report) {
            if before.get(&key).is_none_or(|old| *old < count) {
                faults.push(format!("a fix added {key:?}"));
            }
        }
        faults
            .extend(again.changes.iter().map(|(path, _)| format!("a second run changes {path:?}")));
        faults
    });
}

#[test]
fn naming_every_file_gives_the_report_of_a_walk() {
    for_each_case(|case, folder| {
        // An empty folder has no file to stand for it, so it is named itself.
        let names: Vec<_> = case.build().unwrap().into_keys().collect();
        let [walked, named] = [&[".".into()], &names[..]].map(|it| report(case, folder, Some(it)));
        Vec::from_iter(
            (walked != named).then(|| format!("a walk gives {walked} but naming gives {named}")),
        )
    });
}

/// Adds a match to each match file, and writes there each variable that completion offers.
#[test]
fn completion_offers_only_variables_that_a_check_accepts() {
    const OPENING: &str = "- {trigger: ':probe;', replace: '{{";
    let (offered, noticed) = (AtomicUsize::new(0), AtomicUsize::new(0));
    for_each_case(|_, folder| {
        let (disk, mut faults) = (Disk::default(), Vec::new());
        for (path, bytes) in contents(folder) {
            if path.extension().is_none_or(|it| it != "yml") {
                continue;
            }
            let source = Source::decode(&path, bytes);
            let (head, rest) =
                source.text().split_once("matches:\n").unwrap_or((source.text(), ""));
            let indent = &rest[..rest.len() - rest.trim_start_matches(' ').len()];
            let start = format!("{head}\nmatches:\n{indent}{OPENING}");
            let with =
                |name: &str| Memory::from_iter([(&path, format!("{start}{name}}}}}'}}\n{rest}"))]);
            let draft = with("");
            let draft = Overlay::new(&disk, &draft);
            let Some(file) = OpenFile::new(&draft, &path) else { continue };
            let is_undefined = |name: &str| {
                let written = with(name);
                let written = Overlay::new(&disk, &written);
                let report = OpenFile::new(&written, &path).unwrap().findings();
                report.diagnostics().iter().any(|found| {
                    // A name that only some of the configs load is still worth offering.
                    found.rule.code == "espanso/undefined-variable"
                        && !found.message.contains("loads no variable")
                        && found.location.path() == path
                        && found.location.span().is_some_and(|it| it.range().contains(&start.len()))
                })
            };
            for offer in file.complete(start.len()) {
                offered.fetch_add(1, Ordering::Relaxed);
                if is_undefined(&offer.label) {
                    faults.push(format!("{path:?} is offered the undefined `{}`", offer.label));
                }
            }
            if noticed.load(Ordering::Relaxed) == 0 && is_undefined("never_defined") {
                noticed.fetch_add(1, Ordering::Relaxed);
            }
        }
        faults
    });
    if std::env::var_os("CASE").is_none() {
        assert!(offered.into_inner() > 0, "nothing was offered");
        assert!(noticed.into_inner() > 0, "a wrong name would not be noticed");
    }
}

#[test]
fn moving_the_repository_changes_nothing() {
    // The names and marks of every format's registry, for the repository to be taken as part of.
    let places =
        ["index/demo", "releases", "packages", "packages/demo", "packages/demo/1.0.0", ".hidden"];
    let marks = [
        "registry.pub",
        ".foton-registry-root",
        "_manifest.yml",
        "packages/a/1.0.0/package.yml",
        ".gitignore",
    ];
    for_each_case(|case, folder| {
        std::fs::create_dir_all(folder.join(".git")).unwrap();
        let (expected, mut here) = (report(case, folder, None), folder.to_owned());
        let outer = Sandbox::new(&marks.map(|name| (name, "*")));
        let differs = |place: &&str| {
            let there = outer.path(place).join("work");
            std::fs::create_dir_all(outer.path(place)).unwrap();
            std::fs::rename(&here, &there).unwrap();
            here = there;
            report(case, &here, None) != expected
        };
        places.into_iter().filter(differs).map(|place| format!("it differs in {place}")).collect()
    });
}
