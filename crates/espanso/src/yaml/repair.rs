//! Gets `granit-parser`, which keeps to YAML 1.2, past what Espanso's laxer parsers accept.
//!
//! A repair swaps characters for others of the same length, so every span stays right. Whether the
//! file is valid is not decided here: the verdict is always given on the real text.

use rustc_hash::FxHashSet;

use super::builder::{self, Unbuilt, YamlDocument};

/// Each repair parses the file again. This bounds the bytes parsed in all.
const BUDGET: usize = 16 << 20;

pub(super) fn build(text: &str) -> Result<YamlDocument<'_>, Unbuilt> {
    let mut result = builder::build(text, text);
    let (mut repaired, mut masked) = (None, Vec::new());
    let attempts = (BUDGET / text.len().max(1)).clamp(4, 1000);
    for attempt in 0..attempts {
        let Err(Unbuilt::Refused(span, _)) = &result else { break };
        let repaired: &mut String = repaired.get_or_insert_with(|| text.to_owned());
        if !repair(repaired, span.start(), &mut masked, attempt >= attempts / 2) {
            break;
        }
        result = builder::build(text, repaired);
    }
    // A mark that started no scalar in brackets after all is part of some value, so it comes back.
    if let (Ok(document), Some(repaired)) = (&result, &mut repaired) {
        let starts: FxHashSet<_> = document.flow_starts().into_iter().collect();
        masked.retain(|at| !starts.contains(at));
        masked.iter().for_each(|&at| repaired.replace_range(at..=at, &text[at..=at]));
        if !masked.is_empty() {
            result = builder::build(text, repaired);
        }
    }
    result
}

/// Tries to repair what was refused at `offset`, and says whether anything changed. `masked` gains
/// the offsets of the marks that become letters.
fn repair(text: &mut String, offset: usize, masked: &mut Vec<usize>, is_hurried: bool) -> bool {
    let offset = text.floor_char_boundary(offset);
    let line_start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    let line_end = text[offset..].find(['\r', '\n']).map_or(text.len(), |end| offset + end);
    let key_end = text[..offset].trim_end_matches([' ', '\r', '\n']).len();
    let overwrite = |text: &mut String, at: usize, end: usize, with: &str| {
        text.replace_range(at..end, &with.repeat(end - at));
        true
    };
    let is_indicator = |c: char| matches!(c, '+' | '-' | '1'..='9');
    match [offset, offset + 1].map(|at| text.as_bytes().get(at).copied().unwrap_or(0)) {
        // A comment with no space before it: `"a"#c`.
        [b'#', ..] => {
            if is_hurried {
                blank_later_comments(text, line_end);
            }
            overwrite(text, offset, line_end, " ")
        }
        // The mark of block text on a line of its own, no deeper than its key.
        [b'>' | b'|', ..] if key_end < line_start && text[..key_end].ends_with(':') => {
            overwrite(text, key_end, offset, " ")
        }
        // The mark of block text with a comment but no space after it: `|#c`.
        [b'>' | b'|', ..]
            if text[..key_end].ends_with([':', '-'])
                && let rest = text[offset + 1..line_end].trim_start_matches(is_indicator)
                && rest.starts_with('#') =>
        {
            overwrite(text, line_end - rest.len(), line_end, " ")
        }
        [b'>' | b'|', ..] => {
            let starts: Vec<_> = likely_flow_starts(text, ">|").chain([offset]).collect();
            mask(text, &starts);
            masked.extend(starts);
            true
        }
        // A lone dash before a comma or a bracket: `[-, +]`.
        [b'-', b',' | b']' | b'}', ..] => overwrite(text, offset, offset + 1, "x"),
        _ => match text[line_start..line_end].find('\t') {
            Some(tab) => overwrite(text, line_start + tab, line_start + tab + 1, " "),
            None => false,
        },
    }
}

/// An author who leaves out that space once tends to throughout, and each repair costs a parse of
/// the whole file. So the later lines are tried alone, although one may really be inside a value.
fn blank_later_comments(text: &mut String, mut start: usize) {
    let rest = text[start..].to_owned();
    for line in rest.split_inclusive('\n') {
        if line.contains('#')
            && let Err(Unbuilt::Refused(span, _)) = builder::build(line, line)
            && let Some(comment) = line.get(span.start()..).filter(|rest| rest.starts_with('#'))
        {
            let (at, length) = (start + span.start(), comment.trim_end_matches(['\r', '\n']).len());
            text.replace_range(at..at + length, &" ".repeat(length));
        }
        start += line.len();
    }
}

/// Where one of `marks` seems to start a scalar inside brackets. Where it only seems so, a letter
/// in its place leaves the structure as it is.
pub(super) fn likely_flow_starts(text: &str, marks: &str) -> impl Iterator<Item = usize> {
    let is_start = |at: &usize| {
        let before = text[..*at].trim_end();
        let after = text[*at + 1..].trim_start_matches(['+', '-']);
        let is_header = after.starts_with(char::is_whitespace)
            || before.ends_with(':') && after.starts_with('#');
        let follows_key = before.ends_with(':') && before.len() < *at;
        let is_glued =
            text[*at + 1..].starts_with(|c: char| !c.is_whitespace() && !c.is_ascii_digit());
        let is_lone_colon = matches!(text.as_bytes()[*at..], [b':', b',' | b']' | b'}', ..]);
        !is_header
            && !is_lone_colon
            && (before.ends_with(['[', '{', ',']) || (follows_key && is_glued))
    };
    text.match_indices(|c| marks.contains(c)).map(|(at, _)| at).filter(is_start)
}

/// Turns the ASCII character at each offset into a letter.
pub(super) fn mask(text: &mut String, offsets: &[usize]) {
    for &at in offsets {
        text.replace_range(at..=at, "x");
    }
}
