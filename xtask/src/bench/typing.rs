//! The language server, from a keystroke to its diagnostics.

use std::fmt;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use serde_json::json;
use xtask::editor::{self, Editor};

pub(super) const KEYSTROKES: usize = 1000;

/// By this many, the allocator has all that it will need.
pub(super) const SETTLED_AFTER: usize = 100;

pub(super) struct Typing {
    /// Each keystroke's time, shortest first.
    seconds: Vec<f64>,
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
        let (mut seconds, mut settled) = (Vec::new(), None);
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
            seconds.push((editor.last_arrival - start).as_secs_f64());
            if version == SETTLED_AFTER {
                settled = resident_megabytes(editor.process_id());
            }
        }
        seconds.sort_by(f64::total_cmp);
        Ok(Self { seconds, megabytes: settled.zip(resident_megabytes(editor.process_id())) })
    }
}

impl fmt::Display for Typing {
    /// Three cells of a table.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [median, high] = [50, 95].map(|percent| self.seconds[KEYSTROKES * percent / 100] * 1e3);
        write!(f, "{median:.1} ms | {high:.1} ms | ")?;
        match self.megabytes {
            Some((settled, last)) => write!(f, "{settled:.0} MB, {last:.0} MB"),
            None => f.write_str("unknown"),
        }
    }
}

/// Only Linux tells this through a file.
fn resident_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}
