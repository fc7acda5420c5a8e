//! A stranger's files: links, pipes, sizes, and text that tries to be more than text.

use crate::support::{CLEAN, Sandbox, espanso};

#[test]
fn a_file_past_the_limit_is_one_error_and_the_run_goes_on() {
    let sandbox = Sandbox::new(&espanso(""));
    sandbox.write("fonts/manifest.toml", CLEAN);
    std::fs::File::create(sandbox.path("demo/package.yml")).unwrap().set_len(100 << 20).unwrap();
    insta::assert_snapshot!(sandbox.run("check --format short").shown(), @"
    exit 1
    demo/package.yml:1:1: error[manifest/limit]: `package.yml` was not read: it is larger than the limit of 64 MiB
    1 download was not verified: pass `--fetch`, or `--source-dir DIR` with the files in DIR.
    Checked 2 packages (1 espanso, 1 foton): 1 error, 0 warnings.
    ");
}

#[cfg(target_os = "linux")]
#[test]
fn aliases_below_the_limit_are_checked_in_400_mb() {
    let aliases =
        format!("matches:\n- &one {{trigger: a, replace: b}}\n{}", "- *one\n".repeat(150_000));
    let run = Sandbox::new(&espanso(&aliases)).run_after("ulimit -v 400000", "check --jobs 2");
    assert!(run.status == 0 && run.stdout.contains("0 errors, 1 warning"), "{run:?}");
}

#[test]
fn allowing_a_limit_leaves_the_file_counted_as_not_verified() {
    let sandbox = Sandbox::new(&espanso(&"- ".repeat(200)));
    let run = sandbox.run("check --allow manifest/limit");
    assert!(run.status == 0 && run.stdout.contains("1 file was not verified"), "{run:?}");
}

#[test]
fn a_huge_file_of_any_name_is_still_recognised() {
    let sandbox = Sandbox::new(&[("sans.toml", CLEAN)]);
    let file = std::fs::File::options().append(true).open(sandbox.path("sans.toml")).unwrap();
    file.set_len(100 << 20).unwrap();
    assert!(sandbox.run("check").stdout.starts_with("error[manifest/limit]"));
}

#[test]
fn deep_toml_is_one_error() {
    let depth = 100_000;
    for nested in [
        format!("a = {}", "[".repeat(depth)),
        format!("a = {}", "{a=".repeat(depth)),
        format!("{}a = 1", "a.".repeat(depth)),
    ] {
        let run = Sandbox::new(&[("manifest.toml", &format!("{CLEAN}{nested}"))])
            .run("check --quiet --format short");
        assert!(
            run.stdout.contains("error[manifest/limit]") && run.stdout.lines().count() == 1,
            "{run:?}"
        );
    }
}

#[test]
fn a_fault_in_a_long_line_prints_an_excerpt() {
    let padding = "é".repeat(500_000);
    let matches = format!("matches: [{{trigger: a, replace: '{padding}{{{{nobody}}}}{padding}'}}]");
    insta::assert_snapshot!(Sandbox::new(&espanso(&matches)).run("check").stdout, @r"
    warning[espanso/undefined-variable]: there is no variable `nobody`
      --> demo/package.yml:1:500034
      |
    1 | …éééééééééééééééééééé{{nobody}}ééééééééééééééééééééééééééééééééééé…
      |                      ^^^^^^^^^^
      |
      = hint: define it under `vars` or `global_vars`; for literal braces, write `\{\{` in single quotes

    Checked 1 espanso package: 0 errors, 1 warning.
    ");
}

#[test]
fn package_text_cannot_steer_a_terminal_or_a_runner() {
    let name = r#""\u001b[2J\n::error::a ##[error]b \u009b" # ##[group]"#;
    let sandbox = Sandbox::new(&[("manifest.toml", &CLEAN.replace("\"sans\"", name))]);
    #[cfg(unix)]
    sandbox.write("::warning::x\n::warning::y\u{1b}/manifest.toml", "[[sources");
    for style in ["human", "short", "json", "sarif", "github"] {
        let shown = sandbox.run(&format!("check --format {style}")).stdout;
        assert!(!shown.contains(['\u{1b}', '\u{9b}']) && !shown.contains("##["), "{shown}");
        let is_ours = |line: &str| {
            ["::error file=", "::warning file=", "::notice file="]
                .iter()
                .any(|start| line.starts_with(start))
        };
        let mut commands = shown.lines().filter(|line| line.trim_start().starts_with("::"));
        assert!(commands.all(|line| style == "github" && is_ours(line)), "{shown}");
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_link_out_of_the_tree_is_reported_and_not_read() {
        let sandbox = Sandbox::new(&espanso("imports: [out/secret.yml]"));
        sandbox.write("private/secret.yml", "password: [hunter2");
        symlink("../private/secret.yml", sandbox.path("demo/more.yml")).unwrap();
        symlink("../private", sandbox.path("demo/out")).unwrap();
        insta::assert_snapshot!(sandbox.run("check --format short demo").shown(), @"
        exit 1
        demo/more.yml:1:1: error[manifest/unsafe-link]: `more.yml` was not read: a symbolic link leads out of the checked tree
        demo/out:1:1: warning[manifest/unsafe-link]: `out` was not read: a symbolic link leads out of the checked tree
        demo/out/secret.yml:1:1: error[manifest/unsafe-link]: `secret.yml` was not read: a symbolic link leads out of the checked tree
        Checked 1 espanso package: 2 errors, 1 warning.
        ");
    }

    #[test]
    fn naming_another_file_opens_nothing_to_a_link() {
        let sandbox = Sandbox::new(&espanso(""));
        sandbox.write("private/secret.yml", "password: [hunter2");
        sandbox.write("sans.toml", CLEAN);
        sandbox.write("LICENSE", "");
        symlink("../private/secret.yml", sandbox.path("demo/more.yml")).unwrap();
        for other in ["sans.toml", "LICENSE", "absent"] {
            let run = sandbox.run(&format!("check demo {other}"));
            assert!(
                run.stdout.contains("unsafe-link") && !run.stdout.contains("hunter2"),
                "{run:?}"
            );
        }
    }

    #[test]
    fn a_toml_file_that_cannot_be_opened_is_not_passed_over_in_silence() {
        let sandbox = Sandbox::new(&[("fonts/manifest.toml", CLEAN), ("private.toml", CLEAN)]);
        symlink("../private.toml", sandbox.path("fonts/other.toml")).unwrap();
        let run = sandbox.run("check --format short fonts");
        assert!(
            run.stdout.starts_with("fonts/other.toml:1:1: warning[manifest/unsafe-link]"),
            "{run:?}"
        );
    }

    #[test]
    fn a_link_to_a_package_may_have_any_name() {
        let sandbox = Sandbox::new(&espanso(""));
        symlink("demo", sandbox.path("latest")).unwrap();
        assert_eq!(sandbox.run("check latest").status, 0);
    }

    #[test]
    fn a_signed_file_is_not_fixed_through_a_link() {
        let sandbox = Sandbox::new(&[]);
        sandbox.run("init crosspack tool");
        let text = sandbox.read("tool/tool.toml").replace("version = \"", "version = \"v");
        sandbox.write("tool/tool.toml", &text);
        sandbox.write("tool/tool.toml.sig", "0".repeat(128));
        symlink("tool/tool.toml", sandbox.path("latest.toml")).unwrap();
        assert!(sandbox.run("check --fix").stdout.contains("would void its signature"));
        assert_eq!(sandbox.read("tool/tool.toml"), text);
    }

    #[test]
    fn a_named_link_is_followed_only_to_a_whole_package_and_never_for_a_hook() {
        let sandbox = Sandbox::new(&espanso("")[..2]);
        sandbox.write("private/sans.toml", CLEAN);
        symlink("../private/sans.toml", sandbox.path("demo/package.yml")).unwrap();
        assert!(
            sandbox.run("check demo/package.yml").stdout.starts_with("error[manifest/unsafe-link]")
        );

        std::fs::create_dir(sandbox.path("fonts")).unwrap();
        symlink("../private/sans.toml", sandbox.path("fonts/manifest.toml")).unwrap();
        assert_eq!(sandbox.run("check fonts/manifest.toml").status, 0);
        let hooked = sandbox.run("check --skip-unknown fonts/manifest.toml");
        assert!(hooked.stdout.starts_with("error[manifest/unsafe-link]"), "{hooked:?}");
    }

    #[test]
    fn a_link_inside_the_tree_is_followed() {
        let sandbox = Sandbox::new(&espanso("matches: [{trigger: a, replace: b}]"));
        std::fs::rename(sandbox.path("demo/README.md"), sandbox.path("README.md")).unwrap();
        symlink("../README.md", sandbox.path("demo/README.md")).unwrap();
        assert_eq!(sandbox.run("check --warnings-as-errors").status, 0);
    }

    #[test]
    fn loops_of_links_end() {
        let sandbox = Sandbox::new(&espanso(
            "imports: [here/package.yml]\nmatches: [{trigger: a, replace: b}]",
        ));
        symlink(".", sandbox.path("demo/here")).unwrap();
        symlink("loop.yml", sandbox.path("demo/loop.yml")).unwrap();
        insta::assert_snapshot!(sandbox.run("check --format short").shown(), @"
        exit 1
        demo/loop.yml:1:1: error[manifest/unsafe-link]: `loop.yml` was not read: a symbolic link leads nowhere, or in a loop
        Checked 1 espanso package: 1 error, 0 warnings.
        ");
    }

    #[test]
    fn a_pipe_is_never_opened() {
        let sandbox = Sandbox::new(&espanso("")[..2]);
        assert!(
            std::process::Command::new("mkfifo")
                .arg(sandbox.path("demo/package.yml"))
                .status()
                .unwrap()
                .success()
        );
        insta::assert_snapshot!(sandbox.run("check --format short demo/package.yml").shown(), @"
        exit 1
        demo/package.yml:1:1: error[manifest/special-file]: `package.yml` was not read: it is a pipe, socket or device
        Checked 1 espanso package: 1 error, 0 warnings.
        ");
    }
}
