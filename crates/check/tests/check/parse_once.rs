//! A file that has not changed is parsed once, and one that has is never answered from the table.

use manifest_check::editor::{OpenFile, WantedActions};
use manifest_check::{Checker, Files, Memory, Reading, Report, Safety, Settings};
use manifest_core::files::{Layered, ParseTable};

const BASE: &str = "espanso/match/base.yml";
const INSTALLED: &str = "espanso/match/packages/moods/package.yml";

/// Two faults, each with a safe fix.
const FAULTY: &str = "matches:\n- trigger: ':a'\n  replace: A\n  word: 'true'\n- trigger: ':b'\n  replace: B\n  word: 'false'\n";

/// The config, the installed file and `base.yml`.
const FILES: usize = 3;

fn folder(base: &str) -> Memory {
    let installed = "matches: [{trigger: ':sun', replace: S}]";
    Memory::from_iter([("espanso/config/default.yml", ""), (INSTALLED, installed), (BASE, base)])
}

/// How many files `work` parses, beside those that `table` has.
fn parses(table: &ParseTable, files: &Memory, work: impl FnOnce(&dyn Files)) -> usize {
    let before = table.parses();
    work(&Layered::new(files, table));
    table.parses() - before
}

fn codes(report: &Report) -> Vec<&'static str> {
    report.diagnostics().iter().map(|found| found.rule.code).collect()
}

#[test]
fn a_command_parses_each_file_once_and_the_fixed_text_once() {
    for command in ["check", "fix", "diff"] {
        let count = parses(&ParseTable::default(), &folder(FAULTY), |files| {
            let checker = Checker::new(files, Settings::new(""));
            let selection = checker.find(&["espanso"], Reading::Named);
            let cured = match command {
                "check" => {
                    checker.check(&selection).diagnostics().iter().flat_map(|it| &it.fix).count()
                }
                "fix" => checker.fix(&selection, Safety::Safe).count,
                _ => checker.preview(&selection, Safety::Safe).0.diagnostics().len(),
            };
            assert_eq!(cured, 2, "{command}");
        });
        assert_eq!(count, FILES + 1, "{command}");
    }
}

#[test]
fn a_keystroke_parses_only_the_file_that_it_changes() {
    let table = ParseTable::default();
    let open = |files: &dyn Files| drop(OpenFile::new(files, BASE.as_ref()).unwrap().findings());
    assert_eq!(parses(&table, &folder(FAULTY), open), FILES);
    assert_eq!(parses(&table, &folder(FAULTY), open), 0);
    assert_eq!(parses(&table, &folder(&FAULTY.replace("A", "Ab")), open), 1);
}

#[test]
fn a_quick_fix_tries_only_the_fix_that_is_asked_for() {
    // The fix on the last line is unsafe, so it would be tried by itself.
    let text = format!("{FAULTY}- trigger: ':c'\n  replace: C\n  word: yes\n");
    let count = parses(&ParseTable::default(), &folder(&text), |files| {
        let is_on_line_4 = |at: &manifest_core::Location| at.positions().unwrap().0.line == 4;
        let mut wanted = WantedActions::default();
        wanted.findings = Some(&is_on_line_4);
        let actions = OpenFile::new(files, BASE.as_ref()).unwrap().offer(wanted);
        assert_eq!(Vec::from_iter(actions.iter().map(|it| &it.title)), ["Write `true`"]);
    });
    assert_eq!(count, FILES + 1);
}

#[test]
fn one_checker_sees_each_change_on_disk_even_of_the_same_size_and_time() {
    let root = tempfile::tempdir().unwrap();
    for (path, content) in folder("matches: [{trigger: ':sunny', replace: Y}]").iter() {
        std::fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
        std::fs::write(root.path().join(path), content).unwrap();
    }
    let disk = manifest_check::Disk::default();
    let checker = Checker::new(&disk, Settings::new(root.path()));
    let selection = checker.find(&["espanso"], Reading::Named);
    let installed = root.path().join(INSTALLED);
    let (text, time) = (
        std::fs::read_to_string(&installed).unwrap(),
        installed.metadata().unwrap().modified().unwrap(),
    );
    let save = |text: &str| {
        std::fs::write(&installed, text).unwrap();
        std::fs::File::options().write(true).open(&installed).unwrap().set_modified(time).unwrap();
        codes(&checker.check(&selection))
    };
    assert_eq!(save(&text), ["espanso/hidden-trigger"]);
    assert_eq!(save(&text.replace(":sun", ":fog")), [""; 0]);
    assert_eq!(save(&text), ["espanso/hidden-trigger"]);
    std::fs::remove_file(&installed).unwrap();
    assert_eq!(codes(&checker.check(&selection)), [""; 0]);
}
