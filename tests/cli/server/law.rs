//! Over all cases, the server's findings are those of `check`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use manifest_core::Source;
use serde_json::{Value, json};
use xtask::editor::{self, Editor};

use super::catch_up;
use crate::cases::for_each_case;
use crate::support::{BINARY, Run, contents};

/// A finding's code, severity and words, and its URI and range if it has a place in a text.
fn identity(code: &Value, severity: &str, words: &str, place: Option<(&str, &Value)>) -> String {
    let start = json!({"line": 0, "character": 0});
    let place = place.filter(|(_, range)| range["end"] != start);
    format!("{code} {severity} {words:?} {place:?}")
}

fn of_check(found: &Value) -> String {
    let path = Path::new(found["path"].as_str().unwrap());
    let source = std::fs::read(path).ok().map(|bytes| Source::decode(path, bytes));
    let position = |line: &str, column: &str| {
        let (line, source) = (found[line].as_u64()? as usize - 1, source.as_ref()?);
        let before =
            source.slice(source.line(line)?).chars().take(found[column].as_u64()? as usize - 1);
        Some(json!({"line": line, "character": before.map(char::len_utf16).sum::<usize>()}))
    };
    let ends = position("line", "column").zip(position("end_line", "end_column"));
    let (uri, range) =
        (editor::uri(path), ends.map(|(start, end)| json!({"start": start, "end": end})));
    let words = format!(
        "{}\nhint: {}",
        found["message"].as_str().unwrap(),
        found["hint"].as_str().unwrap()
    );
    identity(
        &found["code"],
        found["severity"].as_str().unwrap(),
        &words,
        range.as_ref().map(|it| (&*uri, it)),
    )
}

fn of_server(uri: &str, found: &Value) -> String {
    let severity = ["error", "warning", "note"][found["severity"].as_u64().unwrap() as usize - 1];
    identity(
        &found["code"],
        severity,
        found["message"].as_str().unwrap(),
        Some((uri, &found["range"])),
    )
}

#[test]
fn opening_every_file_gives_the_findings_of_naming_every_file() {
    for_each_case(|_, folder| {
        let mut editor = Editor::start(Command::new(BINARY).arg("server")).unwrap();
        editor.initialize(json!({})).unwrap();
        let files = contents(folder);
        for (path, bytes) in &files {
            editor.open(&editor::uri(path), Source::decode(path, bytes.clone()).text()).unwrap();
        }
        catch_up(&mut editor);
        let shown = editor
            .diagnostics
            .iter()
            .flat_map(|(uri, all)| all.iter().map(|it| of_server(uri, it)));
        let shown = BTreeSet::from_iter(shown);

        let check = |flags: &[&str], paths: &[&PathBuf]| {
            let mut command = Command::new(BINARY);
            command.current_dir(folder).args(["check", "--format", "json"]).args(flags);
            let report = Run::of(command.args(paths)).json();
            BTreeSet::from_iter(report["diagnostics"].as_array().unwrap().iter().map(of_check))
        };
        let paths = Vec::from_iter(files.iter().map(|(path, _)| path));
        let sure = check(&["--skip-unknown"], &paths);
        // A file may be clearly ours though no walk takes it, and a cycle is told from each start.
        let alone = paths.chunks(1).filter(|_| shown != sure).flat_map(|path| check(&[], path));
        let named = BTreeSet::from_iter(alone);
        let lacking = sure.difference(&shown).map(|it| format!("the server lacks {it}"));
        let extra = shown.difference(&sure).filter(|it| !named.contains(*it));
        lacking.chain(extra.map(|it| format!("only the server has {it}"))).collect()
    });
}
