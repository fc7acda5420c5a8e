//! The model, where the recordings in `fixtures/keystrokes.jsonl` do not reach.

use std::time::{Duration, UNIX_EPOCH};

use manifest_core::files::Memory;
use manifest_espanso::engine::{Clock, Desktop, Engine, FailureKind, MissKind, Transcript};

fn folder(files: &[(&str, &str)]) -> Engine {
    let files: Memory =
        files.iter().map(|(path, text)| (format!("espanso/{path}"), *text)).collect();
    Engine::open(&files, "espanso")
}

/// Tuesday, 5 March 2024, at 13:00 in a zone that is one hour ahead.
fn desktop(values: &[(&str, &str)]) -> Desktop {
    let mut desktop = Desktop::default();
    desktop.clock = Some(Clock::new(UNIX_EPOCH + Duration::from_secs(1_709_640_000), |_| 3600));
    desktop.values =
        values.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    desktop
}

fn typed(matches: &str, keys: &str) -> Transcript {
    Engine::from_text(&format!("matches: [{matches}]")).type_keys(keys, &desktop(&[]))
}

/// Types a match whose text is the variable `v`.
fn variable(keys: &str, values: &[(&str, &str)]) -> Transcript {
    let text =
        format!("matches: [{{trigger: x, replace: '{{{{v}}}}', vars: [{{name: v, {keys}}}]}}]");
    Engine::from_text(&text).type_keys("x", &desktop(values))
}

#[test]
fn a_date_is_real() {
    let date = |params: &str| variable(&format!("type: date, params: {{{params}}}"), &[]);
    assert_eq!(date("").text, "Tue, 5 Mar 2024 13:00:00 +0100");
    assert_eq!(date("format: '%A %x', locale: de-DE, offset: -86400").text, "Montag 04.03.2024");
    assert_eq!(date("format: '%A', locale: de_DE, offset: 86400.0").text, "Tuesday");
    assert_eq!(date("format: DD/MM/YYYY").text, "DD/MM/YYYY");
    for unknown in ["tz: Asia/Tokyo", "offset: 2d"] {
        assert_eq!((&*date(unknown).text, date(unknown).caveats.len()), ("«date: v»", 1));
    }
    for crashing in ["format: '%x', locale: th-TH", "offset: 86400000000000"] {
        assert_eq!(date(crashing).failure.unwrap().kind, FailureKind::Crash);
    }
}

#[test]
fn what_only_the_machine_knows_is_a_placeholder_unless_it_is_given() {
    for (keys, kind) in [
        ("type: shell, params: {cmd: exit 1}", "shell"),
        ("type: script, params: {args: [gone]}", "script"),
        ("type: clipboard", "clipboard"),
        ("type: choice, params: {values: [a, b]}", "choice"),
    ] {
        let (open, given) = (variable(keys, &[]), variable(keys, &[("v", "no"), ("v", "yes")]));
        assert_eq!((open.text, open.caveats.len()), (format!("«{kind}: v»"), 1));
        assert_eq!((&*given.text, given.caveats.len()), ("yes", 0));
    }
    let labelled = "type: choice, params: {values: [{label: One, id: '1'}]}";
    assert_eq!(variable(labelled, &[("v", "One")]).text, "1");
    let random = variable("type: random, params: {choices: [a, b]}", &[("w", "unused")]);
    assert_eq!((&*random.text, random.caveats.len()), ("a", 2));
}

#[test]
fn a_placeholder_in_a_parameter_is_not_judged() {
    let vars = "[{name: f, type: clipboard}, {name: d, type: date, params: {format: '%{{f}}'}}]";
    assert_eq!(
        typed(&format!("{{trigger: x, replace: '{{{{d}}}}', vars: {vars}}}"), "x").text,
        "«date: d»"
    );
}

#[test]
fn a_form_gives_its_fields() {
    let engine =
        Engine::from_text(r"matches: [{trigger: x, form: '[[a]], [[b]] \{ {{c1::[[c]]}}'}]");
    assert_eq!(
        engine.type_keys("x", &desktop(&[("a", "Ann")])).text,
        "Ann, «field: b» {  {{c1::}}"
    );
}

#[test]
fn each_later_cursor_hint_costs_three_presses() {
    let link = typed("{trigger: x, replace: '[$|$]($|$)'}", "see: x");
    assert_eq!((&*link.text, link.cursor), ("see: []()", 3));
    assert_eq!(typed("{trigger: x, replace: \"a$|$e\\u0301\"}", "x").cursor, 1);
}

#[test]
fn backspace_and_escape_act_on_the_matchers() {
    let text = |matches, keys: &str| {
        typed(matches, &keys.replace('<', "\u{8}").replace('^', "\u{1B}")).text
    };
    let greeting = "{trigger: ':hi', replace: Hello}";
    assert_eq!(text(greeting, ":hxxxx<<<<i"), "Hello");
    assert_eq!(text(greeting, ":hxxxxx<<<<<i"), ":hi");
    assert_eq!(text(greeting, ":h^i"), ":hi");
    assert_eq!(text("{trigger: teh, replace: the, word: true}", "a teh <"), "a  teh ");
}

#[test]
fn a_regex_that_completes_a_word_trigger_has_that_erased() {
    let matches = "{regex: ab, replace: XYZ}, {trigger: b, right_word: true, replace: never}";
    assert_eq!(typed(matches, "ab").text, "XY");
}

#[test]
fn a_text_without_end_stops_at_once() {
    let including = |own: usize, inner: usize, text: &str| {
        format!(
            "{{trigger: ':{own};', replace: '{text}', vars: [{{name: v, type: match, params: {{trigger: ':{inner};'}}}}]}}, "
        )
    };
    let chain = |length: usize, text| {
        String::from_iter((0..length).map(|own| including(own, own + 1, text)))
            + &format!("{{trigger: ':{length};', replace: x}}")
    };
    for (matches, words) in [
        (including(0, 0, "{{v}}"), "includes itself"),
        (chain(60, "{{v}}{{v}}"), "grows past 4 MiB"),
        (chain(1000, "{{v}}"), "more than 128"),
    ] {
        let failure = typed(&matches, ":0;").failure.unwrap();
        assert!(
            failure.kind == FailureKind::Crash && failure.message.contains(words),
            "{failure:?}"
        );
    }
}

#[test]
fn the_window_chooses_the_config() {
    let engine = folder(&[
        (
            "config/mail.yml",
            "filter_exec: mail\nfilter_title: Draft\nextra_includes: [../match/_a.yml]",
        ),
        ("config/game.yml", "filter_class: game\nenable: false"),
        ("config/wrong.yml", "filter_exec: mail\nenable: maybe"),
        ("match/_a.yml", "matches: [{trigger: a, replace: A}]"),
        ("match/b.yml", "matches: [{trigger: b, replace: B}]"),
    ]);
    let text = |app: &str, title: Option<&str>| {
        let mut desktop = Desktop::default();
        (desktop.app, desktop.title) = (Some(app.to_owned()), title.map(str::to_owned));
        engine.type_keys("ab", &desktop).text
    };
    assert_eq!(
        [text("mail.exe", Some("A Draft")), text("mail.exe", None), text("game", None)],
        ["AB", "aB", "ab"]
    );
}

#[test]
fn espanso_does_not_start_on_a_filter_or_on_regexes_that_its_library_refuses() {
    let large = r"{regex: '\w{1,30}!', replace: x}";
    for file in [
        ("config/default.yml", r"filter_exec: 'a\/b'"),
        ("match/base.yml", &format!("matches: [{large}, {large}, {large}]")),
    ] {
        let failure = folder(&[file]).type_keys("x", &Desktop::default()).failure;
        assert_eq!(failure.unwrap().kind, FailureKind::DoesNotStart);
    }
}

#[test]
fn each_close_trigger_says_why_it_did_not_fire() {
    let engine = folder(&[
        ("config/mail.yml", "filter_exec: mail\nextra_includes: [../match/_mail.yml]"),
        ("match/_mail.yml", "matches: [{trigger: ':todo', replace: x}]"),
        ("match/_off.yml", "matches: [{trigger: ':off', replace: x}]"),
        ("match/notes.yml.txt", "matches: [{trigger: ':note', replace: x}]"),
        ("match/slip.yml", "imports: [_inner.yml]\nmatches:\n- trigger: ':slip'\n  replace: 'It's'"),
        ("match/_inner.yml", "matches: [{trigger: ':inner', replace: x}]"),
        ("match/wreck.yml", "]] ][ {{ @\n  trigger: ':wreck'\n%% [[ ' \""),
        ("match/quote.yml", "matches:\n- trigger: :dq\n  replace: \"\n- trigger: :lost\n  replace: \"\n"),
        (
            "match/base.yml",
            "matches: [{trigger: ':mail', replace: x}, {trigger: ':mail2', replace: y}, {trigger: teh, word: true, replace: x},
             {trigger: ':sig', replace: x}, {trigger: '“:curly”', replace: x}, {trigger: \":ze\\u200Bro\", replace: x},
             {trigger: ':empty'}, {regex: ':half\\/', replace: x}, {trigger: ':todos', replace: x}, {trigger: a, word: true, replace: x}]",
        ),
    ]);
    for (keys, trigger, kind) in [
        (":slip", ":slip", MissKind::BrokenFile),
        (":wreck", ":wreck", MissKind::BrokenFile),
        (":off", ":off", MissKind::NotIncluded),
        (":note", ":note", MissKind::NotIncluded),
        (":inner", ":inner", MissKind::NotIncluded),
        (":todo", ":todo", MissKind::OtherProgram),
        (":empty", ":empty", MissKind::BrokenMatch),
        (":lost", ":lost", MissKind::BrokenMatch),
        (":half/", r":half\/", MissKind::BrokenMatch),
        (":mail2", ":mail2", MissKind::Hidden),
        ("teh", "teh", MissKind::Separator),
        ("xteh ", "teh", MissKind::Separator),
        (":Sig", ":sig", MissKind::Case),
        (":curly", "“:curly”", MissKind::Lookalike),
        (":zero", ":ze\u{200B}ro", MissKind::Lookalike),
        ("see :sgi", ":sig", MissKind::Typo),
    ] {
        let misses = engine.type_keys(keys, &Desktop::default()).misses;
        assert_eq!(
            misses.first().map(|it| (&*it.trigger, it.kind)),
            Some((trigger, kind)),
            "{keys}"
        );
    }
    let stolen = engine.type_keys(":todos", &Desktop::default()).misses;
    assert!(
        stolen.iter().any(|it| it.trigger == ":todos" && it.reason.contains("another program"))
    );
    // Who gets what they typed, or types a plain word, has missed nothing.
    for keys in [":mail", "banana"] {
        assert_eq!(engine.type_keys(keys, &Desktop::default()).misses.len(), 0, "{keys}");
    }
}

#[test]
fn the_list_marks_what_cannot_work_and_what_shares_a_trigger() {
    let engine = Engine::from_text(
        "matches: [{trigger: ':a', replace: One}, {trigger: ':a', replace: two, label: Second one},
         {trigger: ':ab', replace: x}, {trigger: ':b', replace: '{{lost}}'}, {regex: ':c(?P<n>.)', replace: '{{n}}'}, {replace: x}]",
    );
    let marks = |words: &[&str]| {
        Vec::from_iter(engine.list(words).iter().map(|it| (it.problems.len(), it.shared.len())))
    };
    assert_eq!(marks(&[]), [(0, 1), (0, 1), (1, 0), (1, 0), (0, 0), (1, 0)]);
    assert_eq!(
        [marks(&["ONE"]).len(), marks(&["one", "two"]).len(), marks(&["three"]).len()],
        [2, 1, 0]
    );
}

#[test]
fn typing_goes_on_past_a_chooser_that_has_a_pick() {
    let engine = Engine::from_text("matches: [{trigger: a, replace: b}, {trigger: a, replace: c}]");
    let mut desktop = Desktop::default();
    desktop.picks = vec![1];
    let typed = engine.type_keys("a a!", &desktop);
    assert_eq!((&*typed.text, &*typed.untyped), ("c a", "!"));
    assert_eq!(typed.chooser.map(|lines| lines.len()), Some(2));
}

#[test]
fn a_caller_that_shows_the_questions_gets_each_default_and_no_advice() {
    let fields = "{b: {type: list, values: \"x\\ny\", default: y}, c: {multiline: true}}";
    let engine = Engine::from_text(&format!(
        "matches: [{{trigger: a, form: '[[b]] [[c]]', form_fields: {fields}}}]"
    ));
    let mut desktop = Desktop::default();
    desktop.shows_questions = true;
    let typed = engine.type_keys("a", &desktop);
    assert_eq!((&*typed.text, typed.caveats.len()), ("y «field: c»", 0));
    let [list, text] = &typed.questions[..] else { panic!("{:?}", typed.questions) };
    assert_eq!(
        (&*list.label, list.options.join(" "), text.is_multiline),
        ("b", "x y".into(), true)
    );
}
