//! `manifest espanso try` and `list`.

use std::path::PathBuf;

use manifest_check::Memory;
use manifest_espanso::engine::{Desktop, Engine};
use serde_json::{Value, json};

use crate::support::{Run, Sandbox};

const MATCHES: &str = r#"matches:
  - {trigger: ":mail", replace: "<$|$>"}
  - {trigger: ":mail2", replace: work}
  - {trigger: ":hi", form: "Hi [[who]]", label: Greeting}
  - {trigger: ":q", replace: one}
  - {trigger: ":q", replace: "{{two}}"}
  - {trigger: ":bad", replace: "{{gone}}"}
  - {trigger: ":year", replace: "{{y}}", vars: [{name: y, type: date, params: {format: "%Y"}}]}
  - {trigger: ":run", replace: "{{r}}", vars: [{name: r, type: shell, params: {cmd: "echo > ran"}}]}
"#;

fn sandbox() -> Sandbox {
    Sandbox::new(&[("espanso/match/base.yml", MATCHES)])
}

#[test]
fn the_model_does_what_espanso_was_recorded_doing() {
    let recordings =
        std::fs::read_to_string(xtask::root().join("fixtures/keystrokes.jsonl")).unwrap();
    for line in recordings.split('\n').filter(|line| !line.is_empty()) {
        let recording: Value = serde_json::from_str(line).unwrap();
        let files = recording["files"].as_object().unwrap().iter();
        let files =
            files.map(|(name, text)| (PathBuf::from("espanso").join(name), text.as_str().unwrap()));
        let engine = Engine::open(&Memory::from_iter(files), "espanso");
        let typed = engine.type_keys(recording["typed"].as_str().unwrap(), &Desktop::default());
        let outcome = match (typed.failure, typed.chooser) {
            (Some(failure), _) => json!({"error": failure.kind}),
            (_, Some(lines)) => {
                json!({"chooser": Vec::from_iter(lines.into_iter().map(|it| it.text))})
            }
            _ => json!({"text": typed.text}),
        };
        assert_eq!(outcome, recording["expect"], "{}", recording["name"]);
    }
}

#[test]
fn people_see_the_screen_what_fired_and_what_did_not() {
    insta::assert_snapshot!(sandbox().run("espanso try --in espanso :hi,:mail2").shown(), @r"
    exit 0
    The screen shows:
      | Hi «field: who»,<2>
    The cursor is before `>`.

    fired: `:hi`
      --> espanso/match/base.yml:4
    fired: `:mail`
      --> espanso/match/base.yml:2
    did not fire: `:mail2`: the shorter trigger `:mail` (line 2 of `match/base.yml`) fired first
      --> espanso/match/base.yml:3
    note: Espanso would ask you, so «field: who» stands in; `--set who=TEXT` gives it a value
    ");
}

#[test]
fn the_json_has_the_keys_of_the_contract() {
    let sandbox = sandbox();
    let answer =
        |keys: &str| sandbox.run(&format!("espanso try --in espanso --format json {keys}"));
    insta::assert_snapshot!(answer(":mail2").json(), @r#"{"text":"<2>","cursor":2,"expansions":[{"trigger":":mail","path":"espanso/match/base.yml","line":2}],"chooser":null,"error":null,"misses":[{"trigger":":mail2","path":"espanso/match/base.yml","line":3,"reason":"the shorter trigger `:mail` (line 2 of `match/base.yml`) fired first","kind":"hidden"}],"config":null,"notes":[]}"#);
    assert_eq!(answer(":q:mail").json()["chooser"], json!(["one", "{{two}}"]));
    insta::assert_snapshot!(answer(":bad").json()["error"], @r#"{"kind":"undefined-variable","message":"`:bad` fails: there is no variable `gone`","path":"espanso/match/base.yml","line":7}"#);
    assert_eq!(
        [":mail2", ":q", ":mail:bad", "nothing"].map(|keys| answer(keys).status),
        [0, 0, 1, 1]
    );
    assert_eq!(answer(":hi --set who=A=b").json()["text"], "Hi A=b");
    assert!(answer(":year").json()["text"].as_str().unwrap().parse::<u32>().unwrap() > 2000);
    assert!(answer(":run").json()["text"] == "«shell: r»" && !sandbox.path("ran").exists());
}

#[test]
fn it_takes_the_doctors_folder_a_package_or_a_file() {
    let sandbox = Sandbox::new(&[
        ("../home/.espanso/match/base.yml", MATCHES),
        ("demo/package.yml", MATCHES),
        ("mine.yml", "imports: [_more.yml]"),
        ("_more.yml", MATCHES),
    ]);
    for place in ["", "--in demo", "--in mine.yml"] {
        let mut command = sandbox.command(&format!("espanso try :mail --format json {place}"));
        let run = Run::of(command.env("USERPROFILE", sandbox.path("../home")));
        assert_eq!(run.json()["text"], "<>", "{run:?}");
    }
}

#[test]
fn bad_usage_gets_a_clear_error() {
    let sandbox = sandbox();
    for (run, words) in [
        (Run::of(sandbox.command("espanso try --in espanso").arg("")), "no keys to type"),
        (sandbox.run("espanso try x --in gone"), "cannot read `gone`"),
        (sandbox.run("espanso list"), "found no Espanso folder"),
        (sandbox.run("espanso try x --in espanso --set who"), "NAME=VALUE"),
        (sandbox.run("espanso try x --in espanso --set =Ann"), "the name must be"),
    ] {
        assert!(run.status == 2 && run.stderr.contains(words), "{run:?}");
    }
}

#[test]
fn the_list_finds_snippets_and_marks_them() {
    let sandbox = sandbox();
    insta::assert_snapshot!(sandbox.run("espanso list --in espanso").shown(), @r"
    exit 0
    espanso/match/base.yml:2: `:mail` -> <$|$>
    espanso/match/base.yml:3: `:mail2` -> work
        cannot work: `:mail2` is hidden: `:mail` fires first
    espanso/match/base.yml:4: `:hi` (Greeting) -> Hi [[who]]
    espanso/match/base.yml:5: `:q` -> one
        shares `:q` with espanso/match/base.yml:6
    espanso/match/base.yml:6: `:q` -> {{two}}
        cannot work: it fails when it is typed: there is no variable `two`
        shares `:q` with espanso/match/base.yml:5
    espanso/match/base.yml:7: `:bad` -> {{gone}}
        cannot work: it fails when it is typed: there is no variable `gone`
    espanso/match/base.yml:8: `:year` -> {{y}}
    espanso/match/base.yml:9: `:run` -> {{r}}
    Found 8 snippets; 3 cannot work.
    ");
    insta::assert_snapshot!(sandbox.run("espanso list --in espanso --format json greeting").json(), @r#"{"matches":[{"triggers":[":hi"],"regex":null,"label":"Greeting","text":"Hi [[who]]","path":"espanso/match/base.yml","line":4,"config":null,"problems":[],"shared":[]}],"notes":[]}"#);
    assert_eq!(sandbox.run("espanso list --in espanso nowhere").status, 1);
}
