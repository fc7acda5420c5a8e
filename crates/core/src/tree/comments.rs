//! Finds `# manifest: allow(CODE)` comments.

use super::{Node, Value};
use crate::allowance::Allowance;
use crate::{Source, Span, SpanSet};

/// The strings of a file, in order.
struct Strings {
    spans: SpanSet,
    /// The start of the key and the end of the value, for each that is a key's value.
    keyed: Vec<Span>,
}

/// Finds the comments of `source`. `root` tells comments from strings that look like them.
pub(super) fn collect(source: &Source, root: &Node<'_>) -> Vec<Allowance> {
    let text = source.text();
    let mut strings = None;
    let mut found = Vec::new();
    for offset in memchr::memmem::find_iter(text.as_bytes(), "manifest:") {
        let Some(before) = text[..offset].trim_end_matches([' ', '\t']).strip_suffix('#') else {
            continue;
        };
        let rest = text[offset + "manifest:".len()..].trim_start_matches([' ', '\t']);
        let Some(rest) = rest.strip_prefix("allow(") else { continue };
        let length = rest.find([')', '\n', '#']).filter(|&end| rest[end..].starts_with(')'));
        let Some(length) = length else { continue };
        let Strings { spans, keyed } = strings.get_or_insert_with(|| strings_of(root));
        if spans.covers(offset) {
            continue;
        }
        let line = covered_line(source, before.len());
        let begun = &keyed[..keyed.partition_point(|span| source.line_index(span.start()) <= line)];
        let last_line = begun.last().map_or(line, |span| source.line_index(span.end()).max(line));
        let mut start = text.len() - rest.len();
        for code in rest[..length].split(',') {
            let padding = code.len() - code.trim_start().len();
            let span = Span::new(start + padding, start + padding + code.trim().len());
            found.push(Allowance { source: source.clone(), code: span, line, last_line });
            start += code.len() + 1;
        }
    }
    found
}

/// The comment's own line or, if it stands alone, the next line that is not a comment.
fn covered_line(source: &Source, hash: usize) -> usize {
    /// More stacked comments than this are prose, and would make the search quadratic.
    const STACK: usize = 32;
    let own = source.line_index(hash);
    let is_comment = |index| {
        source.line(index).is_some_and(|line| source.slice(line).trim_start().starts_with('#'))
    };
    (own..own + STACK).find(|&index| !is_comment(index)).unwrap_or(own)
}

fn strings_of(root: &Node<'_>) -> Strings {
    let (mut spans, mut keyed) = (Vec::new(), Vec::new());
    let mut open = vec![root];
    while let Some(node) = open.pop() {
        match &node.value {
            Value::String(_) => spans.push(node.span),
            Value::List(items) => open.extend(items),
            Value::Table(entries) => {
                open.extend(entries.iter().flat_map(|e| [&e.key, &e.value]));
                // The value of a YAML alias lies before its key.
                let texts = entries
                    .iter()
                    .filter(|e| e.value.as_str().is_some() && e.key.span < e.value.span);
                keyed.extend(texts.map(|e| Span::new(e.key.span.start(), e.value.span.end())));
            }
            _ => {}
        }
    }
    keyed.sort_unstable();
    Strings { spans: spans.into_iter().collect(), keyed }
}
