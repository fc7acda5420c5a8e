//! What a fix changed, by file and line.

use std::path::{Path, PathBuf};
use std::time::Duration;

use manifest_core::words::{count, printable};
use manifest_core::{Encoding, Source};
use similar::{DiffTag, TextDiff};

use super::Spelling;

/// After this long a diff is still right, but no longer the shortest.
pub(super) const PATIENCE: Duration = Duration::from_secs(2);

/// A list shows this many changes, and counts the rest for this many files.
const MOST_CHANGES: usize = 20;
const MOST_FILES: usize = 10;

/// The most lines that are shown of either side of one change, and the most characters of each.
const MOST_LINES: usize = 8;
const MOST_CHARACTERS: usize = 120;

/// How one file has changed.
#[derive(Clone, Debug)]
pub struct ChangedFile {
    path: PathBuf,
    /// What no line can show: that it is new, or is stored in another way.
    remark: Option<String>,
    changes: Vec<ChangedLines>,
}

/// Some lines in a row, and those in their place.
#[derive(Clone, Debug)]
struct ChangedLines {
    /// Where the new ones start, counted from 1.
    line: usize,
    old: Vec<String>,
    new: Vec<String>,
}

impl ChangedFile {
    /// Compares the file at `path` as it was, if it existed, with its `new` content.
    pub fn new(path: &Path, old: Option<&Source>, new: &[u8]) -> Self {
        let new = Source::decode(path, new.to_vec());
        let before = Vec::from_iter(old.map_or("", Source::text).lines());
        let after = Vec::from_iter(new.text().lines());
        let mut changes = Vec::new();
        for step in TextDiff::configure().timeout(PATIENCE).diff_slices(&before, &after).ops() {
            let (tag, gone, come) = step.as_tag_tuple();
            if tag != DiffTag::Equal {
                let owned = |lines: &[&str]| lines.iter().map(|line| (*line).to_owned()).collect();
                let line = come.start + 1;
                changes.push(ChangedLines {
                    line,
                    old: owned(&before[gone]),
                    new: owned(&after[come]),
                });
            }
        }
        let remark = match old.map(Source::encoding) {
            None => Some("created".to_owned()),
            Some(Encoding::Legacy) if new.encoding() != Encoding::Legacy => {
                Some("converted to UTF-8".to_owned())
            }
            Some(was) if was != new.encoding() => {
                Some(format!("converted from {was} to {}", new.encoding()))
            }
            Some(_) if changes.is_empty() => Some("changed its line ends".to_owned()),
            Some(_) => None,
        };
        Self { path: path.to_owned(), remark, changes }
    }
}

/// The changes of `files` as lines for people. A long list ends with counts.
pub fn list(files: &[ChangedFile], spelling: &Spelling) -> Vec<String> {
    let (mut lines, mut room, mut folded) = (Vec::new(), MOST_CHANGES, Vec::new());
    for file in files {
        let path = printable(&spelling.spell(&file.path));
        let mut left = file.changes.len() + usize::from(file.remark.is_some());
        if let Some(remark) = &file.remark
            && room > 0
        {
            lines.push(format!("  {path}: {remark}"));
            (room, left) = (room - 1, left - 1);
        }
        for change in file.changes.iter().take(room) {
            lines.push(format!("  {path}:{}", change.line));
            lines.extend(change.shown());
            (room, left) = (room - 1, left - 1);
        }
        if left > 0 {
            folded.push((path, left));
        }
    }
    for (path, left) in folded.iter().take(MOST_FILES) {
        lines.push(format!("  … and {} in {path}", count(*left, "more change")));
    }
    if let Some(rest @ [_, ..]) = folded.get(MOST_FILES..) {
        let changes = rest.iter().map(|(_, left)| left).sum();
        lines.push(format!(
            "  … and {} in {}",
            count(changes, "change"),
            count(rest.len(), "more file")
        ));
    }
    lines
}

impl ChangedLines {
    fn shown(&self) -> Vec<String> {
        // In a long line, show the part that differs.
        let same = match (&self.old[..], &self.new[..]) {
            ([old], [new]) => old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count(),
            _ => 0,
        };
        let skipped = if same < MOST_CHARACTERS - 20 { 0 } else { same - MOST_CHARACTERS / 2 };
        let mut shown = Vec::new();
        for (sign, lines) in [('-', &self.old), ('+', &self.new)] {
            for line in lines.iter().take(MOST_LINES) {
                let part: String = line.chars().skip(skipped).take(MOST_CHARACTERS).collect();
                let start = if skipped > 0 { "…" } else { "" };
                let end = if line.chars().count() > skipped + MOST_CHARACTERS { "…" } else { "" };
                shown.push(format!("    {sign} {start}{}{end}", printable(&part)));
            }
            if let more @ 1.. = lines.len().saturating_sub(MOST_LINES) {
                shown.push(format!("    {sign} … and {}", count(more, "more line")));
            }
        }
        shown
    }
}
