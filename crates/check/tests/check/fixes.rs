//! Which fixes are offered and applied, on files in memory.

use manifest_check::{Checker, Fixed, Level, Memory, Reading, Safety, Settings};

const DIGEST: &str = "ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb";

fn fix(files: &Memory, settings: Settings, most: Safety) -> Fixed {
    let checker = Checker::new(files, settings);
    checker.fix(&checker.find(&[""], Reading::Named), most)
}

fn shop(head: &str, dependencies: &str) -> Memory {
    let manifest = format!(
        "{head}[package]\nname = 'shop'\nversion = '1.0.0'\n[dependencies]\n{dependencies}"
    );
    Memory::from_iter([("schema.toml", &*manifest), ("schema/lib.ks", "namespace shop;")])
}

fn sans(before: &str, after: &str) -> Memory {
    let text = format!(
        "name = 'sans'\nversion = '1'\n{before}[[sources]]\nurl = 'https://example.com/1.zip'\n\
         hash = 'sha256:{DIGEST}'\n[sources.contents]\ntype = 'archive'\nfonts = ['A.ttf']\n{after}"
    );
    Memory::from_iter([("manifest.toml", text)])
}

#[test]
fn a_silenced_rule_still_stops_a_fix() {
    let files = shop("version = 'v1'\n", "a_b = '1'\na-b = '2'\nc_d = '3'\n");
    let mut settings = Settings::new("");
    settings.set_level("kintsu/*", Level::Allow).unwrap();
    settings.set_level("kintsu/invalid-dependency-name", Level::Deny).unwrap();
    let fixed = fix(&files, settings, Safety::Unsafe);
    assert!(
        fixed.changes.get("schema.toml").unwrap().ends_with(b"a_b = '1'\na-b = '2'\nc-d = '3'\n")
    );
}

#[test]
fn a_plain_check_offers_only_what_fixing_would_apply() {
    let files = shop("version = 'v1'\n", "a_b = '1'\na-b = '2'\nc_d = '3'\n");
    let checker = Checker::new(&files, Settings::new(""));
    let report = checker.check(&checker.find(&[""], Reading::Named));
    let names =
        report.diagnostics().iter().filter(|it| it.rule.code == "kintsu/invalid-dependency-name");
    assert_eq!(names.map(|found| found.fixes().count()).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn one_error_is_not_traded_for_another_of_its_rule() {
    let files = sans("", "[package]\nlicense = 'MIT'\n");
    assert_eq!(fix(&files, Settings::new(""), Safety::Unsafe).count, 0);
}

#[test]
fn what_would_change_a_working_package_is_unsafe() {
    let tool = format!(
        "name = 'tool'\nversion = '1.0.0'\nreplace = {{ old = '*' }}\n[[artifacts]]\n\
         target = 'x86_64-unknown-linux-gnu'\nurl = 'https://example.com/a.zip'\nsha256 = '{DIGEST}'\n"
    );
    for files in [sans("", "ignore = ['./B.ttf']\n"), Memory::from_iter([("tool.toml", tool)])] {
        let counts =
            [Safety::Safe, Safety::Unsafe].map(|most| fix(&files, Settings::new(""), most).count);
        assert_eq!(counts, [0, 1]);
    }
}

#[test]
fn paths_inside_an_archive_are_never_overwritten() {
    let tool = format!(
        "name = 'tool'\nversion = '1.0.0'\n[[artifacts]]\ntarget = 'x86_64-unknown-linux-gnu'\n\
         url = 'https://example.com/481516'\nsha256 = '{DIGEST}'\nbinaries = [{{ name = 'a', path = 'bin/a' }}]\n"
    );
    let fixed = fix(&Memory::from_iter([("tool.toml", tool)]), Settings::new(""), Safety::Unsafe);
    assert_eq!(
        (fixed.count, fixed.report.diagnostics()[0].rule.code),
        (0, "crosspack/wrong-file-name")
    );
}

#[test]
fn a_schema_comment_stays_first() {
    let fixed = fix(&shop("#:schema a.json\n", ""), Settings::new(""), Safety::Safe);
    assert!(
        fixed.changes.get("schema.toml").unwrap().starts_with(b"#:schema a.json\nversion = \"v1\"")
    );
}

const SLIPPED: &str = "matches:\n- trigger: a\n  replace: @one\n- trigger: b\n  replace: `two`\n- trigger: c\n  replace: @three\n";

#[test]
fn a_review_takes_only_what_the_user_says_yes_to() {
    let files = Memory::from_iter([("base.yml", SLIPPED)]);
    let checker = Checker::new(&files, Settings::new(""));
    let selection = checker.find(&["base.yml"], Reading::Named);
    let text =
        |fixed: Fixed| String::from_utf8_lossy(fixed.changes.get("base.yml").unwrap()).into_owned();

    let mut review = checker.review(&selection);
    review.decline();
    let choices = Vec::from_iter(review.finding().unwrap().fixes().map(|offer| offer.title));
    assert_eq!(choices, ["Put the text in quotes", "Write quotes in place of the backticks"]);
    review.accept(1);
    assert_eq!(text(review.finish()), SLIPPED.replace('`', "\""));

    // "All" takes neither what was declined nor one of two readings.
    let mut review = checker.review(&selection);
    review.decline();
    assert_eq!(text(review.accept_all()), SLIPPED.replace("@three", "\"@three\""));
}

#[test]
fn a_change_knows_the_content_that_it_was_made_for() {
    let files = Memory::from_iter([
        ("espanso/match/base.yml", SLIPPED),
        ("espanso/config/default.yml", ""),
    ]);
    let (fixed, path) = (fix(&files, Settings::new(""), Safety::Unsafe), "espanso/match/base.yml");
    assert!(fixed.was_made_for(path.as_ref(), SLIPPED.as_bytes()));
    assert!(!fixed.was_made_for(path.as_ref(), format!("{SLIPPED}# saved\n").as_bytes()));
}
