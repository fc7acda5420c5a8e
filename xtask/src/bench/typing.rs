//! The language server, from a keystroke to its diagnostics.

use std::fmt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde_json::json;
use xtask::editor::{self, Editor};

use super::process::resident_megabytes;

pub(super) const KEYSTROKES: usize = 1000;

/// By this many, the allocator has all that it will need.
pub(super) const SETTLED_AFTER: usize = 100;

/// After each run of keystrokes come some runs of `check`, so that a change in load falls on both.
const KEYSTROKES_IN_A_ROW: usize = 100;
const CHECKS_IN_A_ROW: usize = 10;

#[derive(Default)]
struct Times(Vec<Duration>);

pub(super) struct Typing {
    keystrokes: Times,
    /// Runs of `manifest check` on the same file.
    checks: Times,
    /// The resident size once settled and at the end, where the system tells it.
    megabytes: Option<(f64, f64)>,
}

impl Typing {
    /// Types a letter into the first text to insert of the second half of `file`, and deletes it, in turn.
    pub(super) fn measure(binary: &Path, file: &Path) -> Result<Self> {
        let (text, uri) =
            (std::fs::read_to_string(file)?, editor::uri(&std::path::absolute(file)?));
        let mut lines = text.lines().enumerate().skip(text.lines().count() / 2);
        let in_string = |(line, text): (usize, &str)| {
            const KEY: &str = "replace: ";
            let (before, _) = text.split_once(KEY).filter(|(_, value)| value.len() > 2)?;
            Some((line, before.encode_utf16().count() + KEY.len() + 1))
        };
        let (line, column) = lines.find_map(in_string).context("it has no text to type into")?;
        let at = |column| json!({"line": line, "character": column});

        let mut editor = Editor::start(Command::new(binary).arg("server"))?;
        editor.initialize(json!({}))?;
        editor.open(&uri, &text)?;
        editor.wait_for(|it| it["params"]["version"] == 0)?;
        let (mut keystrokes, mut checks, mut settled) = (Times::default(), Times::default(), None);
        for version in 1..=KEYSTROKES {
            let (end, letter) = if version % 2 == 1 { (column, "x") } else { (column + 1, "") };
            let start = Instant::now();
            editor.change(
                &uri,
                version,
                json!({"range": {"start": at(column), "end": at(end)}, "text": letter}),
            )?;
            editor.wait_for(|it| it["params"]["version"] == version)?;
            // Parsing the message is this client's work, and not the server's.
            keystrokes.0.push(editor.last_arrival - start);
            if version % KEYSTROKES_IN_A_ROW == 0 {
                for _ in 0..CHECKS_IN_A_ROW {
                    checks.0.push(time_check(binary, file)?);
                }
            }
            if version == SETTLED_AFTER {
                settled = resident_megabytes(&editor);
            }
        }
        let megabytes = settled.zip(resident_megabytes(&editor));
        Ok(Self { keystrokes, checks, megabytes })
    }
}

fn time_check(binary: &Path, file: &Path) -> Result<Duration> {
    let start = Instant::now();
    Command::new(binary)
        .arg("check")
        .arg(file)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()?;
    Ok(start.elapsed())
}

impl fmt::Display for Times {
    /// The median and the 95th percentile.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sorted = self.0.clone();
        sorted.sort();
        let [median, high] =
            [50, 95].map(|percent| sorted[sorted.len() * percent / 100].as_secs_f64() * 1e3);
        write!(f, "{median:.1} ms, {high:.1} ms")
    }
}

impl fmt::Display for Typing {
    /// Three cells of a table.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} | {} | ", self.keystrokes, self.checks)?;
        match self.megabytes {
            Some((settled, last)) => write!(f, "{settled:.0} MB, {last:.0} MB"),
            None => f.write_str("unknown"),
        }
    }
}
