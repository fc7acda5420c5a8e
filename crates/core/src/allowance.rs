//! `# manifest: allow(CODE)` comments.

use std::collections::BTreeMap;
use std::path::Path;

use crate::tree::{Node, Value};
use crate::words::{nearest, quote};
use crate::{Levels, Report, Rule, Severity, Source, Span, SpanSet, rules};

/// One code in one comment.
#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    source: Source,
    code: Span,
    /// The index of the line that it covers.
    line: usize,
    /// The last line of a text that starts there, inside which no comment can stand.
    last_line: usize,
}

/// The strings of a file, in order.
struct Strings {
    spans: SpanSet,
    /// The start of the key and the end of the value, for each that is a key's value.
    keyed: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Idle,
    MetAnError,
    Used,
}

/// Finds the comments of `source`. `root` tells comments from strings that look like them.
pub(crate) fn collect(source: &Source, root: &Node<'_>) -> Vec<Allowance> {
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

/// Drops the warnings and notes that comments silence and, given `known`, reports idle comments.
pub(crate) fn apply(report: &mut Report, levels: &Levels, known: Option<&[&'static Rule]>) {
    let allowances = std::mem::take(&mut report.allowances);
    if allowances.is_empty() {
        return;
    }
    let mut by_line: BTreeMap<(&Path, usize), Vec<(&Allowance, Outcome)>> = BTreeMap::new();
    for allowance in &allowances {
        let key = (allowance.source.path(), allowance.line);
        by_line.entry(key).or_default().push((allowance, Outcome::Idle));
    }
    let paths: BTreeMap<_, _> = by_line.keys().map(|(path, _)| (*path, *path)).collect();
    report.retain(|found| {
        let place = &found.location;
        let (Some(path), Some(source)) = (paths.get(place.path()), place.source()) else {
            return true;
        };
        let lines = match place.span() {
            Some(span) => {
                let own = source.line_index(span.start());
                let above = by_line.range((*path, 0)..(*path, own)).next_back();
                let text = above.filter(|(_, here)| here.iter().any(|(it, _)| it.last_line >= own));
                [text.map_or(own, |((_, line), _)| *line), own]
            }
            // A finding about the whole file, such as a missing key, has no line to stand on.
            None => [0, usize::MAX],
        };
        let is_error = found.is_error() || levels.severity_of(found) == Some(Severity::Error);
        let outcome = if is_error { Outcome::MetAnError } else { Outcome::Used };
        let mut silenced = false;
        for (_, here) in by_line.range_mut((*path, lines[0])..=(*path, lines[1])) {
            for (allowance, so_far) in here {
                if found.rule.is_named_by(allowance.source.slice(allowance.code)) {
                    *so_far = outcome.max(*so_far);
                    silenced = !is_error;
                }
            }
        }
        !silenced
    });
    let Some(known) = known else { return };
    for (allowance, outcome) in by_line.into_values().flatten() {
        if outcome != Outcome::Used {
            report_unused(allowance, outcome, known, report);
        }
    }
}

fn report_unused(allowance: &Allowance, outcome: Outcome, known: &[&Rule], report: &mut Report) {
    let code = allowance.source.slice(allowance.code);
    let named: Vec<_> = known.iter().filter(|rule| rule.is_named_by(code)).collect();
    let (message, hint) = if outcome == Outcome::MetAnError {
        let message = format!("{} is an error here, which a comment cannot silence", quote(code));
        (message, "correct the fault, or set the rule's level in `.manifest.toml`".to_owned())
    } else if named.is_empty() {
        let hint = match nearest(code, known.iter().map(|rule| rule.code)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "`manifest explain` lists the rules".to_owned(),
        };
        (format!("there is no rule {}", quote(code)), hint)
    } else if named.iter().any(|rule| rule.conditional) {
        return;
    } else {
        let message = format!("line {} has no {} to silence", allowance.line + 1, quote(code));
        (message, "remove the comment, or move it to the line of the finding".to_owned())
    };
    report.add(&rules::UNUSED_ALLOW, allowance.source.at(allowance.code), message).hint(hint);
}
