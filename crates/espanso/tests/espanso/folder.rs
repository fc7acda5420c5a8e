//! A user's own folder, on files in memory.

use std::path::Path;

use manifest_core::files::Memory;
use manifest_core::testing;
use manifest_espanso::{Espanso, Machine};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn check(files: &[(&str, &str)]) -> String {
    let files: Memory =
        files.iter().map(|(path, text)| (format!("espanso/{path}"), *text)).collect();
    testing::show(&manifest_core::check(&Espanso::default(), &files, Path::new("")))
        .replace("espanso/m", "m")
        .replace("espanso/c", "c")
}

#[test]
fn each_system_has_its_own_last_places() {
    let last = |system| {
        let mut machine = Machine::default();
        (machine.system, machine.home, machine.settings) =
            (system, Some("me".into()), Some("settings".into()));
        machine.espanso_folders().split_off(2)
    };
    assert_eq!(
        last("macos"),
        ["me/Library/Preferences/espanso", "me/Library/Application Support/espanso"].map(Path::new)
    );
    assert_eq!([last("linux"), last("windows")], [[Path::new("settings/espanso")]; 2]);
}

#[test]
fn a_config_says_what_the_user_will_notice() {
    insta::assert_snapshot!(check(&[
        ("config/default.yml", "key_delay: 20ms\nsearch_trigger: false\nfast_inject: true\npaste_shortcut: ctrl + v\n"),
        ("config/paint.yml", "filter_exec: 'C:\\Paint (x86)\\paint.exe'\n"),
    ]), @r"
    config/default.yml:1:12: error[espanso/wrong-type]: `key_delay` must be a whole number, 0 or more, not `20ms`; Espanso does not start
      fix: write only digits, with no quotes and no unit
    config/default.yml:2:17: warning[espanso/invalid-option]: `search_trigger` is not off: Espanso takes `false` as the trigger
      hint: write `off`
    config/default.yml:3:1: warning[espanso/unknown-key]: `fast_inject` is an option of Espanso 0.x, and now does nothing
      hint: write `disable_x11_fast_inject`, with the opposite value
    config/default.yml:4:17: warning[espanso/invalid-option]: Espanso cannot read the `paste_shortcut` `ctrl + v`, and pastes in the usual way
      hint: write `CTRL+V`
    config/paint.yml:1:17: error[espanso/invalid-regex]: in `filter_exec`, the regex `C:\Paint (x86)\paint.exe` does not compile: Unicode property not found; Espanso skips this file
      hint: a filter is a regular expression: in single quotes, write `\\` for each `\` of a path
    ");
}

#[test]
fn a_path_in_a_filter_is_mended_into_a_pattern_that_matches_it() {
    let file = ("espanso/config/paint.yml", r"filter_exec: 'C:\Paint (x86)\paint.exe'");
    let fixed =
        testing::fixed_unsafely(&Espanso::default(), &[file, ("espanso/config/default.yml", "")]);
    assert_eq!(fixed, r"filter_exec: 'C:\\Paint \(x86\)\\paint.exe'");
}

#[test]
fn clashes_with_an_installed_package_are_reported_once_in_the_users_file() {
    let theirs = "global_vars: [{name: a, type: date}, {name: b, type: date}]\nmatches:\n- {trigger: ':sun1', replace: A}\n- {trigger: ':sun2', replace: B}\n- {trigger: ':x', replace: X}\n";
    let own = "global_vars: [{name: a, type: date}, {name: b, type: clipboard}]\nmatches:\n- {trigger: ':sun', replace: S}\n- {trigger: ':x', replace: X}\n- {trigger: ':xy', replace: Y}\n";
    let shown = check(&[("match/base.yml", own), ("match/packages/moods/package.yml", theirs)]);
    insta::assert_snapshot!(shown.lines().step_by(2).collect::<Vec<_>>().join("\n"), @r"
    match/base.yml:1:45: warning[espanso/duplicate-global]: the global variable `b` is defined twice
    match/base.yml:3:13: warning[espanso/hidden-trigger]: `:sun` fires first, and so hides `:sun1` of the installed `moods`, and 1 more installed trigger
    match/base.yml:4:13: warning[espanso/repeated-match]: the match for `:x` is written twice
    match/base.yml:5:13: warning[espanso/hidden-trigger]: `:xy` can never be typed: `:x` fires first
    ");
}

#[test]
fn the_search_trigger_hides_like_any_other() {
    let shown = check(&[
        ("config/default.yml", "search_trigger: ':s'"),
        ("match/base.yml", "matches: [{trigger: ':sun', replace: S}]"),
    ]);
    assert!(
        shown.ends_with(
            "`:sun` can never be typed: `:s` fires first\n  hint: change one of the two\n"
        ),
        "{shown}"
    );
}

#[test]
fn a_name_that_one_pool_defines_is_missing_only_in_the_others() {
    let uses = ("match/base.yml", "matches: [{trigger: a, replace: '{{room}}'}]");
    let config = ("config/chat.yml", "filter_class: chat\nextra_includes: ['..\\match\\_c*.yml']");
    let defines = ("match/private__chat.yml", "global_vars: [{name: room, type: date}]");
    let shown = check(&[uses, config, defines]);
    assert!(shown.contains("the default config loads no variable `room`"), "{shown}");
    assert!(check(&[uses]).contains("there is no variable `room`"));
}

#[test]
fn a_pattern_that_searches_too_much_is_stopped() {
    let names: Vec<_> = (0..21_000).map(|number| format!("photos/{number}")).collect();
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), "")).collect();
    files.push(("config/default.yml", "includes: ['../**/*']"));
    assert!(check(&files).contains("`../**/*` in `includes` searches more than 20000 files"));
}

#[test]
fn a_variable_that_one_pool_evaluates_is_not_dormant_in_another() {
    let shown = check(&[
        ("config/chat.yml", "filter_class: chat\nextra_includes: [../match/_chat.yml]"),
        ("match/base.yml", "global_vars: [{name: room, type: echo}]"),
        ("match/_chat.yml", "matches: [{trigger: a, replace: '{{room}}'}]"),
    ]);
    let findings = Vec::from_iter(shown.lines().step_by(2));
    assert!(
        matches!(findings[..], [only] if only.contains("error[espanso/invalid-params]")),
        "{shown}"
    );
}

fn matches() -> impl Strategy<Value = String> {
    let one = ("[:aAbİi ]{1,6}", "(word|left_word|propagate_case|paragraph)", "[XY]");
    let one = one.prop_map(|(trigger, option, text)| {
        format!("- {{trigger: '{trigger}', {option}: true, replace: {text}}}\n")
    });
    prop::collection::vec(one, 1..8).prop_map(|all| format!("matches:\n{}", all.concat()))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// With a trigger this long, every installed trigger is compared with the user's.
    #[test]
    fn leaving_out_the_installed_triggers_that_cannot_clash_changes_nothing(own in matches(), installed in matches()) {
        let files = [("match/base.yml", &*own), ("match/packages/p/package.yml", &*installed)];
        let long = format!("matches:\n- trigger: '{}'\n  replace: Z\n", "z".repeat(66_000));
        prop_assert_eq!(check(&files), check(&[files[0], files[1], ("match/long.yml", &long)]));
        // So many triggers are searched for in another way than a few.
        let many = String::from_iter((100..300).map(|it| format!("- {{trigger: z{it}z, replace: Z}}\n")));
        prop_assert_eq!(check(&files), check(&[files[0], files[1], ("match/many.yml", &format!("matches:\n{many}"))]));
    }
}

#[test]
fn a_file_counts_once_towards_the_limit() {
    let names = Vec::from_iter((0..10_001).map(|number| format!("match/{number}.png")));
    let mut files = Vec::from_iter(names.iter().map(|name| (name.as_str(), "")));
    files.extend([("config/default.yml", "backend: Auto"), ("match/base.yml", "matches: []")]);
    assert_eq!(check(&files), "");
}
