//! `--fix` and `--diff`. Every case in `fixtures/` is also fixed, by `cases.rs`.

use crate::support::{CLEAN, Sandbox};

#[test]
fn diff_shows_what_fix_then_does() {
    let faulty = CLEAN.replace("OFL", "ofl");
    let sandbox = Sandbox::new(&[("manifest.toml", &faulty)]);
    insta::assert_snapshot!(sandbox.run("check --diff").shown(), @r#"
    exit 0
    --- manifest.toml
    +++ manifest.toml
    @@ -1,7 +1,7 @@
     name = "sans"
     version = "1.0"
     description = "A sans serif"
    -license = "ofl-1.1"
    +license = "OFL-1.1"
     
     [[sources]]
     url = "https://example.com/1.0/Sans.ttf"
    1 download was not verified: pass `--fetch`, or `--source-dir DIR` with the files in DIR.
    Checked 1 foton package: 0 errors, 1 warning; 1 fixable with `--fix`.
    "#);
    assert_eq!(sandbox.read("manifest.toml"), faulty);
    assert!(sandbox.run("check --fix").stdout.starts_with("Fixed 1 finding."));
    assert_eq!(sandbox.read("manifest.toml"), CLEAN);
}

#[test]
fn an_allowed_rule_is_not_fixed() {
    let faulty = CLEAN.replace("OFL", "ofl");
    let sandbox = Sandbox::new(&[("manifest.toml", &faulty)]);
    sandbox.run("check --fix --allow foton/invalid-license");
    assert_eq!(sandbox.read("manifest.toml"), faulty);
}

#[test]
fn a_fix_that_would_add_an_error_is_dropped_and_the_others_are_kept() {
    let sandbox =
        Sandbox::new(&[("manifest.toml", &CLEAN.replace("\"sans\"", "7").replace("OFL", "ofl"))]);
    insta::assert_snapshot!(sandbox.run("check --fix --format short").shown(), @r#"
    exit 1
    manifest.toml:1:8: error[foton/wrong-type]: `name` must be a string, not an integer
    Fixed 1 finding.
      manifest.toml:4
        - license = "ofl-1.1"
        + license = "OFL-1.1"
    No automatic fix in `manifest.toml`, because a fix would bring another error; follow the hints.
    1 download was not verified: pass `--fetch`, or `--source-dir DIR` with the files in DIR.
    Checked 1 foton package: 1 error, 0 warnings.
    "#);
    assert_eq!(sandbox.read("manifest.toml"), CLEAN.replace("\"sans\"", "7"));
}

#[test]
fn other_encodings_become_utf8_unless_the_code_page_is_in_doubt() {
    let text = CLEAN.replace("A sans", "Café").replace('\n', "\r\n");
    let sandbox = Sandbox::new(&[]);
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let western: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for (bytes, command) in [(utf16, "check --fix"), (western, "check --fix --unsafe-fixes")] {
        sandbox.write("manifest.toml", bytes);
        assert_eq!((sandbox.run(command).status, sandbox.read("manifest.toml")), (0, text.clone()));
    }
    let cyrillic = [CLEAN.as_bytes(), b"# \xd8\xf0\xe8\xf4\xf2\n"].concat();
    sandbox.write("manifest.toml", &cyrillic);
    assert!(sandbox.run("check --fix").stdout.contains("its encoding is not certain"));
    assert_eq!(std::fs::read(sandbox.path("manifest.toml")).unwrap(), cyrillic);
}

#[cfg(unix)]
#[test]
fn a_mark_permissions_and_links_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox =
        Sandbox::new(&[("real.txt", &format!("\u{FEFF}{}", CLEAN.replace("OFL", "ofl")))]);
    std::fs::set_permissions(sandbox.path("real.txt"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.txt", sandbox.path("manifest.toml")).unwrap();
    sandbox.run("check --fix");
    assert_eq!(sandbox.read("real.txt"), format!("\u{FEFF}{CLEAN}"));
    assert_eq!(sandbox.path("real.txt").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert!(sandbox.path("manifest.toml").is_symlink());
}

#[test]
fn a_name_with_a_space_ends_with_the_tab_that_patch_needs() {
    let sandbox = Sandbox::new(&[("my fonts/manifest.toml", &CLEAN.replace("OFL", "ofl"))]);
    assert!(sandbox.run("check --diff").stdout.starts_with("--- my fonts/manifest.toml\t\n"));
}

#[test]
fn a_code_page_is_never_guessed_unasked() {
    let sandbox = Sandbox::new(&[]);
    // `Dvořák` in Windows-1250, and a licence that would have a safe fix in any other file.
    let czech = [CLEAN.replace("OFL", "ofl").as_bytes(), b"# Dvo\xf8\xe1k\n"].concat();
    sandbox.write("manifest.toml", &czech);
    let run = sandbox.run("check --fix");
    assert!(run.stdout.contains("1 fixable with `--fix --unsafe-fixes`"), "{run:?}");
    assert_eq!((run.status, std::fs::read(sandbox.path("manifest.toml")).unwrap()), (1, czech));
}

#[test]
fn each_code_page_that_fits_is_offered_with_its_words_and_none_is_applied() {
    let sandbox = Sandbox::new(&[]);
    let titles = |word: &[u8]| {
        let bytes = [CLEAN.as_bytes(), b"# ", word, b"\n"].concat();
        sandbox.write("manifest.toml", &bytes);
        let report = sandbox.run("check --format json").json();
        let fixes = report["diagnostics"][0]["fixes"].as_array().unwrap().iter();
        let titles = Vec::from_iter(fixes.map(|fix| fix["title"].as_str().unwrap().to_owned()));
        sandbox.run("check --fix --unsafe-fixes");
        assert_eq!(
            std::fs::read(sandbox.path("manifest.toml")).unwrap() == bytes,
            titles.len() > 1
        );
        titles.join("\n")
    };
    let words: [&[u8]; 5] = [
        b"Dzie\xf1 dobry",
        b"\xbf\xf3\xb3\xe6",
        b"Te\xfeekk\xfcrler",
        b"Caf\x8e",
        b"Espa\xf1a Gr\xfc\xdfe",
    ];
    insta::assert_snapshot!(words.map(titles).join("\n\n"), @r"
    Convert the file from Windows-1252 (Western), with `Dzieñ`
    Convert the file from Windows-1250 (Central European), with `Dzień`

    Convert the file from Windows-1252 (Western), with `¿ó³æ`
    Convert the file from Windows-1250 (Central European), with `żółć`

    Convert the file from Windows-1252 (Western), with `Teþekkürler`
    Convert the file from Windows-1254 (Turkish), with `Teşekkürler`

    Convert the file from Windows-1252 (Western), with `CafŽ`
    Convert the file from Mac Roman, with `Café`

    Convert the file from Windows-1252 to UTF-8
    ");
}

#[test]
fn a_long_list_of_changes_is_folded_and_a_program_gets_it_on_standard_error() {
    let item = |number| format!("  - trigger: :{number};\n    replace: @me\n");
    let text = format!("matches:\n{}", (0..25).map(item).collect::<String>());
    let run = Sandbox::new(&[("base.yml", &text)])
        .run("check --fix --unsafe-fixes --format json base.yml");
    assert_eq!(run.json()["summary"]["fixed"], 25);
    assert!(run.stderr.starts_with(
        "Changed:\n  base.yml:3\n    -     replace: @me\n    +     replace: \"@me\"\n"
    ));
    assert!(run.stderr.ends_with("  … and 5 more changes in base.yml\n"), "{run:?}");
}

#[test]
fn asking_needs_a_terminal() {
    let faulty = CLEAN.replace("OFL", "ofl");
    let sandbox = Sandbox::new(&[("manifest.toml", &faulty)]);
    let run = sandbox.run("check --interactive");
    assert!(run.status == 2 && run.stderr.contains("needs a terminal"), "{run:?}");
    assert_eq!(sandbox.read("manifest.toml"), faulty);
}

#[test]
fn a_read_only_file_is_left_alone() {
    let faulty = CLEAN.replace("OFL", "ofl");
    let sandbox = Sandbox::new(&[("manifest.toml", &faulty)]);
    let mut permissions = sandbox.path("manifest.toml").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path("manifest.toml"), permissions).unwrap();
    let run = sandbox.run("check --fix");
    assert!(run.status == 2 && run.stderr.contains("read-only"), "{run:?}");
    assert_eq!(sandbox.read("manifest.toml"), faulty);
}

#[test]
fn json_lists_each_fix_with_its_safety_and_edits() {
    let text = CLEAN.replace("description", "descripton").replace("OFL", "ofl");
    let sandbox = Sandbox::new(&[("manifest.toml", &text)]);
    let report = sandbox.run("check --format json").json();
    let offers = report["diagnostics"].as_array().unwrap().iter();
    let offers: Vec<_> =
        offers.map(|found| format!("{} {}\n", found["fixable"], found["fixes"])).collect();
    insta::assert_snapshot!(offers.concat(), @r#"
    false [{"title":"Rename the key to `description`","safe":false,"edits":[{"path":"manifest.toml","line":3,"column":1,"end_line":3,"end_column":11,"text":"description"}]}]
    true [{"title":"Write `OFL-1.1`","safe":true,"edits":[{"path":"manifest.toml","line":4,"column":11,"end_line":4,"end_column":20,"text":"\"OFL-1.1\""}]}]
    "#);
    assert_eq!([&report["summary"]["safe_fixes"], &report["summary"]["unsafe_fixes"]], [1, 1]);
    sandbox.run("check --fix --unsafe-fixes");
    assert_eq!(sandbox.read("manifest.toml"), CLEAN);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_or_is_killed_leaves_the_old_file() {
    let path = "../home/.espanso/match/base.yml";
    let old = format!("matches:\n- trigger: a\n  replace: @me\n# {}\n", "x".repeat(100_000));
    for script in crate::support::FULL_DISKS {
        for command in ["check ../home/.espanso", "espanso doctor"] {
            let sandbox = Sandbox::new(&[(path, &old)]);
            let run = sandbox.run_after(script, &format!("{command} --fix --unsafe-fixes"));
            assert!(run.status > 128 || run.stderr.contains("cannot write"), "{run:?}");
            assert!(sandbox.read(path) == old);
        }
    }
}
