//! What a running server has used so far. Only Linux tells this through a file.

use xtask::editor::Editor;

fn read(editor: &Editor, name: &str) -> Option<String> {
    std::fs::read_to_string(format!("/proc/{}/{name}", editor.process_id()?)).ok()
}

pub(super) fn resident_megabytes(editor: &Editor) -> Option<f64> {
    let status = read(editor, "status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

/// The time on all processors together, in steps of 10 ms.
pub(super) fn processor_seconds(editor: &Editor) -> Option<f64> {
    let stat = read(editor, "stat")?;
    // The user's and the system's time are the 12th and 13th fields after the program's name.
    let fields = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    fields.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}
