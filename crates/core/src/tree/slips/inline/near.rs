//! The text round the place where a parser stopped.

use crate::Span;
use crate::tree::reader::Syntax;
use crate::tree::slips::lines::{code_end, line_around, lines_before, outside_strings, trimmed};

/// How far along a long line to look.
const REACH: usize = 2000;

pub(super) struct Near<'t> {
    pub(super) text: &'t str,
    /// Where the parser stopped.
    pub(super) at: usize,
    pub(super) line: Span,
    pub(super) syntax: Syntax,
}

impl<'t> Near<'t> {
    pub(super) fn new(text: &'t str, offset: usize, syntax: Syntax) -> Self {
        let at = text.floor_char_boundary(offset);
        let line = line_around(text, at);
        let line = Span::new(line.start(), line.end().min(text.floor_char_boundary(at + REACH)));
        Self { text, at: at.min(line.end()), line, syntax }
    }

    pub(super) fn marks(&self) -> impl Iterator<Item = (usize, char)> {
        outside_strings(self.text, self.line)
    }

    /// The character at the fault.
    pub(super) fn own(&self) -> Option<(Span, char)> {
        let character = self.text[self.at..self.line.end()].chars().next()?;
        Some((Span::new(self.at, self.at + character.len_utf8()), character))
    }

    /// The last character before `offset` that is no white space and no comment.
    pub(super) fn previous(&self, offset: usize) -> Option<(Span, char)> {
        let own = Span::new(line_around(self.text, offset).start(), offset);
        let mut ends = [own]
            .into_iter()
            .chain(lines_before(self.text, offset))
            .map(|line| (line, code_end(self.text, line)));
        let (_, end) = ends.find(|(line, end)| *end > line.start())?;
        let character = self.text[..end].chars().next_back()?;
        Some((Span::new(end - character.len_utf8(), end), character))
    }

    /// The places just before the fault where a key or a value starts.
    pub(super) fn starts(&self) -> Vec<usize> {
        let openers =
            self.marks().take_while(|(at, _)| *at <= self.at).filter(|(_, c)| "=:,[{".contains(*c));
        let starts = [self.line.start()].into_iter().chain(openers.map(|(at, _)| at + 1));
        let mut starts: Vec<_> = starts
            .map(|start| trimmed(self.text, Span::new(start, self.line.end())).start())
            .collect();
        // The line's own key, its value and the first item of that, and those nearest to the fault.
        starts.drain(starts.len().min(3)..starts.len().saturating_sub(3).max(starts.len().min(3)));
        starts.retain(|start| start + REACH >= self.at && *start < self.line.end());
        starts
    }
}
