//! Cuts a match file between its items.

use manifest_core::Span;
use manifest_core::tree::slips::{Piece, lines_from};
use rustc_hash::FxHashSet;

use super::scalar::first_word;

/// Enough for a few matches.
const SIZE: usize = 512;

const LISTS: [&str; 2] = ["matches", "global_vars"];
const ITEM_STARTS: [&str; 10] = [
    "- trigger: ",
    "- triggers:",
    "- regex: ",
    "- name: ",
    "- label: ",
    "- replace: ",
    "- {trigger",
    "- { trigger",
    "- <<: *",
    "- *",
];

pub(super) fn cut(text: &str) -> Vec<Piece> {
    let mut pieces = vec![Piece::default()];
    // The list that is open, and the indentation of its items.
    let (mut list, mut indent) = (None, None);
    // A line at the margin may be a slip that shows only when the next item starts.
    let mut is_held = false;
    // A merge conflict is one slip, however many items it spans.
    let mut is_in_conflict = false;
    for line in lines_from(text, 0) {
        let written = &text[line.range()];
        is_in_conflict =
            written.starts_with("<<<<<<<") || is_in_conflict && !written.starts_with(">>>>>>>");
        let content = written.trim_start_matches(' ');
        let own = written.len() - content.len();
        if content.starts_with("- ") {
            let is_item = !is_in_conflict
                && own == *indent.get_or_insert(own)
                && ITEM_STARTS.iter().any(|start| content.starts_with(start));
            let is_long =
                pieces.last().is_some_and(|piece| line.start() - piece.span.start() >= SIZE);
            if let Some(list) = list.filter(|_| is_item && !std::mem::take(&mut is_held) && is_long)
            {
                pieces.push(Piece {
                    before: format!("{list}:\n"),
                    span: Span::point(line.start()),
                    after: String::new(),
                });
            }
        } else if own == 0 && !content.is_empty() && !content.starts_with('#') {
            is_held = true;
            if content.trim_end().ends_with(':') || LISTS.contains(&first_word(content)) {
                (list, indent) =
                    (LISTS.into_iter().find(|list| *list == first_word(content)), None);
            }
        }
    }
    let mut end = text.len();
    for piece in pieces.iter_mut().rev() {
        piece.span = Span::new(piece.span.start(), std::mem::replace(&mut end, piece.span.start()));
    }
    declare_anchors(text, &mut pieces);
    pieces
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
