//! Syntax errors that come from how a file was saved or pasted, whatever its language.

use crate::Source;

/// A hint, if the syntax error at `offset` was caused by an editor, a web page or a merge.
pub fn damage_hint(source: &Source, offset: usize) -> Option<&'static str> {
    let own = source.line_at(offset);
    // A parser may notice only on the next line.
    let previous = source.line_at(own.start().saturating_sub(1));
    let lines = [own, previous].map(|line| source.slice(line));
    let starts_with = |mark| lines.iter().any(|line| line.starts_with(mark));
    let is_odd_space = |c| matches!(c, '\u{A0}' | '\u{200B}' | '\u{3000}');
    let follows_key =
        |line: &str| line.split_once(':').is_some_and(|(_, rest)| rest.starts_with(is_odd_space));
    if starts_with("\u{FEFF}") {
        Some("there is a byte-order mark (BOM) inside the text; save the file as UTF-8 without any")
    } else if starts_with("<<<<<<<") {
        Some("this marks a merge conflict; resolve it")
    } else if starts_with("```") {
        Some("remove the Markdown code fence around the text")
    } else if lines[0].contains(is_odd_space) || follows_key(lines[1]) {
        Some(
            "there is a no-break or invisible space on this line or the one before; write a plain one",
        )
    } else {
        None
    }
}
