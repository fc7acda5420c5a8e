//! A user's folder with many packages installed: each kind of work against one clean check.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use xtask::editor::{self, Editor};

use super::measure::{Cost, Meter};
use super::process::{processor_seconds, resident_megabytes};
use super::trees;
use super::typing::{KEYSTROKES, SETTLED_AFTER};

const OWN_FILE: &str = "match/base.yml";
const QUICK_FIXES: usize = 200;

/// Twenty matches. With `word` as `True` or `"true"`, the first two each have a fault with a safe fix.
fn own_matches(first: &str, second: &str) -> String {
    let mut text = "matches:\n".to_owned();
    for (number, word) in [first, second].into_iter().chain(["true"; 18]).enumerate() {
        text += &format!(
            "  - trigger: \";own{number};\"\n    replace: Text {number}\n    word: {word}\n"
        );
    }
    text
}

/// Prints a table for a folder that has the packages of `hub` installed.
pub(super) fn run(binary: &Path, meter: &Meter, hub: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let [clean, faulty] = ["clean", "faulty"].map(|name| scratch.path().join(name).join("espanso"));
    let faulty_text = own_matches("True", "\"true\"");
    for (root, text) in [(&clean, &own_matches("true", "true")), (&faulty, &faulty_text)] {
        trees::espanso_installed(hub, &root.join("match/packages"))?;
        trees::write(&root.join("config/default.yml"), "toggle_key: ALT\n")?;
        trees::write(&root.join(OWN_FILE), text)?;
    }
    let check: [&OsStr; 2] = [binary.as_ref(), "check".as_ref()];
    let typing = ["espanso", "try", "Hi ;own7; and :smile", "--in"].map(OsStr::new);
    let [clean, with_faults, diff, typed] = meter.measure([
        &[check[0], check[1], clean.as_ref()],
        &[check[0], check[1], faulty.as_ref()],
        &[check[0], check[1], "--diff".as_ref(), "--quiet".as_ref(), faulty.as_ref()],
        &[&check[..1], &typing, &[clean.as_ref()]].concat(),
    ])?;

    println!("\n| One small file beside those packages | Processor time | Against a clean check |");
    println!("| --- | --- | --- |");
    let row = |name: &str, seconds: f64| {
        println!("| {name} | {:.1} ms | {:.2} |", seconds * 1e3, seconds / clean.processor_seconds);
    };
    row("A clean check", clean.processor_seconds);
    row("A check with two faults", with_faults.processor_seconds);
    row("`--diff`", diff.processor_seconds);
    row("`espanso try`", typed.processor_seconds);
    if cfg!(target_os = "linux") {
        in_an_editor(binary, &faulty.join(OWN_FILE), &faulty_text, clean, &row)?;
    }
    Ok(())
}

fn in_an_editor(
    binary: &Path,
    file: &Path,
    text: &str,
    check: Cost,
    row: &dyn Fn(&str, f64),
) -> Result<()> {
    let (uri, mut editor) = (editor::uri(file), Editor::start(Command::new(binary).arg("server"))?);
    let seconds = |editor: &Editor| processor_seconds(editor).context("no processor time");
    let megabytes = |editor: &Editor| resident_megabytes(editor).context("no resident size");
    editor.initialize(json!({}))?;
    editor.open(&uri, text)?;
    editor.wait_for(|it| it["params"]["version"] == 0)?;

    let (start, mut settled) = (seconds(&editor)?, 0.0);
    for version in 1..=KEYSTROKES {
        // Each text is new, and changes a trigger, which costs most.
        editor.change(
            &uri,
            version,
            json!({"text": text.replace("own19", &format!("new{version}"))}),
        )?;
        editor.wait_for(|it| it["params"]["version"] == version)?;
        if version == SETTLED_AFTER {
            settled = megabytes(&editor)?;
        }
    }
    let (typed, last) = (seconds(&editor)?, megabytes(&editor)?);
    row("A keystroke", (typed - start) / KEYSTROKES as f64);

    // On a warning, the editor is offered its fix, an `allow` comment, and all safe fixes at once.
    let at = json!({"line": 3, "character": 10});
    let request = json!({"textDocument": {"uri": uri}, "range": {"start": at, "end": at}});
    for _ in 0..QUICK_FIXES {
        let answer = editor.request("textDocument/codeAction", request.clone())?;
        ensure!(answer["result"].as_array().is_some_and(|it| it.len() == 3), "it offers {answer}");
    }
    row("A request for quick fixes", (seconds(&editor)? - typed) / QUICK_FIXES as f64);
    println!(
        "\nThe server holds {settled:.0} MB after {SETTLED_AFTER} keystrokes and {last:.0} MB after \
         {KEYSTROKES}, which is {:.2} times the {:.0} MB of a check.",
        last / check.megabytes,
        check.megabytes
    );
    Ok(())
}
