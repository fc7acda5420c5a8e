//! A user's own Espanso folder, where the cases in `fixtures/` do not reach: links, `doctor`, `show`.

use crate::support::{Run, Sandbox};

const SOUND: &str = "matches:\n  - trigger: \":hi\"\n    replace: Hello\n";
const SLIPPED: &str = "matches:\n  - trigger: \":me\"\n    replace: @me\n";

fn doctor(sandbox: &Sandbox, arguments: &str, variables: &[(&str, &str)]) -> Run {
    let mut command = sandbox.command(&format!("espanso doctor --format short {arguments}"));
    command.env("USERPROFILE", sandbox.path("../home"));
    Run::of(command.envs(variables.iter().map(|(name, path)| (name, sandbox.path(path)))))
}

#[test]
fn the_doctor_takes_the_first_folder_that_exists() {
    let sandbox = Sandbox::new(&[]);
    let lost = doctor(&sandbox, "", &[]);
    assert!(
        lost.status == 2
            && lost.stderr.contains(".espanso")
            && lost.stderr.contains("`espanso path`"),
        "{lost:?}"
    );
    let mut variables =
        vec![("XDG_CONFIG_HOME", "settings"), ("APPDATA", "settings"), ("PATH", "app")];
    sandbox.write("app/espansod.exe", "");
    let last = if cfg!(target_os = "macos") {
        "../home/Library/Application Support/espanso"
    } else {
        "settings/espanso"
    };
    for folder in [last, "../home/.config/espanso", "../home/.espanso", "app/.espanso", "chosen"] {
        if folder == "chosen" {
            variables.push(("ESPANSO_CONFIG_DIR", folder));
            let gone = doctor(&sandbox, "", &variables);
            assert!(gone.status == 2 && gone.stderr.contains("Espanso does not start"), "{gone:?}");
        }
        sandbox.write(&format!("{folder}/config/default.yml"), "wrong: 1\n");
        let run = doctor(&sandbox, "", &variables);
        let place = format!("{}/config/default.yml:1:1", folder.trim_start_matches("../"));
        assert!(
            run.stdout.contains(&place)
                && run.stdout.contains("Checked your Espanso folder: 0 errors, 1 warning"),
            "{run:?}"
        );
    }
}

#[test]
fn the_doctor_needs_no_espanso_before_its_name() {
    let sandbox = Sandbox::new(&[("own/config/default.yml", ""), ("own/match/base.yml", SLIPPED)]);
    let run = |line| Run::of(sandbox.command(line).env("ESPANSO_CONFIG_DIR", sandbox.path("own")));
    assert_eq!(run("doctor").status, 1);
    assert_eq!(run("doctor").shown(), run("espanso doctor").shown());
}

#[test]
fn the_doctor_keeps_each_old_content_under_a_new_name() {
    let sandbox = Sandbox::new(&[]);
    let olds = [SLIPPED.to_owned(), SLIPPED.replace('\n', "\r\n")];
    for old in &olds {
        sandbox.write("../home/.espanso/match/base.yml", old);
        let run = doctor(&sandbox, "--fix --unsafe-fixes", &[]);
        assert!(run.status == 0 && run.stderr.contains("backups/match/base.yml."), "{run:?}");
        assert_eq!(sandbox.read("../home/.espanso/match/base.yml"), old.replace("@me", "\"@me\""));
    }
    assert_eq!(
        [1, 2]
            .map(|number| sandbox
                .read(&format!("../home/.espanso/backups/match/base.yml.{number}.bak"))),
        olds
    );
}

#[test]
fn undo_takes_back_the_last_run_but_no_later_edit() {
    let [home, work] =
        ["home", "work"].map(|name| format!("../home/.espanso/match/{name}/mail.yml"));
    let older = "../home/.espanso/backups/mail.yml.1.bak";
    let other = SLIPPED.replace(":me", ":you");
    let sandbox = Sandbox::new(&[(&home, SLIPPED), (&work, &other), (older, "older")]);
    let undo = || {
        Run::of(
            sandbox.command("espanso doctor --undo").env("USERPROFILE", sandbox.path("../home")),
        )
    };
    assert!(undo().stderr.contains("no fixes to take back"));
    assert!(
        doctor(&sandbox, "", &[]).stdout.ends_with("`manifest espanso doctor --interactive`.\n")
    );

    assert!(doctor(&sandbox, "--fix --unsafe-fixes", &[]).stdout.ends_with("--undo`.\n"));
    assert_eq!(sandbox.read("../home/.espanso/backups/match/work/mail.yml.1.bak"), other);
    // A run that changes nothing is not the last one to take back.
    doctor(&sandbox, "--fix --unsafe-fixes", &[]);
    let edited = sandbox.read(&work) + "# mine\n";
    sandbox.write(&work, &edited);

    let run = undo();
    assert!(run.status == 2 && run.stderr.contains("edited after the fix"), "{run:?}");
    assert_eq!([&*home, &work, older].map(|path| sandbox.read(path)), [SLIPPED, &edited, "older"]);
    sandbox.write(&work, edited.replace("# mine\n", ""));
    assert_eq!((undo().status, sandbox.read(&work)), (0, other));
    assert_eq!(undo().status, 2);
}

#[test]
fn a_repeat_stays_if_some_config_loads_it_without_the_first() {
    let narrow = "filter_title: Mail\nextra_excludes: [\"../match/a.yml\"]\n";
    for (config, left) in [(narrow, SOUND), ("filter_title: Mail\n", "matches:\n")] {
        let sandbox = Sandbox::new(&[
            ("espanso/config/default.yml", ""),
            ("espanso/config/mail.yml", config),
            ("espanso/match/a.yml", SOUND),
            ("espanso/match/b.yml", SOUND),
        ]);
        sandbox.run("check --fix --unsafe-fixes espanso");
        assert_eq!(sandbox.read("espanso/match/b.yml"), left);
    }
}

#[test]
fn show_gives_what_espanso_reads_and_no_guess() {
    let text = "matches:\n  - trigger: “:mail”\n  - replace: Hello\n";
    let shown = Sandbox::new(&[("base.yml", text)]).run("show base.yml").json();
    assert_eq!(shown["manifest"]["matches"][0]["cause"]["triggers"][0], "“:mail”");
    assert_eq!(shown["matches"], 2);
}

#[test]
fn the_doctor_changes_no_file_that_it_cannot_copy() {
    let sandbox = Sandbox::new(&[
        ("../home/.espanso/match/base.yml", SLIPPED),
        ("../home/.espanso/backups", ""),
    ]);
    assert_eq!(doctor(&sandbox, "--fix --unsafe-fixes", &[]).status, 2);
    assert_eq!(sandbox.read("../home/.espanso/match/base.yml"), SLIPPED);
}

#[cfg(unix)]
#[test]
fn a_link_out_of_the_folder_is_followed_only_on_request_and_stays_a_link() {
    use std::os::unix::fs::symlink;
    let uses = "matches:\n  - trigger: \":x\"\n    replace: \"{{elsewhere}}\"\n";
    let sandbox = Sandbox::new(&[
        ("espanso/match/base.yml", uses),
        ("dots/me.yml", SLIPPED),
        ("dots/more/hi.yml", SOUND),
    ]);
    for (target, link) in [
        ("../../dots/me.yml", "me.yml"),
        ("../../dots/more", "more"),
        ("gone", "dead.yml"),
        ("gone", ".#base.yml"),
        (".", "loop"),
    ] {
        symlink(target, sandbox.path("espanso/match").join(link)).unwrap();
    }
    insta::assert_snapshot!(sandbox.run("check --format short espanso").shown(), @r"
    exit 0
    espanso/match/dead.yml:1:1: warning[espanso/unread-file]: the link `dead.yml` leads nowhere, so Espanso skips it
    espanso/match/me.yml:1:1: note[espanso/unread-file]: the link `me.yml` leads out of the checked folders, and was not followed
    espanso/match/more:1:1: note[espanso/unread-file]: the link `more` leads out of the checked folders, and was not followed
    2 outside files were not verified: pass `--follow-links`, if you trust these files.
    Read 1 snippet in 1 file.
    Checked your Espanso folder: 0 errors, 1 warning, 2 notes.
    ");
    assert_eq!(sandbox.run("check --follow-links espanso/match/me.yml").status, 1);
    assert_eq!(sandbox.run("check --follow-links --fix --unsafe-fixes espanso").status, 0);
    assert!(sandbox.path("espanso/match/me.yml").is_symlink());
    assert_eq!(sandbox.read("dots/me.yml"), SLIPPED.replace("@me", "\"@me\""));
}

#[test]
fn an_import_from_outside_the_checked_tree_is_not_read() {
    let sandbox = Sandbox::new(&[
        ("espanso/match/base.yml", "imports: [../../team.yml]\n"),
        ("team.yml", SLIPPED),
    ]);
    let run = sandbox.run("check espanso");
    assert!(
        run.status == 0
            && run.stdout.contains("1 outside file was not verified")
            && !run.stdout.contains("@me"),
        "{run:?}"
    );
    assert_eq!(
        [sandbox.run("check").status, sandbox.run("check --follow-links espanso").status],
        [1, 1]
    );
}

#[test]
fn a_pattern_for_the_whole_disk_is_not_followed() {
    let sandbox = Sandbox::new(&[("espanso/config/default.yml", "includes: ['/**/*']\n")]);
    assert!(
        sandbox
            .run("check")
            .stdout
            .contains("`/**/*` in `includes` leads out of the checked folders")
    );
}

#[test]
fn an_installed_package_is_never_fixed() {
    let sandbox = Sandbox::new(&[("espanso/match/packages/moods/package.yml", SLIPPED)]);
    let run = sandbox.run("check --fix --unsafe-fixes");
    assert!(run.status == 1 && run.stdout.contains("`espanso package update moods`"), "{run:?}");
    assert_eq!(sandbox.read("espanso/match/packages/moods/package.yml"), SLIPPED);
}

#[test]
fn a_match_file_alone_may_lack_any_name_and_no_hook_takes_it() {
    let sandbox = Sandbox::new(&[(
        "mine.yml",
        &format!("{SLIPPED}  - {{trigger: x, replace: '{{{{other}}}}'}}\n"),
    )]);
    insta::assert_snapshot!(sandbox.run("check --format short mine.yml").shown(), @r"
    exit 1
    mine.yml:3:14: error[espanso/syntax]: text that starts with `@` needs quotes: `@me`
    1 variable was not verified: no file that was read defines it; `manifest espanso doctor` reads all of your files.
    Checked your Espanso file: 1 error, 0 warnings; 1 fixable with `--fix --unsafe-fixes`.
    ");
    assert_eq!(sandbox.run("check --skip-unknown mine.yml").status, 0);
}

#[test]
fn the_doctor_ends_with_its_errors_and_says_what_each_costs() {
    let broken = format!("{SLIPPED}  - {{trigger: ':x', replace: x}}\n");
    let sandbox = Sandbox::new(&[
        ("../home/.espanso/match/a.yml", &broken),
        (
            "../home/.espanso/match/b.yml",
            "matches: [{regex: '(', replace: x}, {trigger: b, replace: x, wrod: true}]",
        ),
    ]);
    let run = doctor(&sandbox, "", &[]);
    let lines =
        run.stdout.lines().map(|line| line.rsplit_once(".espanso/").map_or(line, |(_, rest)| rest));
    insta::assert_snapshot!(Vec::from_iter(lines).join("\n"), @r"
    match/b.yml:1:62: warning[espanso/unknown-key]: Espanso ignores the key `wrod`
    match/a.yml:3:14: error[espanso/syntax]: text that starts with `@` needs quotes: `@me`; Espanso skips this file and its 2 snippets
    match/b.yml:1:20: error[espanso/invalid-regex]: the regex `(` does not compile: unclosed group; this snippet never fires
    Read 4 snippets in 2 files.
    Checked your Espanso folder: 2 errors, 1 warning; 2 fixable with `--fix --unsafe-fixes`.
    To see each fix and say yes or no, run `manifest espanso doctor --interactive`.
    ");
}

#[test]
fn a_folder_of_match_files_is_the_users_own() {
    let sandbox = Sandbox::new(&[
        ("synced/a.yml", SOUND),
        ("synced/work/b.yml", SLIPPED),
        ("synced/compose.yml", "- not: ours"),
        ("synced/packages/jokes/package.yml", SOUND),
        ("nested/work/b.yml", SLIPPED),
        ("drafts/example.yml", SOUND),
        ("drafts/demo/package.yml", SOUND),
    ]);
    insta::assert_snapshot!(sandbox.run("check --format short synced").shown(), @r"
    exit 1
    synced/a.yml:2:14: warning[espanso/repeated-match]: the match for `:hi` is written twice
    synced/work/b.yml:3:14: error[espanso/syntax]: text that starts with `@` needs quotes: `@me`; Espanso skips this file and its 1 snippet
    1 YAML file was not verified: no match was seen there; to check one as Espanso's, name it with `--as espanso`.
    Read 3 snippets in 3 files.
    Checked your Espanso folder: 1 error, 1 warning; 2 fixable with `--fix --unsafe-fixes`.
    ");
    assert_eq!(sandbox.run("check nested").status, 1);
    // Beside a package that is being written, a match file does not hide that package's faults.
    assert!(sandbox.run("check drafts").stdout.contains("espanso/missing-file"));
}

#[test]
fn an_installed_package_is_never_taken_for_the_users_work() {
    for (matches, repository) in [("dots/match", "dots"), ("match", "match")] {
        let sandbox = Sandbox::new(&[
            (&format!("{matches}/base.yml"), SOUND),
            (
                &format!("{matches}/packages/jokes/package.yml"),
                "matches: [{trigger: j, replace: x}]",
            ),
            (&format!("{repository}/.git/HEAD"), ""),
            ("__MACOSX/espanso/match/._base.yml", "\0\u{5}"),
        ]);
        for arguments in
            [".", matches, &format!("--skip-unknown {matches}/packages/jokes/package.yml")]
        {
            let run = sandbox.run(&format!("check {arguments}"));
            assert!(
                run.status == 0 && run.stdout.contains("Read 2 snippets in 2 files"),
                "{arguments}: {run:?}"
            );
        }
    }
}

#[test]
fn word_true_goes_into_the_file_of_the_trigger_that_hides() {
    let long = SOUND.replace(":hi", ":high");
    let sandbox = Sandbox::new(&[("espanso/match/a.yml", &long), ("espanso/match/b.yml", SOUND)]);
    let found = &sandbox.run("check --format json").json()["diagnostics"][0];
    assert_eq!(
        [&found["path"], &found["fixes"][0]["edits"][0]["path"]],
        ["espanso/match/a.yml", "espanso/match/b.yml"]
    );
    sandbox.run("check --fix");
    assert_eq!(sandbox.read("espanso/match/b.yml"), SOUND);
    sandbox.run("check --fix --unsafe-fixes");
    let mended = SOUND.replace("replace", "word: true\n    replace");
    assert_eq!(
        ["a", "b"].map(|name| sandbox.read(&format!("espanso/match/{name}.yml"))),
        [long, mended]
    );
}

#[test]
fn show_gives_the_configs_and_what_they_load() {
    let sandbox = Sandbox::new(&[
        ("espanso/config/default.yml", "key_delay: 5\n"),
        ("espanso/config/chat.yml", "filter_class: chat\nextra_includes: [../match/_chat.yml]\n"),
        ("espanso/match/_chat.yml", SOUND),
    ]);
    insta::assert_snapshot!(sandbox.run("show espanso").json(), @r#"{"format":"espanso","path":"espanso","manifest":{"key_delay":5},"configs":{"config/chat.yml":{"filter_class":"chat","extra_includes":["../match/_chat.yml"]}},"files":["match/_chat.yml"],"matches":1,"commands":[],"installed":[]}"#);
}

#[test]
fn show_gives_each_command_with_its_triggers() {
    let matches = "global_vars: [{name: me, type: shell, params: {cmd: whoami}}]\n\
                   matches: [{triggers: [':a', ':b'], replace: '{{me}}'}, {trigger: ':c', replace: C}]";
    let sandbox = Sandbox::new(&crate::support::espanso(matches));
    insta::assert_snapshot!(sandbox.run("show demo").json()["commands"], @r#"[{"triggers":[":a",":b"],"type":"shell","variable":"me","command":"whoami","shell":null,"inputs":[],"path":"package.yml","line":1}]"#);
}
