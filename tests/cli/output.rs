//! The styles of report.

use crate::support::{CLEAN, Run, Sandbox, espanso};

const HIDDEN: &str = "matches:\n  - {trigger: é, replace: one}\n  - {trigger: éa, replace: two}\n";

#[test]
fn a_finding_shows_both_places_and_a_hint() {
    insta::assert_snapshot!(Sandbox::new(&espanso(HIDDEN)).run("check").shown(), @r"
    exit 0
    warning[espanso/hidden-trigger]: `éa` can never be typed: `é` fires first
      --> demo/package.yml:3:15
      |
    2 |   - {trigger: é, replace: one}
      |               - this one fires
    3 |   - {trigger: éa, replace: two}
      |               ^^
      |
      = hint: change one of the two, or add `word: true` to `é`

    Checked 1 espanso package: 0 errors, 1 warning; 1 fixable with `--fix --unsafe-fixes`.
    ");
}

#[test]
fn json_counts_columns_in_characters() {
    insta::assert_snapshot!(Sandbox::new(&espanso(HIDDEN)).run("check --format json").stdout, @r#"
    {
      "report_version": 1,
      "packages": [
        {
          "format": "espanso",
          "path": "demo"
        }
      ],
      "diagnostics": [
        {
          "code": "espanso/hidden-trigger",
          "severity": "warning",
          "message": "`éa` can never be typed: `é` fires first",
          "hint": "change one of the two, or add `word: true` to `é`",
          "format": "espanso",
          "path": "demo/package.yml",
          "line": 3,
          "column": 15,
          "end_line": 3,
          "end_column": 17,
          "fixable": false,
          "fixes": [
            {
              "title": "Add `word: true` to `é`",
              "safe": false,
              "edits": [
                {
                  "path": "demo/package.yml",
                  "line": 2,
                  "column": 18,
                  "end_line": 2,
                  "end_column": 18,
                  "text": "word: true, "
                }
              ]
            }
          ],
          "labels": [
            {
              "message": "this one fires",
              "path": "demo/package.yml",
              "line": 2,
              "column": 15,
              "end_line": 2,
              "end_column": 16
            }
          ]
        }
      ],
      "summary": {
        "packages": 1,
        "errors": 0,
        "warnings": 1,
        "notes": 0,
        "fixable": 0,
        "safe_fixes": 0,
        "unsafe_fixes": 1,
        "fixed": 0,
        "existing": 0,
        "settings_changed": false,
        "unverified": []
      }
    }
    "#);
}

#[test]
fn github_gets_annotations() {
    insta::assert_snapshot!(Sandbox::new(&espanso(HIDDEN)).run("check --format github").stdout, @r"
    ::warning file=demo/package.yml,line=3,endLine=3,col=15,endColumn=17,title=espanso/hidden-trigger::demo/package.yml:3:15: `éa` can never be typed: `é` fires first%0Ahint: change one of the two, or add `word: true` to `é`
    Checked 1 espanso package: 0 errors, 1 warning; 1 fixable with `--fix --unsafe-fixes`.
    ");
}

#[test]
fn every_sarif_result_has_a_location_and_a_rule() {
    let sandbox =
        Sandbox::new(&[("a b/manifest.toml", &CLEAN.replace("name = \"sans\"", "nick = 1"))]);
    let log = sandbox.run("check --as foton --format sarif").json();
    let run = &log["runs"][0];
    let results = run["results"].as_array().unwrap();
    assert_eq!((log["version"].as_str(), results.len()), (Some("2.1.0"), 2));
    for result in results {
        let place = &result["locations"][0]["physicalLocation"];
        assert_eq!(
            (place["artifactLocation"]["uri"].as_str(), place["region"]["startLine"].as_u64()),
            (Some("a%20b/manifest.toml"), Some(1))
        );
        assert_eq!(
            run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"],
            result["ruleId"]
        );
    }
}

#[test]
fn reports_are_written_beside_the_console_output() {
    let sandbox = Sandbox::new(&espanso(HIDDEN));
    let run = sandbox
        .run("check --format short --color always --report json=out.json --report human=out.txt");
    assert!(run.stdout.contains("\u{1b}["));
    assert_eq!(sandbox.read("out.json"), sandbox.run("check --format json").stdout);
    assert_eq!(sandbox.read("out.txt"), sandbox.run("check").stdout);
    assert_eq!(sandbox.run("check --report json=no/such/folder.json").status, 2);
}

#[test]
fn people_see_ten_of_one_warning_and_programs_see_all() {
    let matches = format!("matches:\n{}", "- {trigger: a, replace: b}\n".repeat(14));
    let sandbox = Sandbox::new(&espanso(&matches));
    let shown = sandbox.run("check --format short").stdout;
    assert_eq!(shown.matches("warning[").count(), 10);
    assert!(shown.contains("and 3 more of espanso/repeated-match"), "{shown}");
    assert_eq!(
        sandbox.run("check --format json").json()["diagnostics"].as_array().unwrap().len(),
        13
    );
}

#[test]
fn warnings_fail_only_on_request_and_quiet_drops_the_summary() {
    let sandbox = Sandbox::new(&espanso(HIDDEN));
    let statuses = ["check", "check --warnings-as-errors", "--warnings-as-errors check"]
        .map(|line| sandbox.run(line).status);
    assert_eq!(statuses, [0, 1, 1]);
    assert_eq!(sandbox.run("check --quiet --format short").stdout.lines().count(), 1);
    let mut forced = sandbox.command("check");
    assert!(Run::of(forced.env("CLICOLOR_FORCE", "1")).stdout.contains('\u{1b}'));
    assert!(!Run::of(forced.env("NO_COLOR", "1")).stdout.contains('\u{1b}'));
}

#[test]
fn damage_from_pasting_is_named_in_every_syntax() {
    for (format, file) in
        [("foton", "manifest.toml"), ("espanso", "_manifest.yml"), ("typy", "manifest.json")]
    {
        let sandbox = Sandbox::new(&[]);
        sandbox.run(&format!("init {format} demo"));
        let path = format!("demo/{file}");
        let clean = sandbox.read(&path);
        for (text, cause) in [
            (format!("```\n{clean}```\n"), "code fence"),
            (clean.replacen(' ', "\u{A0}", 1), "no-break"),
        ] {
            sandbox.write(&path, text);
            let shown = sandbox.run("check").stdout;
            assert!(shown.contains(cause) && shown.contains(" 1 error,"), "{shown}");
        }
    }
}

#[test]
fn an_unknown_code_page_is_one_error() {
    // Shift JIS, in which the second byte of the last character is a backslash.
    let sandbox = Sandbox::new(&[]);
    let (before, after) = CLEAN.split_once("A sans serif").unwrap();
    sandbox.write(
        "manifest.toml",
        [before.as_bytes(), b"\x90\x94\x8e\x9a\x95\\", after.as_bytes()].concat(),
    );
    assert_eq!(sandbox.run("check --format json").json()["summary"]["errors"], 1);
}

#[test]
fn a_hub_gets_a_page_that_counts_its_repeats_and_old_versions() {
    let sandbox = Sandbox::new(&[]);
    let repeats = format!("matches:\n{}", "- {trigger: a, replace: b}\n".repeat(13));
    for (name, version) in [("a", "0.9.0"), ("a", "0.10.0"), ("b", "1.0.0"), ("c", "1.0.0")] {
        assert_eq!(sandbox.run(&format!("init espanso packages/{name}/{version}")).status, 0);
        sandbox.write(&format!("packages/{name}/{version}/package.yml"), &repeats);
    }
    let shown = sandbox.run("check --allow espanso/placeholder").stdout;
    assert_eq!(shown.matches("is written twice").count(), 9, "{shown}");
    insta::assert_snapshot!(&shown[shown.rfind("... and").unwrap()..], @r"
    ... and 9 more of espanso/repeated-match in packages/c/1.0.0/package.yml; `--format json` lists all

    By rule:
      48  warning  espanso/repeated-match
    Not shown: 12 findings in versions that a higher one replaces; name such a version to see its own.
    Checked 4 espanso packages: 0 errors, 48 warnings; 48 fixable with `--fix`.
    ");
    assert!(!shown.contains("0.9.0"));
    for arguments in ["check packages/a/0.9.0", "check --warnings-as-errors", "check --format json"]
    {
        assert!(sandbox.run(arguments).stdout.contains("a/0.9.0/package.yml"), "{arguments}");
    }
}
