//! The few lines that one finding shows, made safe to print and cut to a readable length.

use std::collections::BTreeMap;
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use crate::words::printable;
use crate::{Location, Source, Span};

/// A line of more bytes than this is shown only around its label.
const LONGEST_LINE: usize = 240;
/// How many bytes of such a line are shown before the label.
const LEAD: usize = 40;

#[derive(Default)]
pub(super) struct Excerpts(Vec<Excerpt>);

struct Excerpt {
    name: String,
    text: String,
    /// By index in the real file: where each shown line is in `text`.
    lines: BTreeMap<usize, Range<usize>>,
    /// By offset in `text`: the real column at which each label starts.
    columns: BTreeMap<usize, usize>,
    /// Whether a line is cut to fit one label, so that no other label can share it.
    is_cut: bool,
}

impl Excerpts {
    /// Takes in the first line of `location`, and says where the label now is.
    pub(super) fn add(&mut self, name: &str, location: &Location) -> Option<(usize, Range<usize>)> {
        let (source, span) = (location.source()?, location.span()?);
        let index = source.line_index(span.start());
        let line = source.line(index)?;
        let start = span.start().min(line.end());
        let window = window(source, line, start);
        let is_cut = window != line;
        let shared = self.0.iter().position(|other| other.name == name && !other.is_cut && !is_cut);
        let id = shared.unwrap_or_else(|| {
            let (lines, columns) = Default::default();
            self.0.push(Excerpt {
                name: name.to_owned(),
                text: String::new(),
                lines,
                columns,
                is_cut,
            });
            self.0.len() - 1
        });
        let excerpt = &mut self.0[id];
        let base = excerpt.include(source, index, line, window);
        // A gap of one line between two labels is shown rather than elided.
        if let Some(next) = source.line(index + 1) {
            excerpt.include(source, index + 1, next, self::window(source, next, next.start()));
        }
        let moved = |offset: usize| {
            base + shown(source.slice(Span::new(window.start(), offset.min(window.end())))).len()
        };
        excerpt.columns.insert(moved(start), source.position(span.start()).column);
        Some((id, moved(start)..moved(span.end())))
    }

    fn get(&self, id: usize) -> Result<&Excerpt, Error> {
        self.0.get(id).ok_or(Error::FileMissing)
    }
}

impl Excerpt {
    /// Adds `window` of a line unless it is there, and gives the offset at which it starts.
    fn include(&mut self, source: &Source, index: usize, line: Span, window: Span) -> usize {
        let ellipsis = |is_cut| if is_cut { "…" } else { "" };
        let (before, after) =
            (ellipsis(window.start() > line.start()), ellipsis(window.end() < line.end()));
        let range = self.lines.entry(index).or_insert_with(|| {
            let start = self.text.len();
            self.text += &format!("{before}{}{after}\n", shown(source.slice(window)));
            start..self.text.len()
        });
        range.start + before.len()
    }
}

fn window(source: &Source, line: Span, focus: usize) -> Span {
    if line.range().len() <= LONGEST_LINE {
        return line;
    }
    let start = source.text().ceil_char_boundary(focus.saturating_sub(LEAD).max(line.start()));
    Span::new(start, source.text().floor_char_boundary((start + LONGEST_LINE / 2).min(line.end())))
}

/// Tabs are kept, since the renderer expands them.
fn shown(text: &str) -> String {
    text.split('\t').map(printable).collect::<Vec<_>>().join("\t")
}

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.get(id)?.name)
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.get(id)?.text)
    }

    fn line_index(&'a self, id: usize, offset: usize) -> Result<usize, Error> {
        let line = self.get(id)?.lines.iter().find(|(_, range)| range.contains(&offset));
        line.map(|(index, _)| *index).ok_or(Error::FileMissing)
    }

    fn line_range(&'a self, id: usize, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.get(id)?.lines.get(&index).cloned().unwrap_or_default())
    }

    fn column_number(&'a self, id: usize, _: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.get(id)?.columns.get(&offset).copied().unwrap_or(1))
    }
}
