//! Gets `granit-parser`, which keeps to YAML 1.2, past what Espanso's laxer parsers accept.
//!
//! A repair swaps characters for others of the same length, so every span stays right. Whether the
//! file is valid is not decided here: the verdict is always given on the real text.

use super::builder::{self, Document, Failure};

/// Each repair parses the file again. This bounds the bytes parsed in all.
const BUDGET: usize = 16 << 20;

pub(super) fn build(text: &str) -> Result<Document<'_>, Failure> {
    let mut result = builder::build(text, text);
    let mut repaired = None;
    for _ in 0..(BUDGET / text.len().max(1)).clamp(2, 1000) {
        let Err(Failure::Refused(span, _)) = &result else { break };
        let repaired: &mut String = repaired.get_or_insert_with(|| text.to_owned());
        if !repair(repaired, span.start()) {
            break;
        }
        result = builder::build(text, repaired);
    }
    result
}

/// Tries to repair what was refused at `offset`, and says whether anything changed.
fn repair(text: &mut String, offset: usize) -> bool {
    let offset = text.floor_char_boundary(offset);
    let line_start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    let line_end = text[offset..].find(['\r', '\n']).map_or(text.len(), |end| offset + end);
    let key_end = text[..offset].trim_end_matches([' ', '\r', '\n']).len();
    let overwrite = |text: &mut String, at: usize, end: usize, with: &str| {
        text.replace_range(at..end, &with.repeat(end - at));
        true
    };
    match [offset, offset + 1].map(|at| text.as_bytes().get(at).copied().unwrap_or(0)) {
        // A comment with no space before it: `"a"#c`.
        [b'#', ..] => {
            blank_later_comments(text, line_end);
            overwrite(text, offset, line_end, " ")
        }
        // The mark of block text on a line of its own, no deeper than its key.
        [b'>' | b'|', ..] if key_end < line_start && text[..key_end].ends_with(':') => {
            overwrite(text, key_end, offset, " ")
        }
        [b'>' | b'|', ..] if mask_flow_starts(text, ">|") => true,
        // A lone dash before a comma or a bracket: `[-, +]`.
        [b'-', b',' | b']' | b'}', ..] => overwrite(text, offset, offset + 1, "x"),
        _ => match text[line_start..line_end].find('\t') {
            Some(tab) => overwrite(text, line_start + tab, line_start + tab + 1, " "),
            None => false,
        },
    }
}

/// An author who leaves out that space once tends to throughout, and each repair costs a parse of
/// the whole file. So the later lines are tried alone.
fn blank_later_comments(text: &mut String, mut start: usize) {
    let rest = text[start..].to_owned();
    for line in rest.split_inclusive('\n') {
        if line.contains('#')
            && let Err(Failure::Refused(span, _)) = builder::build(line, line)
            && let Some(comment) = line.get(span.start()..).filter(|rest| rest.starts_with('#'))
        {
            let (at, length) = (start + span.start(), comment.trim_end_matches(['\r', '\n']).len());
            text.replace_range(at..at + length, &" ".repeat(length));
        }
        start += line.len();
    }
}

/// Turns each of `marks` that seems to start a scalar inside brackets into a letter, and says
/// whether there was one. Where it only seems so, the letter is as harmless as the mark.
pub(super) fn mask_flow_starts(text: &mut String, marks: &str) -> bool {
    let is_start = |at: &usize| {
        let before = text[..*at].trim_end();
        let is_header =
            text[*at + 1..].trim_start_matches(['+', '-']).starts_with(char::is_whitespace);
        let follows_key = before.ends_with(':') && before.len() < *at;
        let is_glued =
            text[*at + 1..].starts_with(|c: char| !c.is_whitespace() && !c.is_ascii_digit());
        let is_lone_colon = matches!(text.as_bytes()[*at..], [b':', b',' | b']' | b'}', ..]);
        !is_header
            && !is_lone_colon
            && (before.ends_with(['[', '{', ',']) || (follows_key && is_glued))
    };
    let starts: Vec<_> =
        text.match_indices(|c| marks.contains(c)).map(|(at, _)| at).filter(is_start).collect();
    mask(text, &starts);
    !starts.is_empty()
}

/// Turns the ASCII character at each offset into a letter.
pub(super) fn mask(text: &mut String, offsets: &[usize]) {
    for &at in offsets {
        text.replace_range(at..=at, "x");
    }
}
