//! What GitHub and code scanning are given.

use crate::support::{Sandbox, espanso};

const BROKEN: &str = "matches:\n  - trigger: a\n    replace: '{{who}}'\n    word: maybe\n";

#[test]
fn annotations_and_sarif_start_at_the_repository() {
    let sandbox = Sandbox::new(&espanso(BROKEN));
    sandbox.write("../.git/HEAD", "");
    let annotations = sandbox.run("check --format github").stdout;
    assert!(annotations.contains("::error file=work/demo/package.yml,line=4,"), "{annotations}");
    assert!(annotations.contains("::work/demo/package.yml:4:11: `word`"), "{annotations}");
    let log = sandbox.run("check --format sarif").json();
    let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "work/demo/package.yml");
}

#[test]
fn sarif_doubles_braces_and_says_whether_the_run_was_whole() {
    let sandbox = Sandbox::new(&espanso("matches:\n  - {trigger: a, form: '{{who}}'}\n"));
    for (paths, is_whole) in [("demo", true), ("demo gone", false)] {
        let run = &sandbox.run(&format!("check --format sarif {paths}")).json()["runs"][0];
        assert_eq!(run["invocations"][0]["executionSuccessful"], is_whole);
        assert!(run["results"][0]["message"]["text"].as_str().unwrap().contains("{{{{who}}}}"));
    }
}

#[test]
fn a_package_writes_no_link_in_sarif() {
    let sandbox = Sandbox::new(&espanso("matches: [{trigger: a, replace: b, '[c](d)': e}]"));
    let log = sandbox.run("check --format sarif").json();
    let message = log["runs"][0]["results"][0]["message"]["text"].as_str().unwrap();
    assert!(message.contains(r"\[c\](d)"), "{message}");
}

#[test]
fn sarif_keeps_the_errors_within_githubs_limit() {
    let many: String =
        (0..25_000).map(|n| format!("- {{trigger: {n:05}x, replace: b, k{n}: c}}\n")).collect();
    let matches = format!("matches:\n{many}- {{trigger: z, replace: b, word: maybe}}\n");
    let run = Sandbox::new(&espanso(&matches)).run("check --format sarif");
    let log = run.json();
    let results = log["runs"][0]["results"].as_array().unwrap();
    assert_eq!((results.len(), &results[24_999]["level"]), (25_000, &"error".into()));
    assert!(run.stderr.contains("25000"), "{}", run.stderr);
}

#[test]
fn a_carriage_return_alone_ends_a_line() {
    let run = Sandbox::new(&espanso(&BROKEN.replace('\n', "\r"))).run("check --format short");
    assert!(run.stdout.contains("demo/package.yml:4:11: error"), "{run:?}");
}

#[test]
fn a_wheel_spells_a_version_as_pip_does() {
    for (ours, pips) in [("0.2.0", "0.2.0"), ("0.2.0-rc.1", "0.2.0rc1"), ("1.0.0-beta", "1.0.0b0")]
    {
        assert_eq!(xtask::python_version(ours).unwrap(), pips);
    }
    for unfit in ["0.2.0-1", "0.2.0-nightly"] {
        assert!(xtask::python_version(unfit).is_err(), "{unfit}");
    }
}
