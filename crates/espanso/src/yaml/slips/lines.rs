//! Some lines that may not parse, and which of them are block text.

use manifest_core::Span;
use manifest_core::tree::slips::{Landmark, code_end, line_around, lines_from, whole_strings};
use manifest_core::tree::{Shape, Syntax};

use super::line::Line;
use crate::yaml::scalar::starts_block;

/// How many bytes to look at on either side, where a file could not be cut into pieces.
const REACH: usize = 16 << 10;

/// The lines round a fault, less blank ones and comments.
pub(super) struct Lines<'t> {
    pub(super) text: &'t str,
    pub(super) all: Vec<Line<'t>>,
    /// The index of the line with the fault, or of the last one before it.
    pub(super) own: usize,
    pub(super) shape: &'static Shape,
}

impl<'t> Lines<'t> {
    pub(super) fn around(text: &'t str, offset: usize, shape: &'static Shape) -> Self {
        Self::within(text, Span::new(offset.saturating_sub(REACH), offset + REACH), offset, shape)
    }

    /// The line of `offset`, and some after it.
    pub(super) fn from(text: &'t str, offset: usize, shape: &'static Shape) -> Self {
        Self::within(text, Span::new(offset, offset + REACH), offset, shape)
    }

    pub(super) fn whole(text: &'t str, shape: &'static Shape) -> Self {
        Self::within(text, Span::new(0, text.len()), usize::MAX, shape)
    }

    fn within(text: &'t str, range: Span, offset: usize, shape: &'static Shape) -> Self {
        let mut lines = Self { text, all: Vec::new(), own: 0, shape };
        let start = line_around(text, range.start()).start();
        for span in lines_from(text, start).take_while(|line| line.start() <= range.end()) {
            let content = text[span.range()].trim_start_matches([' ', '\t']);
            if content.is_empty() || content.starts_with('#') && !span.range().contains(&offset) {
                continue;
            }
            if span.start() <= offset {
                lines.own = lines.all.len();
            }
            lines.all.push(Line::new(text, span, shape));
        }
        lines.tell_text_from_keys();
        lines
    }

    /// Marks the lines of block text, and the author's own keys among the rest.
    fn tell_text_from_keys(&mut self) {
        let mut header = None;
        for index in 0..self.all.len() {
            if let Some(header) = header.filter(|header| !self.ends_text(*header, index)) {
                let is_in_block = self.all[index].indent > self.text_column(header);
                let line = &mut self.all[index];
                (line.header, line.is_in_block, line.evident_key) =
                    (Some(header), is_in_block, None);
                continue;
            }
            // Straight below prose and in line with it, `note: this` is more prose.
            let follows_prose = self.all[..index]
                .last()
                .is_some_and(|above| above.indent == self.all[index].indent && above.is_prose());
            let line = &mut self.all[index];
            if line.has_own_key() && !follows_prose {
                line.evident_key = Some(line.word_span());
            }
            header = self.opens_block(&self.all[index]).then_some(index);
        }
    }

    /// The column that the text after the line at `header` must be further in than.
    pub(super) fn text_column(&self, header: usize) -> usize {
        let line = &self.all[header];
        if line.word.is_empty() { line.indent } else { line.column() }
    }

    /// Whether the line at `index` is a key, and so no part of the text after the one at `header`.
    fn ends_text(&self, header: usize, index: usize) -> bool {
        let (line, column) = (&self.all[index], self.text_column(header));
        if line.is_structure() {
            // A tab stands for up to four spaces, and with those the line may lie inside the text.
            let width = line.indent + 3 * self.slice(line.indentation()).matches('\t').count();
            let is_inside = self.slice(line.indentation()).ends_with(' ') && width > column;
            let indent = if is_inside { width } else { line.indent };
            return indent <= column || indent < self.all[header + 1].indent;
        }
        // `backend: Clipboard` in line with `replace: |` is a key, unless more text follows it.
        let mut later = self.all[index + 1..].iter().take_while(|later| !later.is_structure());
        let is_text = |later: &Line<'_>| later.indent == column && !later.has_own_key();
        let has_text_beside = self.all[index - 1].header.is_some() && is_text(&self.all[index - 1]);
        line.indent == column
            && (line.has_own_key() && !line.has_dash && !has_text_beside && !later.any(is_text)
                || line.has_dash && self.all[header].word.is_empty())
    }

    /// The keys and whole strings of these lines.
    pub(super) fn landmarks(&self) -> Vec<Landmark> {
        let (mut landmarks, mut in_quotes) = (Vec::new(), 0);
        for (index, line) in self.all.iter().enumerate() {
            if line.header.is_some() || index < in_quotes {
                continue;
            }
            landmarks.extend(line.evident_key.map(Landmark::Key));
            if line.evident_key.is_some() || line.has_dash {
                let start = line.evident_key.map_or(line.body, Span::end);
                let rest = Span::new(start, line.span.end());
                landmarks.extend(whole_strings(self.text, rest, Syntax::Yaml));
            }
            in_quotes = self.end_of_quotes(index).unwrap_or(0);
        }
        landmarks
    }

    /// The index after the last line of a quoted text that starts on the line at `index`, and goes on
    /// further in than its key.
    fn end_of_quotes(&self, index: usize) -> Option<usize> {
        let line = &self.all[index];
        let mark = self.open_quote(line)?;
        let inner = self.all[index + 1..].iter().take_while(|later| later.indent > line.column());
        let mut inner = inner.map(|later| self.slice(later.span).trim_end());
        inner.position(|later| later.ends_with(mark)).map(|count| index + count + 2)
    }

    /// The quote that starts the value of `line`, if the line does not seem to close it.
    pub(super) fn open_quote(&self, line: &Line<'_>) -> Option<char> {
        let value = &self.text[line.value.start()..code_end(self.text, line.value)];
        let mark = value.chars().next().filter(|c| "\"'".contains(*c))?;
        let is_open = value.ends_with("\\\"") || value.matches(mark).count() % 2 == 1;
        (is_open && !line.is_in_block).then_some(mark)
    }

    pub(super) fn slice(&self, span: Span) -> &'t str {
        &self.text[span.range()]
    }

    /// Whether `line` has a key that means nothing at the start of a line, such as `replace`.
    pub(super) fn is_inner_key(&self, line: &Line<'_>) -> bool {
        line.is_known && !line.has_dash && !self.shape.has_top_key(line.word)
    }

    /// Whether `line` ends in the `|` or `>` that starts block text, with or without its colon.
    pub(super) fn opens_block(&self, line: &Line<'_>) -> bool {
        let value = match line.evident_key {
            Some(key) => {
                self.text[key.end()..line.span.end()].trim_start_matches([' ', ':', '：', ';', '='])
            }
            None => self.slice(line.value),
        };
        starts_block(value)
    }

    /// Whether the value of `line` is on the lines below it.
    pub(super) fn opens_collection(&self, line: &Line<'_>) -> bool {
        let value = self.slice(line.value);
        value.is_empty() || value.starts_with('#') || value.starts_with('&') && !value.contains(' ')
    }

    /// Whether a blank line or a comment stands before the line at `index`.
    pub(super) fn follows_gap(&self, index: usize) -> bool {
        let above = line_around(self.text, self.all[index].span.start().saturating_sub(1));
        self.all[..index].last().is_none_or(|line| line.span != above)
    }

    /// The lines that may have caused the fault, each with its distance from it. A parser notices
    /// late, and a fault of a whole item is reported at the item's start.
    pub(super) fn suspects(&self) -> Vec<(usize, usize)> {
        let Some(own) = self.all.get(self.own) else { return Vec::new() };
        let earlier = (0..self.own).rev();
        let is_item = |index: &usize| self.all[*index].has_dash && !self.all[*index].is_in_block;
        let items = earlier.clone().filter(is_item).take(2);
        let ahead = if own.has_dash || own.indent == 0 { 2 } else { 0 };
        let later = (self.own + 1..self.all.len()).take(ahead);
        let at_margin = earlier.clone().find(|index| self.all[*index].column() == 0);
        let fallen_out = at_margin.filter(|index| self.is_inner_key(&self.all[*index]));
        let near = earlier.zip(1..=2).chain(items.zip(1..)).chain(later.zip(1..));
        let outer = self.outer_lines().into_iter().zip(std::iter::repeat(2));
        let mut suspects = vec![(self.own, 0)];
        for (index, distance) in fallen_out.into_iter().zip(0..).chain(near).chain(outer) {
            if suspects.iter().all(|(known, _)| *known != index) {
                suspects.push((index, distance));
            }
        }
        suspects
    }

    /// The lines that enclose the one with the fault, and the first line inside each. They set the
    /// columns that it is held to. A key whose marks are wrong may have led the parser astray too.
    fn outer_lines(&self) -> Vec<usize> {
        let own = &self.all[self.own];
        let (mut outer, mut limit) = (Vec::new(), own.column());
        for (index, line) in self.all[..self.own].iter().enumerate().rev() {
            if line.is_structure() && !line.has_key {
                outer.push(index);
            }
            if line.header.is_none() && line.column() < limit {
                outer.extend([index, index + 1]);
                limit = line.column();
            }
        }
        outer
    }
}
