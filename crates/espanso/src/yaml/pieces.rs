//! Cuts a match file between its items.
//!
//! A piece gets a stand-in for the item on either side. So a guess cannot move an item out of line
//! with the rest of its list, although it sees none of them.

use std::collections::BTreeMap;

use manifest_core::Span;
use manifest_core::tree::slips::{Piece, lines_from};
use rustc_hash::FxHashSet;

use super::scalar::{first_word, starts_block};

/// A piece of this many bytes is cut even where its items might belong together.
const LONG: usize = 2048;

/// A line that is no comment and no block text.
struct Row<'t> {
    start: usize,
    indent: usize,
    has_dash: bool,
    /// What follows the dash.
    body: &'t str,
}

#[derive(Clone, Copy, PartialEq)]
enum List {
    Matches,
    Variables,
}

/// Cuts `text` before each item that can stand alone, once a piece has `least` bytes.
pub(super) fn cut(text: &str, least: usize) -> Vec<Piece> {
    let (rows, mut pieces) = (rows(text), vec![Piece::default()]);
    for section in rows.chunk_by(|_, next| !next.is_heading()) {
        let Some(indent) = usual_indent(section) else { continue };
        let heading = first_word(section[0].body);
        let mut previous = None;
        for item in section.chunk_by(|_, next| !next.has_dash || next.indent != indent) {
            let (start, list) = (item[0].start, list_of(item, heading));
            let before = previous.replace(list);
            let Some(last) = pieces.last_mut() else { break };
            // The lines after the heading are an item too, if its dash is lost or out of line.
            if !item[0].has_dash {
                previous = item.iter().any(Row::has_cause).then_some(Some(List::Matches));
                continue;
            }
            let length = start - last.span.start();
            // `- trigger: a` and `- replace: b` may be one match with a dash too many.
            let list = match (before, list) {
                (Some(before), Some(list)) if before == Some(list) && length >= least => list,
                (Some(_), list) if length >= least.max(LONG) && item.len() > 1 => {
                    let Some(list) = list.or((heading == "matches").then_some(List::Matches))
                    else {
                        continue;
                    };
                    list
                }
                _ => continue,
            };
            last.after = list.stand_in(indent);
            let before = format!("{}:\n{}", list.key(), last.after);
            pieces.push(Piece { before, span: Span::point(start), after: String::new() });
        }
    }
    let mut end = text.len();
    for piece in pieces.iter_mut().rev() {
        piece.span = Span::new(piece.span.start(), std::mem::replace(&mut end, piece.span.start()));
    }
    declare_anchors(text, &mut pieces);
    pieces
}

fn rows(text: &str) -> Vec<Row<'_>> {
    let (mut rows, mut block_column, mut is_in_conflict) = (Vec::new(), None, false);
    for line in lines_from(text, 0) {
        let written = &text[line.range()];
        // A merge conflict is one slip, however many items it spans.
        is_in_conflict =
            written.starts_with("<<<<<<<") || is_in_conflict && !written.starts_with(">>>>>>>");
        let content = written.trim_start_matches(' ');
        let indent = written.len() - content.len();
        let is_text = block_column.is_some_and(|column| indent > column);
        if is_in_conflict || is_text || content.is_empty() || content.starts_with('#') {
            continue;
        }
        let body = content.strip_prefix("- ").map_or(content, str::trim_start);
        let value = body[first_word(body).len()..].trim_start_matches([':', ' ']);
        block_column = starts_block(value).then_some(written.len() - body.len());
        rows.push(Row { start: line.start(), indent, has_dash: body.len() < content.len(), body });
    }
    rows
}

impl Row<'_> {
    /// Whether it starts a list of its own, as `matches:` does.
    fn is_heading(&self) -> bool {
        let before_comment = self.body.split(" #").next().unwrap_or_default();
        let has_no_value = before_comment.trim_end().ends_with(':') || self.body.contains(": &");
        self.indent == 0 && !self.has_dash && has_no_value
    }

    /// Whether it gives a match its trigger, however that key is spelt.
    fn has_cause(&self) -> bool {
        let start = self.body.trim_start_matches(['{', ' ', '"']).get(..4).unwrap_or_default();
        ["trig", "rege"].iter().any(|key| start.eq_ignore_ascii_case(key))
            || self.has_dash && self.body.starts_with('{') && self.body.contains("trigger")
    }
}

/// Where the dashes of a section belong. Only matches whose keys are in line have a say, so that a
/// few that are out of line are blamed, and not the rest.
fn usual_indent(section: &[Row<'_>]) -> Option<usize> {
    let mut votes: BTreeMap<usize, usize> = BTreeMap::new();
    // The column of a key such as `vars:`, while its own lines last. A list there has no say.
    let mut inner = None;
    for (index, row) in section.iter().enumerate() {
        if inner.is_some_and(|column| row.indent + usize::from(row.has_dash) > column) {
            continue;
        }
        let column = row.indent + if row.has_dash { 2 } else { 0 };
        inner = (index > 0 && row.body.trim_end().ends_with(':')).then_some(column);
        let next = section.get(index + 1);
        let is_in_line =
            next.is_none_or(|next| next.has_dash || next.indent == column || inner.is_some());
        if row.has_dash && row.has_cause() && is_in_line {
            *votes.entry(row.indent).or_default() += 1;
        }
    }
    // Of two that are as common, 2 or 4 is sooner meant than 1 or 3.
    let winner = votes.into_iter().rev().max_by_key(|(indent, count)| (*count, indent % 2 == 0));
    let first = || section.iter().find(|row| row.has_dash).map(|row| row.indent);
    winner.map(|(indent, _)| indent).or_else(first)
}

/// The list that `item` surely belongs in.
fn list_of(item: &[Row<'_>], heading: &str) -> Option<List> {
    let keys = || item.iter().filter(|row| row.indent <= item[0].indent + 3);
    if keys().any(Row::has_cause) {
        return Some(List::Matches);
    }
    let has_name = keys().any(|row| row.body.trim_start_matches(['{', ' ']).starts_with("name"));
    (heading == "global_vars" && has_name).then_some(List::Variables)
}

impl List {
    fn key(self) -> &'static str {
        if self == Self::Matches { "matches" } else { "global_vars" }
    }

    fn stand_in(self, indent: usize) -> String {
        let [first, second] = match self {
            Self::Matches => ["trigger: x", "replace: x"],
            Self::Variables => ["name: x", "type: date"],
        };
        format!("{0}- {first}\n{0}  {second}\n", " ".repeat(indent))
    }
}

/// Gives each piece the anchors of earlier pieces that its aliases name.
fn declare_anchors(text: &str, pieces: &mut [Piece]) {
    let names = |span: Span, mark: u8| {
        let marks = memchr::memchr_iter(mark, text[span.range()].as_bytes())
            .map(move |at| &text[span.start() + at + 1..span.end()]);
        marks
            .map(|rest| {
                rest.split(|c: char| !c.is_ascii_alphanumeric() && !"_-".contains(c))
                    .next()
                    .unwrap_or_default()
            })
            .filter(|name| !name.is_empty())
    };
    let mut anchors = FxHashSet::default();
    for piece in pieces {
        let used: FxHashSet<_> =
            names(piece.span, b'*').filter(|name| anchors.contains(name)).collect();
        if !used.is_empty() {
            let declared: Vec<_> = used.iter().map(|name| format!("&{name} x")).collect();
            piece.before = format!("anchors: [{}]\n{}", declared.join(", "), piece.before);
        }
        anchors.extend(names(piece.span, b'&'));
    }
}
