//! Over all cases, and after any edits, the server's findings are those of `check`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use manifest_check::output::{Output, Spelling};
use manifest_check::{Checker, Disk, Reading, Settings};
use manifest_core::Source;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use xtask::editor::{self, Editor};

use super::catch_up;
use crate::cases::for_each_case;
use crate::support::{Sandbox, contents};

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

/// A server on a thread of this process. It ends when the editor is dropped.
fn start_server() -> Editor {
    let [(requests, input), (output, answers)] = [(); 2].map(|()| std::io::pipe().unwrap());
    let thread = std::thread::Builder::new().stack_size(8 << 20);
    thread.spawn(|| manifest_lsp::serve(requests, answers, Default::default())).unwrap();
    let mut editor = Editor::connect(input, output);
    editor.initialize(json!({})).unwrap();
    editor
}

fn shown_by(editor: &mut Editor) -> BTreeSet<String> {
    catch_up(editor);
    editor
        .diagnostics
        .iter()
        .flat_map(|(uri, all)| all.iter().map(|it| of_server(uri, it)))
        .collect()
}

/// What a new checker finds, working in `folder`.
fn found_by_check(folder: &Path, paths: &[&PathBuf], reading: Reading) -> BTreeSet<String> {
    let disk = Disk::default();
    let checker = Checker::new(&disk, Settings::load(&disk, folder, None).unwrap());
    let report = checker.check(&checker.find(paths, reading));
    let json = json!(Output::new(&report, &Spelling::new(&[folder], folder)).to_json());
    json["diagnostics"].as_array().unwrap().iter().map(of_check).collect()
}

#[test]
fn opening_every_file_gives_the_findings_of_naming_every_file() {
    for_each_case(|_, folder| {
        let (mut editor, files) = (start_server(), contents(folder));
        for (path, bytes) in &files {
            editor.open(&editor::uri(path), Source::decode(path, bytes.clone()).text()).unwrap();
        }
        let (shown, paths) = (shown_by(&mut editor), Vec::from_iter(files.iter().map(|it| &it.0)));
        let sure = found_by_check(folder, &paths, Reading::Strict);
        if shown == sure {
            return Vec::new();
        }
        // A file may be clearly ours though no walk takes it, and a cycle is told from each start.
        let alone = paths.chunks(1).flat_map(|path| found_by_check(folder, path, Reading::Named));
        let named = BTreeSet::from_iter(alone);
        let lacking = sure.difference(&shown).map(|it| format!("the server lacks {it}"));
        let extra = shown.difference(&sure).filter(|it| !named.contains(*it));
        lacking.chain(extra.map(|it| format!("only the server has {it}"))).collect()
    });
}

/// The first two are open in the editor, and the others change on disk.
const EDITED: [&str; 5] = [
    "match/base.yml",
    "match/work.yml",
    "match/_more.yml",
    "match/packages/p/package.yml",
    "config/app.yml",
];

/// Several have the same length, so that only their content tells them apart.
const TEXTS: [&str; 9] = [
    "matches: [{trigger: ':ab', replace: '{{x}}'}]",
    "matches: [{trigger: ':cd', replace: '{{y}}'}]",
    "matches: [{trigger: ':a', replace: A}]",
    "global_vars: [{name: x, type: date}]",
    "global_vars: [{name: y, type: echo}]",
    "imports: [_more.yml]\nmatches: [{trigger: ':cde', replace: '{{x}}'}]",
    "matches:\n- trigger: ':open\n  replace: B",
    "filter_class: a\nextra_includes: [../match/_more.yml]",
    "filter_class: a\nextra_excludes: [../match/work.yml]",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// An edit without a text deletes its file, or empties it if it is open.
    #[test]
    fn after_any_edits_the_server_agrees_with_a_fresh_check(
        edits in prop::collection::vec((0..EDITED.len(), prop::option::weighted(0.8, 0..TEXTS.len())), 1..16),
    ) {
        let sandbox = Sandbox::new(&[("espanso/config/default.yml", "")]);
        let (mut editor, root) = (start_server(), sandbox.path("espanso"));
        let mut open = BTreeMap::new();
        for name in &EDITED[..2] {
            sandbox.write(&format!("espanso/{name}"), "");
            editor.open(&editor::uri(&root.join(name)), "").unwrap();
            open.insert(*name, 0);
        }
        for (file, text) in edits {
            let (name, text) = (EDITED[file], text.map(|index| TEXTS[index]));
            let uri = editor::uri(&root.join(name));
            sandbox.write(&format!("espanso/{name}"), text.unwrap_or_default());
            if let Some(version) = open.get_mut(name) {
                *version += 1;
                editor.change(&uri, *version, json!({"text": text.unwrap_or_default()})).unwrap();
            } else {
                if text.is_none() {
                    std::fs::remove_file(root.join(name)).unwrap();
                }
                let changes = json!({"changes": [{"uri": uri, "type": 2}]});
                editor.notify("workspace/didChangeWatchedFiles", changes).unwrap();
            }
            prop_assert_eq!(shown_by(&mut editor), found_by_check(&root, &[&root], Reading::Named));
        }
    }
}
