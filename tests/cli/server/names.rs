//! Hover, references and rename, for Espanso's variables and triggers.

use serde_json::{Value, json};

use super::{Desk, MATCHES, edited};
use crate::support::espanso;

const BASE: &str = "espanso/match/base.yml";
const OTHER: &str = "espanso/match/other.yml";

/// `$` stands for the name of a global variable. The second match has its own `me`.
const WITH_GLOBAL: [&str; 2] = [
    "global_vars:
  - {name: '$', type: echo, params: {echo: Ann}}
matches:
  - trigger: ':me'
    replace: |
      me: {{$}},
      {{$}} {{ $ }}
  - {trigger: ':own', replace: '{{me}}', vars: [{name: me, type: clipboard}]}
",
    "matches:
  - trigger: ':hi'
    replace: \"é {{a}} {{b}}\"
    vars:
      - {name: $, type: global}
      - {name: a, type: echo, depends_on: [$], params: {echo: '{{$}}'}}
      - {name: b, type: echo, inject_vars: false, params: {echo: '{{me}}'}}
",
];

fn folder(other: &str) -> Desk {
    Desk::new(&[("espanso/config/default.yml", ""), (BASE, ""), (OTHER, other)])
}

/// The edits of each file, or the reason for a refusal.
fn rename(desk: &mut Desk, marked: &str, new: &str) -> Result<Value, String> {
    let mut params = desk.open_at(BASE, marked);
    params["newName"] = json!(new);
    let mut answer = desk.editor.request("textDocument/rename", params).unwrap();
    match answer["error"]["message"].as_str() {
        Some(reason) => Err(reason.to_owned()),
        None => Ok(answer["result"]["changes"].take()),
    }
}

fn hover(desk: &mut Desk, marked: &str) -> String {
    let place = desk.open_at(MATCHES, marked);
    desk.ask("hover", place)["contents"]["value"].as_str().unwrap().to_owned()
}

#[test]
fn a_global_variable_is_found_and_renamed_in_every_file() {
    let [base, other] = WITH_GLOBAL.map(|text| text.replace('$', "me"));
    let (mut desk, marked) = (folder(&other), base.replace("{{ me", "{{ m^e"));
    for (includes_definition, count) in [(true, 7), (false, 6)] {
        let mut params = desk.open_at(BASE, &marked);
        params["context"] = json!({"includeDeclaration": includes_definition});
        assert_eq!(desk.ask("references", params).as_array().unwrap().len(), count);
    }
    let changes = rename(&mut desk, &marked, "my_name").unwrap();
    let after = |name, text| edited(text, changes[desk.uri(name)].as_array().unwrap());
    assert_eq!(
        [after(BASE, &base), after(OTHER, &other)],
        WITH_GLOBAL.map(|it| it.replace('$', "my_name"))
    );
}

#[test]
fn a_matchs_own_name_is_renamed_there_alone() {
    let mut desk = folder("");
    let rest = "  - {trigger: b, replace: '{{n}}', vars: [{name: n, type: clipboard}]}\n";
    for own in [
        "{trigger: a, replace: '{{^$.who}}', vars: [{name: $, type: form, params: {layout: '[[who]]'}}]}",
        "{regex: ':n<n>(?P<^$>.)', replace: '{{$}}{{$}}'}",
    ] {
        let with = |name| format!("matches:\n  - {}\n{rest}", own.replace('$', name));
        let changes = rename(&mut desk, &with("n"), "new").unwrap();
        let text = edited(&with("n").replace('^', ""), changes[desk.uri(BASE)].as_array().unwrap());
        assert_eq!(text, with("new").replace('^', ""));
    }
}

#[test]
fn a_rename_that_could_break_a_snippet_is_refused() {
    let base = |more: &str| {
        format!(
            "global_vars: [{{name: m^e, type: clipboard}}]\nmatches:\n  - {{trigger: a, replace: '{{{{me}}}}{more}}}\n"
        )
    };
    let variable = |rest: &str| base(&format!("{{{{v}}}}', vars: [{{name: v, {rest}}}]"));
    for (marked, other, new, reason) in [
        (base("'"), "", "my name", "more than letters"),
        (base("'"), "", "null", "then "),
        (variable("type: clipboard"), "", "v", "is in use"),
        (base("'"), "matches: [{trigger: b, replace: '{{me}}", "you", "has an error"),
        (variable("type: shell, params: {cmd: echo $ESPANSO_ME}"), "", "you", "a command reads it"),
        (variable("type: script, params: {args: [run]}"), "", "you", "a script beside it"),
        (variable("type: shell, params: {cmd: python3 run.py}"), "", "you", "a script beside it"),
        (variable("type: shell, params: {cmd: echo $env:espanso_me}"), "", "you", "a command reads it"),
        (
            base("'"),
            "global_vars: [{name: g, type: echo, params: {echo: '{{me}}'}}]\nmatches: [{regex: 'b(?P<me>.)', replace: '{{g}}'}]",
            "you",
            "the match's own",
        ),
        (base("'"), "matches: [{trigger: b, replace: \"\\x7B{me}}\"}]", "you", "an escape"),
        (base("'") + "  - [", "", "you", "without errors"),
        (
            "matches:\n  - {trigger: a, replace: &a '{{m^e}}', vars: [{name: me, type: clipboard}]}\n  \
             - {trigger: b, replace: *a, vars: [{name: me, type: date}]}"
                .to_owned(),
            "",
            "you",
            "alias",
        ),
    ] {
        let refusal = rename(&mut folder(other), &marked, new).expect_err(reason);
        assert!(refusal.contains(reason), "{refusal}");
    }
    let mut desk = folder("");
    desk.sandbox.write(
        "espanso/match/packages/p/package.yml",
        "matches: [{trigger: p, replace: '{{me}}'}]",
    );
    assert!(rename(&mut desk, &base("'"), "you").unwrap_err().contains("installed package"));
}

#[test]
fn a_hover_shows_what_a_trigger_expands_to_or_why_it_does_not() {
    let mut desk = Desk::new(&espanso(""));
    let year = "vars: [{name: y, type: date, params: {format: '%C'}}]";
    for (matches, expected) in [
        (
            format!("{{trigger: ':^a', replace: 'In {{{{y}}}}', {year}}}"),
            "Typing `:a` gives:\n\nIn 20",
        ),
        (
            "{triggers: [b, t^eh], replace: the, word: true}".to_owned(),
            "Typing `teh ` gives:\n\nthe ",
        ),
        (
            "{trigger: a^, replace: b}, {trigger: a, replace: c}".to_owned(),
            "Typing `a` opens a chooser with `b` and `c`.",
        ),
        (
            "{trigger: a, replace: b}, {trigger: a^b, replace: c}".to_owned(),
            "`ab` does not fire: the shorter trigger `a` (line 1 of `package.yml`) fired first.",
        ),
    ] {
        assert_eq!(hover(&mut desk, &format!("matches: [{matches}]")), expected);
    }
}

#[test]
fn a_hover_shows_a_variables_definition_and_a_file_writes_no_markup_there() {
    let text = "matches:\n  - replace: '{{^v}}'\n    vars:\n      - name: v\n        type: 'a` ![b](c) `````'\n";
    let lines = "- name: v\n  type: 'a` ![b](c) `````'";
    let plain = format!("A variable of type `a` ![b](c) ``````, of this match.\n\n{lines}");
    assert_eq!(hover(&mut Desk::new(&espanso("")), text), plain);

    let markdown = json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}});
    let escaped = r"A variable of type \`a\` !\[b\](c) \`\`\`\`\`\`, of this match.";
    let shown = hover(&mut Desk::with(markdown, &espanso("")), text);
    assert_eq!(shown, format!("{escaped}\n\n``````\n{lines}\n``````"));
}

#[test]
fn a_global_variable_of_a_lone_file_is_not_renamed() {
    let mut desk = Desk::new(&[]);
    let place = desk.open_at("shared.yml", "global_vars: [{name: m^e, type: clipboard}]");
    let answer = desk.editor.request("textDocument/prepareRename", place).unwrap();
    assert!(answer["error"]["message"].as_str().unwrap().contains("other users are not known"));
}
