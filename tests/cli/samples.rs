//! The README's first command.

use crate::support::{Run, Sandbox};

fn in_checkout(arguments: &str) -> Run {
    Run::of(Sandbox::new(&[]).command(arguments).current_dir(xtask::root()))
}

#[test]
fn the_readme_shows_what_the_command_prints() {
    let run = in_checkout("check fixtures/samples");
    let readme = std::fs::read_to_string(xtask::root().join("README.md")).unwrap();
    let (findings, summary) = run.stdout.rsplit_once("\n\n").unwrap();
    let finding = &findings[findings.find("warning[").unwrap()..];
    assert_eq!(run.status, 0);
    assert!(readme.replace("\r\n", "\n").contains(finding), "{finding}");
    assert!(summary.contains("(2 crosspack, 1 espanso, 1 foton, 1 kintsu, 1 typy)"), "{summary}");
}

#[test]
fn the_samples_would_install() {
    let report =
        in_checkout("check fixtures/samples --format json --source-dir fixtures/samples/downloads")
            .json();
    assert_eq!([&report["summary"]["errors"], &report["summary"]["warnings"]], [0, 1]);
    assert_eq!(report["summary"]["unverified"].as_array().unwrap().len(), 0);
}
