//! The rules about what happens when a match is typed, where the cases in `fixtures/` do not reach.

use std::path::Path;

use manifest_core::files::Memory;
use manifest_core::{Report, testing};
use manifest_espanso::{Espanso, parse_matches};

fn of_match(keys: &str) -> Report {
    parse_matches(&format!("matches:\n- {}\n", keys.replace('\n', "\n  "))).report
}

fn hints(report: &Report) -> String {
    String::from_iter(report.diagnostics().iter().filter_map(|found| found.hint.as_deref()))
}

fn of_folder(files: &[(&str, &str)]) -> Report {
    let files: Memory =
        files.iter().map(|(path, text)| (format!("espanso/{path}"), *text)).collect();
    manifest_core::check(&Espanso::default(), &files, Path::new(""))
}

#[test]
fn all_that_one_trigger_hides_are_one_finding_and_each_can_be_silenced() {
    let longer = String::from_iter(
        (1..=7).map(|number| format!("- {{trigger: ':a{number}', replace: x}}\n")),
    );
    let text = format!("matches:\n- {{trigger: ':a', replace: x}}\n{longer}");
    let messages = |text: &str| {
        Vec::from_iter(parse_matches(text).report.diagnostics().iter().map(|it| it.message.clone()))
    };
    assert_eq!(
        messages(&text),
        ["`:a1` can never be typed: `:a` fires first; the same goes for `:a2`, `:a3` and 4 more"]
    );
    let allowed = text
        .replace("a2', replace: x}", "a2', replace: x} # manifest: allow(espanso/hidden-trigger)");
    assert!(messages(&allowed)[0].ends_with("for `:a3`, `:a4` and 3 more"));
}

#[test]
fn word_true_is_written_in_the_style_of_the_match() {
    let long = "- {trigger: ':ab', replace: y}\n";
    for (before, after) in [
        (
            "- trigger: ':a'\n  replace: |\n    x\n",
            "- trigger: ':a'\n  word: true\n  replace: |\n    x\n",
        ),
        (
            "- replace: x\r\n  trigger: ':a'\r\n",
            "- replace: x\r\n  word: true\n  trigger: ':a'\r\n",
        ),
        ("- {trigger: ':a', \"replace\": x}\n", "- {trigger: ':a', word: true, \"replace\": x}\n"),
        (
            "- &m {trigger: ':a',\n  replace: x}\n",
            "- &m {trigger: ':a',\n  word: true, replace: x}\n",
        ),
        (
            "- {trigger: ':a', word: false, replace: x}\n",
            "- {trigger: ':a', word: false, replace: x}\n",
        ),
    ] {
        let text = format!("matches:\n{before}{long}");
        let fixed =
            testing::fixed_unsafely(&Espanso::default(), &[("espanso/match/base.yml", &text)]);
        assert_eq!(fixed, format!("matches:\n{after}{long}"));
    }
}

#[test]
fn case_is_folded_as_espanso_folds_it() {
    let is_hidden = |short: &str, long: &str| {
        let text = format!(
            "matches: [{{trigger: {short}, propagate_case: true, replace: x}}, {{trigger: {long}, replace: y}}]"
        );
        !parse_matches(&text).report.diagnostics().is_empty()
    };
    assert_eq!(
        [is_hidden("ς", "Σa"), is_hidden("i", "İa"), is_hidden("i", "ıa")],
        [true, false, false]
    );
}

#[test]
fn a_regex_is_called_hidden_only_if_all_that_it_finds_are() {
    let count = |first: &str| {
        of_folder(&[(
            "match/base.yml",
            &format!(r"matches: [{{{first}, replace: x}}, {{regex: ':w\dpx', replace: y}}]"),
        )])
        .diagnostics()
        .len()
    };
    assert_eq!(
        [r"regex: ':w\d'", "trigger: ':w'", "trigger: ':w1'", "regex: 'px'"].map(count),
        [1, 1, 0, 0]
    );
}

#[test]
fn an_anchor_is_stray_only_where_nothing_can_be_found() {
    let is_stray = |regex: &str| {
        testing::show(&of_match(&format!("regex: '{regex}'\nreplace: x"))).contains("stray-anchor")
    };
    for regex in [r"$\d;", r":sha$(?P<h>\w)", r"(a$)+b", r"x^2", r"x(^2)"] {
        assert!(is_stray(regex), "{regex}");
    }
    for regex in [r"^ab$", r"\$\d;", r"(^|\s)ab", r"a($|,)b?c", r"a?^b", r"(?m)a$\nb", "[$^]a"] {
        assert!(!is_stray(regex), "{regex}");
    }
    let quoted = of_match("regex: \"$a\"\nreplace: x");
    assert_eq!(hints(&quoted), r"for the character itself, write `\\$`");
}

#[test]
fn a_regex_of_the_users_hides_an_installed_trigger() {
    let report = of_folder(&[
        ("match/base.yml", r"matches: [{regex: '\d\d', replace: x}]"),
        ("match/packages/emoji/package.yml", "matches: [{trigger: ':100:', replace: x}]"),
    ]);
    assert!(report.diagnostics()[0].message.ends_with("hides `:100:` of the installed `emoji`"));
}

#[test]
fn a_line_break_is_suspected_only_in_prose() {
    let is_reported =
        |text: &str| !of_match(&format!("trigger: x\nreplace: {text}")).diagnostics().is_empty();
    for prose in [r"Thanks,\nAnn", r"'Hello\n\nthere'", r"Done. \nnext", r"'Dear Ann:\nhello'"] {
        assert!(is_reported(prose), "{prose}");
    }
    for other in [
        r"C:\new",
        r"..\notes",
        r"End.\newline",
        r"'\alpha,\nu'",
        r#"print("a,\nb")"#,
        r"echo one,\ntwo",
        r#""Type this:\\n""#,
        r"\n",
        "|-\n  Hello,\\nAnn",
    ] {
        assert!(!is_reported(other), "{other}");
    }
}

#[test]
fn each_hint_fits_its_fault() {
    let variable =
        |keys: &str| format!("trigger: x\nreplace: '{{{{o}}}}'\nvars: [{{name: o, {keys}}}]");
    for (keys, hint) in [
        (variable("type: date, params: {format: 'dd/mm/yyyy'}"), "`%d/%m/%Y`"),
        (variable("type: date, params: {format: 'YYYY-MM-DD HH:mm'}"), "`%Y-%m-%d %H:%M`"),
        (variable("type: date, params: {locale: de}"), "`de-DE`"),
        (variable("type: shell, params: {cmd: 'echo %ESPANSO_A%', shell: bash}"), "`$ESPANSO_A`"),
        (variable("type: shell, params: {cmd: 'echo $ESPANSO_A', shell: pwsh}"), "`$env:ESPANSO_A`"),
        (variable("type: script, params: {args: ['{{x}}']}"), "give `o` `inject_vars: false`"),
        ("trigger: x\nreplace: '{{who}}'\nvars: [{name: form1, type: form, params: {layout: '[[who]]'}}]".into(), "`{{form1.who}}`"),
        ("trigger: x\nform: '[[ -z $x ]]'".into(), "if it is meant as text"),
        (r"regex: ':a\\((?P<n>.)\)'".to_owned() + "\nreplace: x", "a backslash too many"),
        (r"regex: ':a(?P\d)'".to_owned() + "\nreplace: x", "give the group a name"),
        ("regex: ':a(.)'\nreplace: '{{n}}'".into(), "`(?P<n>`"),
    ] {
        let given = hints(&of_match(&keys));
        assert!(given.contains(hint), "{keys}: {given}");
    }
    let text = "matches: [{trigger: ':sig', replace: Ann}, {trigger: x, replace: '{{sig}}'}]";
    assert!(
        hints(&parse_matches(text).report).contains("type: match, params: {trigger: \":sig\"}")
    );
}

#[test]
fn what_works_is_not_reported() {
    for keys in [
        "trigger: x\nreplace: '{{a}}'\nvars: [{name: gone, type: global}, {name: a, type: clipboard}]",
        "regex: ':n(?P<s>-?)!'\nreplace: '{{s}}'",
        "regex: ':n(?P<d>.)!'\nreplace: '{{a}}'\nvars: [{name: a, type: date, params: {offset: '{{d}}', locale: en}}]",
        "trigger: x\nreplace: '{{a}}'\nvars: [{name: a, type: shell, params: {cmd: 'cmd /c echo %ESPANSO_A%'}}]",
        "triggers: []\nregex: ':a.'\nreplace: x",
        "trigger: '123'\nreplace: ''\npropagate_case: true",
    ] {
        assert_eq!(testing::show(&of_match(keys)), "", "{keys}");
    }
}

#[test]
fn a_name_is_missed_only_under_a_config_that_surely_applies() {
    let messages = |filter: &str| {
        let report = of_folder(&[
            ("config/own.yml", &format!("{filter}\nextra_includes: [../match/_names.yml]")),
            ("match/_names.yml", "global_vars: [{name: me, type: clipboard}]"),
            ("match/base.yml", "matches: [{trigger: x, replace: '{{me}}'}]"),
        ]);
        String::from_iter(report.diagnostics().iter().map(|found| &*found.message))
    };
    assert!(messages("filter_exec: chat").starts_with("the default config loads no variable `me`"));
    assert_eq!(messages("filter_os: linux"), "");
}
