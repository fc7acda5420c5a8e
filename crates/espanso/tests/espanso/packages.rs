//! Whole packages, where the cases in `fixtures/` do not reach.

use manifest_core::testing;
use manifest_espanso::Espanso;

const MANIFEST: &str =
    "name: demo\ntitle: Demo\ndescription: Snippets\nversion: 0.1.0\nauthor: Example Author\n";
const FLAT: &str = "demo";
const HUB: &str = "packages/demo/0.1.0";

/// Runs `test` on a valid package in `folder`, with `files` added or replaced.
fn with_package<T>(
    folder: &str,
    files: &[(&str, &str)],
    test: fn(&dyn manifest_core::Format, &[(&str, &str)]) -> T,
) -> T {
    let valid = [
        ("_manifest.yml", MANIFEST),
        ("README.md", "Demo"),
        ("package.yml", "matches: [{trigger: x, replace: y}]"),
    ];
    let kept = valid.iter().filter(|(name, _)| files.iter().all(|(own, _)| own != name));
    let all: Vec<_> =
        files.iter().chain(kept).map(|(name, text)| (format!("{folder}/{name}"), *text)).collect();
    test(
        &Espanso::default(),
        &all.iter().map(|(path, text)| (path.as_str(), *text)).collect::<Vec<_>>(),
    )
}

fn check(folder: &str, files: &[(&str, &str)]) -> String {
    with_package(folder, files, testing::check).replace(&format!("{folder}/"), "")
}

fn matches(text: &str) -> String {
    check(FLAT, &[("package.yml", text)])
}

fn fixed(text: &str) -> String {
    with_package(HUB, &[("package.yml", text)], testing::fixed_unsafely)
}

#[test]
fn what_only_the_hubs_ci_refuses_is_an_error_only_there() {
    let text = "matches:\n- {trigger: a, replace: =}\n- trigger:\tb\n  replace: 2023-02-29\n- {trigger: c?, replace: !t x}\n- {trigger: &t d, replace: &t y}\n";
    insta::assert_snapshot!(check(HUB, &[("package.yml", text)]), @"
    package.yml:2:25: error[espanso/hub-yaml]: the hub's CI cannot read an unquoted `=`
      fix: put it in quotes
    package.yml:3:11: error[espanso/hub-yaml]: the hub's CI cannot read a tab here
      fix: write a space
    package.yml:4:12: error[espanso/hub-yaml]: the hub's CI cannot read `2023-02-29`, which looks like a date but is none
      fix: put it in quotes
    package.yml:5:13: error[espanso/hub-yaml]: the hub's CI cannot read the unquoted `c?` inside brackets
      fix: put it in quotes
    package.yml:5:26: error[espanso/hub-yaml]: the hub's CI cannot read the tag `!t`
      hint: if it is part of the text, put the text in quotes; Espanso drops it
    package.yml:6:28: error[espanso/hub-yaml]: the hub's CI cannot read a second anchor `&t`
      hint: give it a name of its own
    ");
    assert_eq!(matches(text).matches("warning[espanso/unportable-yaml]").count(), 6);
    let deeper = check(HUB, &[("more/deeper.yml", text)]);
    assert!(deeper.lines().count() == 2 && deeper.contains("drops the tag `!t`"), "{deeper}");
}

#[test]
fn the_hub_also_parses_a_file_that_never_loads() {
    insta::assert_snapshot!(check(HUB, &[("_draft.yml", "a: [:b]\nmatches: 7\n")]), @"
    _draft.yml: warning[espanso/unloaded-file]: Espanso never loads `_draft.yml`
      hint: list it under `imports`, or give it a name that does not start with `_`
    _draft.yml:1:5: error[espanso/hub-yaml]: Espanso 2.4.0 and the hub's CI cannot read the unquoted `:b` inside brackets
      fix: put it in quotes
    ");
}

#[test]
fn what_only_older_releases_refuse_is_a_warning_everywhere() {
    let text = "matches:\n- trigger: \"a\\/b\"\n  replace: '{{v}}'\n  vars:\n  - name: v\n    type: clipboard\n    params:\n";
    insta::assert_snapshot!(check(HUB, &[("package.yml", text), ("empty.yml", "---\n")]), @r"
    empty.yml:1:1: warning[espanso/unportable-yaml]: Espanso before 2.4 cannot read a file that holds only `---`
      hint: remove the marker, or add `matches: []`
    package.yml:2:14: warning[espanso/unportable-yaml]: Espanso before 2.4 cannot read the escape `\/`
      fix: write `/` alone
    package.yml:7:5: warning[espanso/unportable-yaml]: Espanso before 2.4 cannot read an empty `params`
      hint: remove the key, or indent what belongs to it
    ");
}

#[test]
fn what_strict_parsers_refuse_is_still_read() {
    let glued = (0..1500).map(|number| format!("- trigger: \":{number}:\"#c\n  replace: b\n"));
    assert_eq!(matches(&format!("matches:\n{}", glued.collect::<String>())), "");
    assert_eq!(matches("matches:\n- trigger: a\n  replace:\n  |\n   b\n"), "");
    assert_eq!(matches("matches:\n- trigger: \"a\"#c\n  replace: b\n"), "");
    insta::assert_snapshot!(matches("matches:\n- triggers: [>a, -, '>ab']\n  replace: x\n- {trigger: '>abc', replace: y}\n"), @r"
    package.yml:2:14: warning[espanso/unportable-yaml]: Espanso 2.4.0 and the hub's CI cannot read the unquoted `>a` inside brackets
      fix: put it in quotes
    package.yml:2:21: warning[espanso/hidden-trigger]: `>ab` can never be typed: `>a` fires first; the same goes for `>abc`
      hint: change one of the two, or add `word: true` to `>a`
    ");
}

#[test]
fn a_stray_character_is_one_error_and_the_rest_is_checked() {
    insta::assert_snapshot!(matches("matches:\n- trigger: a\n  replace: 'b'\n\t\n- trigger: c\n"), @"
    package.yml:4:1: error[espanso/syntax]: a tab cannot start a line in YAML, even one that says nothing
      hint: remove the tab
    package.yml:5:3: error[espanso/no-effect]: the match `c` has nothing to insert, so Espanso drops it
      hint: add `replace`, `markdown`, `html`, `form` or `image_path`
    ");
    insta::assert_snapshot!(matches("matches:\n- trigger: a\n  replace: \"\u{1b}\"\n"), @r#"
    package.yml:3:13: error[espanso/syntax]: a string cannot hold a raw tab or control character
      hint: write the character as an escape: `replace: "\u001b"`
    "#);
}

#[test]
fn valid_yaml_that_cannot_be_followed_is_not_passed_in_silence() {
    insta::assert_snapshot!(matches("matches:\n- trigger: a\n  replace: !!!t b\n"), @"
    package.yml:3:12: warning[espanso/unchecked-file]: this file was not checked: while parsing a tag, did not find expected tag URI
      hint: Espanso reads it; write this in plainer YAML to have it checked
    ");
}

#[test]
fn a_run_of_control_characters_is_one_slip() {
    let shown = matches(&format!("matches:\n{}- {{trigger: a, replace: b}}\n", "\0".repeat(500)));
    assert!(shown.contains("control character") && shown.lines().count() == 2, "{shown}");
}

#[test]
fn aliases_and_nesting_are_limited() {
    let mut bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n".to_owned();
    for level in 1..10 {
        bomb += &format!("a{level}: &a{level} [{}]\n", format!("*a{}, ", level - 1).repeat(10));
    }
    let deep =
        ["a: ".to_owned() + &"[".repeat(100_000), "- ".repeat(100_000), "a: &a [*a]".to_owned()];
    for text in deep.iter().chain([&bomb]) {
        let shown = matches(text);
        assert!(shown.contains("error[manifest/limit]") && shown.lines().count() == 2, "{shown}");
    }
}

#[test]
fn a_large_file_is_judged_like_a_small_one() {
    let long = "x".repeat(1000);
    let one = |number| format!("- trigger: a{number};\n  replace: *text\n  label: {long}\n");
    let start = format!("anchors: [&text b]\nmatches:\n{}", String::from_iter((0..1100).map(one)));
    assert_eq!(matches(&start), "");
    // Only Espanso's parser refuses a dot in the name of an anchor.
    let shown = matches(&format!("{start}- trigger: &a.b c\n  replace: d\n"));
    assert!(shown.contains(":3303:") && shown.contains("[espanso/syntax]"), "{shown}");
}

#[test]
fn a_fault_that_may_hide_a_definition_stops_the_search_for_undefined_names() {
    let uses = "matches:\n- {trigger: a, form: '{{team}}'}\n";
    for other in ["global_vars: {name: team}", "global_vars: *gone", "imports: [_gone.yml]"] {
        let shown = check(FLAT, &[("package.yml", uses), ("other.yml", other)]);
        assert!(!shown.contains("package.yml"), "{shown}");
    }
}

#[test]
fn a_global_is_judged_in_each_match_that_changes_its_meaning() {
    let text = "global_vars:\n- {name: g, type: echo, params: {echo: '{{own}}'}}\nmatches:\n\
                - {trigger: a, replace: '{{g}}', vars: [{name: own, type: clipboard}]}\n\
                - {trigger: b, replace: '{{g}}'}\n\
                - {trigger: c, replace: '{{own}}', vars: [{name: own, type: echo, params: {echo: '{{g}}'}}]}\n\
                - {regex: 'd(?P<own>.)', replace: '{{g}}'}\n";
    insta::assert_snapshot!(matches(text), @r"
    package.yml:2:41: error[espanso/variable-cycle]: these variables wait for each other: `own` → `g` → `own`
      hint: remove one reference; a match's variables also wait for those above them
    package.yml:2:41: warning[espanso/undefined-variable]: there is no variable `own`
      hint: define it under `vars` or `global_vars`; for literal braces, write `\{\{` in single quotes
    ");
}

#[test]
fn a_local_that_reads_the_global_it_hides_is_a_cycle() {
    let text = "global_vars: [{name: v, type: clipboard}]\nmatches:\n\
                - {trigger: a, replace: '{{v}}', vars: [{name: v, type: echo, params: {echo: '{{v}}'}}]}\n\
                - {trigger: b, replace: '{{v}}', vars: [{name: v, type: global}]}\n\
                - {trigger: c, replace: '{{w}}', vars: [{name: w, type: global}]}\n";
    insta::assert_snapshot!(matches(text), @r"
    package.yml:3:79: error[espanso/variable-cycle]: the variable `v` reads itself
      hint: remove the reference; or rename the variable, if it hides a global one
    package.yml:5:26: warning[espanso/undefined-variable]: there is no variable `w`
      hint: define it under `vars` or `global_vars`; for literal braces, write `\{\{` in single quotes
    ");
}

#[test]
fn matches_that_include_each_other_are_one_error() {
    let one = |own, other| {
        format!(
            "- {{trigger: {own}, replace: '{{{{to_{other}}}}}', vars: [{{name: to_{other}, type: match, params: {{trigger: {other}}}}}]}}\n"
        )
    };
    insta::assert_snapshot!(matches(&format!("matches:\n{}{}", one("a", "b"), one("b", "a"))), @"
    package.yml:3:88: error[espanso/variable-cycle]: this match includes itself, without end: `to_b` → `to_a` → `to_b`
      hint: let the `match` variable name another trigger
    ");
}

#[test]
fn a_long_chain_of_globals_overflows_nothing() {
    let link = |n: usize| {
        format!("- name: g{n}\n  type: echo\n  params:\n    echo: '{{{{g{}}}}}'\n", n + 1)
    };
    let chain: String = (0..20_000).map(link).collect();
    let report = manifest_espanso::parse_matches(&format!(
        "global_vars:\n{chain}matches:\n- trigger: a\n  replace: '{{{{g0}}}}'\n"
    ))
    .report;
    assert_eq!(
        report.diagnostics().iter().map(|found| &found.message).collect::<Vec<_>>(),
        ["there is no variable `g20000`"]
    );
}

#[test]
fn date_formats_follow_strftime() {
    let is_valid = |format: &str| {
        let variable = format!("{{name: d, type: date, params: {{format: '{format}'}}}}");
        matches(&format!("matches: [{{trigger: a, replace: '{{{{d}}}}', vars: [{variable}]}}]"))
            .is_empty()
    };
    assert_eq!(["%_d %0e %-H", "%::z %.3f %9f %.f", "%% %+ %q"].map(is_valid), [true; 3]);
    assert_eq!(["%", "%-", "%-B", "%é", "%E", "%4f", "%::::z", "%#z"].map(is_valid), [false; 8]);
}

#[test]
fn fixes_keep_the_meaning_and_the_rest_of_the_file() {
    let faulty = "matches:\r\n- trigger: [a1, b1] # two\r\n  replace: {{v}}\r\n  word: \"true\"\r\n  vars: [{name: v, type: random, params: {choices: [x, 2]}}]\r\n\
                  - regex: 'c\\/(?<n>\\d)'\r\n  replace:\t=\r\n- trigger: d1\r\n  form: |\r\n    {{x}} and {{ x }}\r\n";
    let clean = "matches:\r\n- triggers: [a1, b1] # two\r\n  replace: \"{{v}}\"\r\n  word: true\r\n  vars: [{name: v, type: random, params: {choices: [x, \"2\"]}}]\r\n\
                 - regex: 'c/(?P<n>\\d)'\r\n  replace: \"=\"\r\n- trigger: d1\r\n  form: |\r\n    [[x]] and [[x]]\r\n";
    assert_eq!(fixed(faulty), clean);
}

#[test]
fn a_required_file_in_another_spelling_is_named() {
    let files = [
        ("demo/_manifest.yml", MANIFEST),
        ("demo/readme.md", "Demo"),
        ("demo/packages.yml", "matches: [{trigger: x, replace: y}]"),
    ];
    insta::assert_snapshot!(testing::check(&Espanso::default(), &files), @"
    demo/README.md: error[espanso/missing-file]: the package has no `README.md`
      hint: rename `readme.md` to `README.md`
    demo/package.yml: error[espanso/missing-file]: the package has no `package.yml`
      hint: rename `packages.yml` to `package.yml`
    ");
}

#[test]
fn installed_packages_are_no_hub() {
    assert_eq!(check("match/packages/demo", &[("_pkgsource.yml", "hub")]), "");
}

#[test]
fn the_hub_reads_yaml_1_1_types() {
    let is_text =
        |title: &str| check(HUB, &[("_manifest.yml", &MANIFEST.replace("Demo", title))]).is_empty();
    assert_eq!(
        ["No", "off", "1_000", "017", "1:30", "1.5", "0x1F", "2024-01-31"].map(is_text),
        [false; 8]
    );
    assert_eq!(["nO", "y", "1e3", "089", "1.2.3", "'7'", "2024-1-3", "3D"].map(is_text), [true; 8]);
}

#[test]
fn a_wrong_inject_vars_is_one_error() {
    let text = "matches:\n- trigger: a\n  replace: '{{v}}'\n  vars: [{name: v, type: echo, inject_vars: no, params: {echo: '{{v}}'}}]";
    let shown = matches(text);
    assert!(shown.contains("espanso/wrong-type") && shown.lines().count() == 2, "{shown}");
}

#[test]
fn a_parameter_of_the_wrong_type_is_quoted() {
    for (variable, expected) in [
        ("type: echo, params: {echo: 1e3}", "`echo` must be text, not the number `1e3`"),
        ("type: shell, params: {cmd: True}", "`cmd` must be text, not the boolean `True`"),
        ("type: script, params: {args: ls -l}", "`args` must be a list, not the text `ls -l`"),
        ("type: choice, params: {values: [a, 2]}", "must be text, not the number `2`"),
    ] {
        let shown = matches(&format!("global_vars: [{{name: v, {variable}}}]"));
        assert!(shown.contains(expected), "{shown}");
    }
}

#[test]
fn a_value_that_starts_like_a_block_needs_quotes() {
    for value in ["- milk", ">= 3", "|x|"] {
        let shown = matches(&format!("matches:\n- trigger: a\n  replace: {value}\n"));
        assert!(shown.contains(&format!("`replace: \"{value}\"`")), "{shown}");
    }
}

#[test]
fn a_package_may_be_named_unlike_its_repository() {
    let flat = check("clone", &[(".git/HEAD", "")]);
    assert!(flat.contains("note[espanso/name-mismatch]"), "{flat}");
    let files = [("clone/.git/HEAD", ""), ("clone/0.1.0/_manifest.yml", MANIFEST)];
    let versioned = testing::check(&Espanso::default(), &files);
    assert!(versioned.contains("note[espanso/name-mismatch]"), "{versioned}");
}

#[test]
fn an_import_may_not_pass_through_the_version_folder() {
    let importing =
        |folder, path: &str| check(folder, &[("a.yml", &format!("imports: [{path}/package.yml]"))]);
    assert!(importing(HUB, "../0.1.0").contains("espanso/unportable-import"));
    assert_eq!(importing(FLAT, "../demo"), "");
}

#[test]
fn the_hub_refuses_unquoted_braces_in_a_file_that_never_loads() {
    assert!(
        check(HUB, &[("_old.yml", "a: {{b}}")]).contains("_old.yml:1:5: error[espanso/hub-yaml]")
    );
}

#[test]
fn fixing_a_repeat_takes_away_only_what_is_written_twice() {
    let first = "matches:\n- triggers: [a, b]\n  replace: x\n\n";
    let after = |rest: &str| {
        with_package(FLAT, &[("package.yml", &format!("{first}{rest}"))], testing::fixed)
            .replace(first, "")
    };
    assert_eq!(after("- replace: 'x'\n  trigger: a\n\n# Next\n"), "# Next\n");
    assert_eq!(after("- {triggers: [b, a], replace: x}\n"), "");
    assert_eq!(after("- {trigger: a, replace: x, word: false}\n"), "");
    assert_eq!(after("- triggers: [a, c]\n  replace: x\n"), "- triggers: [c]\n  replace: x\n");
    assert_eq!(
        after("- triggers:\n  - c\n  - b\n  replace: x\n"),
        "- triggers:\n  - c\n  replace: x\n"
    );
    for kept in [
        "- trigger: a # for the office\n  replace: x\n",
        "- trigger: a\n  replace: x\n  search_terms: [first]\n",
        "- &own {trigger: a, replace: x}\n",
        "- trigger: a\n  replace: x\n    # This would join block text above.\n",
    ] {
        assert_eq!(after(kept), kept);
    }
}

#[test]
fn an_undefined_name_is_one_finding_but_each_use_can_be_allowed() {
    let uses = |comments: [&str; 3]| {
        let lines = comments
            .iter()
            .enumerate()
            .map(|(n, it)| format!("- {{trigger: t{n}, replace: '{{{{who}}}}'}} {it}\n"));
        matches(&format!("matches:\n{}", lines.collect::<String>()))
    };
    let allow = "# manifest: allow(espanso/undefined-variable)";
    assert!(uses([""; 3]).starts_with("package.yml:2:27: warning[espanso/undefined-variable]: there is no variable `who` (here and in 2 more places)\n"));
    assert!(uses([allow, "", allow]).starts_with(
        "package.yml:3:27: warning[espanso/undefined-variable]: there is no variable `who`\n"
    ));
    assert_eq!(uses([allow; 3]), "");
}

#[test]
fn the_path_that_a_hint_gives_is_found() {
    let script = |path: &str| {
        let text = format!(
            "global_vars: [{{name: v, type: script, params: {{args: [python, '{path}']}}}}]"
        );
        with_package(FLAT, &[("package.yml", &text), ("bin/run.py", "")], testing::check)
    };
    for wrong in ["bin/run.py", "./bin/run.py", r"%HOME%\bin\run.py", "%PACKAGES%/other/bin/run.py"]
    {
        assert!(
            script(wrong).ends_with("hint: write `%CONFIG%/match/packages/demo/bin/run.py`\n"),
            "{wrong}"
        );
    }
    assert_eq!(script("%CONFIG%/match/packages/demo/bin/run.py"), "");
}

#[test]
fn paths_that_a_command_writes_or_expands_are_not_looked_up() {
    for command in [
        "date > $CONFIG/match/packages/demo/log; cat $CONFIG/match/packages/demo/log",
        "cat ${CONFIG}/match/packages/demo/*.txt",
        "cat $CONFIG/match/packages/demo/$1",
    ] {
        assert_eq!(
            matches(&format!(
                "global_vars: [{{name: v, type: shell, params: {{cmd: '{command}'}}}}]"
            )),
            ""
        );
    }
    assert_eq!(
        matches("global_vars: [{name: v, type: script, params: {args: [sh, -c, '~/run']}}]"),
        ""
    );
}

#[test]
fn a_file_that_the_readme_names_may_lie_unloaded() {
    let shown = check(FLAT, &[("_extra.yml", ""), ("README.md", "Import `_extra.yml` for more.")]);
    assert!(shown.starts_with("_extra.yml: note[espanso/unloaded-file]"), "{shown}");
}

#[test]
fn a_field_takes_no_items_with_labels() {
    let shown = matches(
        "matches: [{trigger: a, form: '[[f]]', form_fields: {f: {type: choice, values: [{label: A, id: a}]}}}]",
    );
    assert!(shown.contains("only a variable of type `choice`"), "{shown}");
}
