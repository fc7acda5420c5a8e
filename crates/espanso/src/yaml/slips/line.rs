//! The parts of lines that may not parse.

use crate::yaml::scalar::first_word;
use manifest_core::Span;
use manifest_core::tree::Shape;
use manifest_core::tree::slips::{line_around, lines_from, trimmed};
use manifest_core::words::quote;

/// `INDENT- WORD: VALUE`, of which each part may be absent.
#[derive(Clone, Copy)]
pub(super) struct Line<'t> {
    pub(super) span: Span,
    /// How many spaces and tabs start it.
    pub(super) indent: usize,
    pub(super) has_dash: bool,
    /// The offset of what follows the dash.
    pub(super) body: usize,
    /// The word that starts the body.
    pub(super) word: &'t str,
    /// Whether that word is one of the format's keys.
    pub(super) is_known: bool,
    /// Whether a colon makes it a key.
    pub(super) has_key: bool,
    /// Whether it starts like `- {trigger:`.
    is_item_in_braces: bool,
    /// What follows the key, or else the whole body, with any comment.
    pub(super) value: Span,
    /// Whether it lies in the text after a `|` or `>`.
    pub(super) is_in_block: bool,
}

/// The lines round a fault, less blank ones and comments.
pub(super) struct Lines<'t> {
    pub(super) text: &'t str,
    pub(super) all: Vec<Line<'t>>,
    /// The index of the line with the fault, or of the last one before it.
    pub(super) own: usize,
    pub(super) shape: &'static Shape,
}

impl<'t> Line<'t> {
    fn new(text: &'t str, span: Span, shape: &Shape) -> Self {
        let blanks = [' ', '\t'];
        let content = text[span.range()].trim_start_matches(blanks);
        let item =
            content.strip_prefix('-').filter(|rest| rest.is_empty() || rest.starts_with(blanks));
        let body = item.map_or(content, |rest| rest.trim_start_matches(blanks));
        let word = first_word(body);
        let after_colon = body[word.len()..].trim_start_matches(' ').strip_prefix(':');
        let value = after_colon
            .filter(|rest| !word.is_empty() && (rest.is_empty() || rest.starts_with(blanks)));
        Self {
            span,
            indent: span.range().len() - content.len(),
            has_dash: item.is_some(),
            body: span.end() - body.len(),
            word,
            is_known: shape.has_key(word),
            has_key: value.is_some(),
            is_item_in_braces: item.is_some()
                && body.starts_with('{')
                && !body.starts_with("{{")
                && body.contains(':'),
            value: trimmed(text, Span::new(span.end() - value.unwrap_or(body).len(), span.end())),
            is_in_block: false,
        }
    }

    /// The column of its key, or of whatever follows the dash.
    pub(super) fn column(&self) -> usize {
        self.body - self.span.start()
    }

    pub(super) fn indentation(&self) -> Span {
        Span::new(self.span.start(), self.span.start() + self.indent)
    }

    /// Its dash or first word.
    pub(super) fn head(&self) -> Span {
        let start = self.indentation().end();
        Span::new(start, (self.body + self.word.len()).max(start + 1))
    }

    /// Whether it is surely no running text.
    pub(super) fn is_structure(&self) -> bool {
        self.has_key && self.is_known || self.is_item_in_braces
    }

    /// What a message calls it.
    pub(super) fn subject(&self) -> String {
        match (self.has_dash, self.has_key) {
            (true, _) => "this item".to_owned(),
            (false, true) => format!("the key {}", quote(self.word)),
            (false, false) => "this line".to_owned(),
        }
    }
}

impl<'t> Lines<'t> {
    pub(super) fn around(text: &'t str, offset: usize, shape: &'static Shape) -> Self {
        /// How many bytes to look at on either side, where a file could not be cut into pieces.
        const REACH: usize = 16 << 10;
        let start = line_around(text, offset.saturating_sub(REACH)).start();
        let mut lines = Self { text, all: Vec::new(), own: 0, shape };
        let mut block_column = None;
        for span in lines_from(text, start).take_while(|line| line.start() <= offset + REACH) {
            let mut line = Line::new(text, span, shape);
            let content = &text[line.indentation().end()..span.end()];
            line.is_in_block = block_column.is_some_and(|column| line.indent > column);
            if content.is_empty()
                || content.starts_with('#') && !line.is_in_block && !span.range().contains(&offset)
            {
                continue;
            }
            if !line.is_in_block {
                block_column = lines
                    .opens_block(&line)
                    .then(|| if line.has_key { line.column() } else { line.indent });
            }
            lines.own = if span.start() <= offset { lines.all.len() } else { lines.own };
            lines.all.push(line);
        }
        lines
    }

    pub(super) fn slice(&self, span: Span) -> &'t str {
        &self.text[span.range()]
    }

    /// Whether `line` has a key that means nothing at the start of a line, such as `replace`.
    pub(super) fn is_inner_key(&self, line: &Line<'_>) -> bool {
        line.is_known && !line.has_dash && !self.shape.has_top_key(line.word)
    }

    /// Whether the value of `line` is the `|` or `>` that starts block text.
    pub(super) fn opens_block(&self, line: &Line<'_>) -> bool {
        let rest = self.slice(line.value).strip_prefix(['|', '>']);
        let rest = rest
            .map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit() || "+- ".contains(c)));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('#'))
    }

    /// Whether the value of `line` is on the lines below it.
    pub(super) fn opens_collection(&self, line: &Line<'_>) -> bool {
        let value = self.slice(line.value);
        value.is_empty() || value.starts_with('#') || value.starts_with('&') && !value.contains(' ')
    }

    /// The lines that may have caused the fault, each with its distance from it. A parser notices
    /// late, and a fault of a whole item is reported at the item's start.
    pub(super) fn suspects(&self) -> Vec<(usize, usize)> {
        let Some(own) = self.all.get(self.own) else { return Vec::new() };
        let earlier = (0..self.own).rev();
        let items = earlier
            .clone()
            .filter(|index| self.all[*index].has_dash && !self.all[*index].is_in_block)
            .take(2);
        let later = (self.own + 1..self.all.len()).take(if own.has_dash || own.indent == 0 {
            2
        } else {
            0
        });
        let at_margin = earlier.clone().find(|index| self.all[*index].column() == 0);
        let fallen_out = at_margin.filter(|index| self.is_inner_key(&self.all[*index]));
        let near = earlier.zip(1..=2).chain(items.zip(1..)).chain(later.zip(1..));
        let mut suspects = vec![(self.own, 0)];
        for (index, distance) in fallen_out.into_iter().zip(0..).chain(near) {
            if suspects.iter().all(|(known, _)| *known != index) {
                suspects.push((index, distance));
            }
        }
        suspects
    }

    pub(super) fn near_the_fault(&self) -> impl Iterator<Item = &Line<'t>> {
        self.suspects().into_iter().map(|(index, _)| &self.all[index])
    }
}
