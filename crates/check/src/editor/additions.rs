//! Where a missing key goes.

use manifest_core::editing::{Part, Role, Sketch};
use manifest_core::fix::Edit;
use manifest_core::keys::{Document, Key};
use manifest_core::tree::Syntax;
use manifest_core::{Source, Span};

use super::templates::Template;
use super::types;

/// Edits that would give the key `name` to a table around `place`, the nearest table first. A finding
/// points at a table's key or at its start, so which is meant shows only when the edit is tried.
pub(super) fn of_key(
    name: &str,
    place: Option<Span>,
    source: &Source,
    document: &Document,
) -> Vec<Edit> {
    let Some(syntax) = Syntax::of(source.path()) else { return Vec::new() };
    let sketch = Sketch::new(source.text(), syntax);
    let mut edits = Vec::new();
    for table in tables_at(&sketch, place) {
        let declared = types::keys(&types::inside(table, document));
        if let Some(index) = declared.iter().position(|key| key.name == name)
            && table.get(name).is_none()
        {
            let insertion = Insertion { source, syntax, table };
            edits.extend(insertion.edit(declared[index], &declared[index + 1..]));
        }
    }
    edits
}

/// The parts that may be the table which starts at `place`.
fn tables_at<'s>(sketch: &'s Sketch<'_>, place: Option<Span>) -> Vec<Part<'s>> {
    let Some(place) = place else { return vec![sketch.root()] };
    // The innermost part that starts on or after the bracket or dash at which the place starts.
    let mut part = sketch.root();
    while let Some(inner) = part.children().find(|it| it.whole_span().end() > place.start()) {
        part = inner;
    }
    let mut around = Vec::from_iter([part].into_iter().chain(part.holders()));
    around.retain(|it| {
        it.role() != Role::Value && it.children().all(|inner| inner.role() != Role::Item)
    });
    around
}

struct Insertion<'i> {
    source: &'i Source,
    syntax: Syntax,
    table: Part<'i>,
}

impl Insertion<'_> {
    /// Writes `key` before the first of those that authors write `later`, or else at the end.
    fn edit(&self, key: &Key, later: &[&Key]) -> Option<Edit> {
        let end = self.source.line_end();
        let written = self.table.children().filter(|it| it.role() == Role::Key);
        let written = Vec::from_iter(written.filter(|it| !self.is_header(*it)));
        let next = written.iter().find(|it| later.iter().any(|key| key.name == it.text()));
        let entry = Template::of_key(key, self.syntax);
        let insert = |at: usize, text: String| Some(Edit { span: Span::point(at), text });

        if written.first().is_some_and(|first| self.is_in_braces(*first)) {
            let next = *next.or(written.last())?;
            let lead = self.lead(next);
            let gap = if lead.trim().is_empty() { format!("{end}{lead}") } else { " ".to_owned() };
            return insert(next.span().start(), format!("{},{gap}", entry.plain(&gap)));
        }
        if self.syntax == Syntax::Json {
            return insert(self.source.text().find('{')? + 1, entry.plain(end));
        }
        if self.syntax == Syntax::Toml {
            // Beside `contents.fonts = …`, the new line starts with `contents.` too.
            if let Some(first) = written.first().filter(|first| self.lead(**first).ends_with('.')) {
                let (lead, line) = (self.lead(*first), self.source.line_at(first.span().start()));
                return (!lead.contains('{'))
                    .then(|| self.line_above(line, format!("{lead}{}", entry.plain(end))));
            }
            let own = (self.table.role() == Role::Key).then(|| self.table.text());
            let above = String::from_iter(
                self.table.path().into_iter().chain(own).flat_map(|it| [it, "."]),
            );
            if let Some(section) = Template::of_section(key, &above) {
                return insert(self.section_end(), format!("{end}{end}{}", section.plain(end)));
            }
        }
        let indent =
            " ".repeat(written.first().map_or(0, |first| self.lead(*first).chars().count()));
        let line_break = format!("{end}{indent}");
        let text = entry.plain(&line_break);
        let after =
            |offset| insert(self.source.line_at(offset).end(), format!("{line_break}{text}"));
        match (next, written.last()) {
            (None, Some(last)) if self.has_clear_end(*last) => after(last.whole_span().end()),
            (Some(next), _) | (None, Some(next)) if self.lead(*next).trim().is_empty() => {
                Some(self.line_above(self.source.line_at(next.span().start()), indent + &text))
            }
            (Some(next), _) | (None, Some(next)) => insert(next.span().start(), text + &line_break),
            _ if self.table.role() == Role::Root => insert(0, text + end),
            _ => after(self.table.span().start()),
        }
    }

    /// Writes `text` above `line` and the comments on it, unless those open the file.
    fn line_above(&self, line: Span, text: String) -> Edit {
        let mut above =
            (0..self.source.line_index(line.start())).rev().filter_map(|it| self.source.line(it));
        let other = above.find(|it| !self.source.slice(*it).trim_start().starts_with('#'));
        let first = other.and_then(|it| self.source.line(self.source.line_index(it.start()) + 1));
        Edit {
            span: Span::point(first.unwrap_or(line).start()),
            text: text + self.source.line_end(),
        }
    }

    /// Whether a line can follow `key`. The sketch does not know where the `]` of a list stands, and
    /// block text may count the line ends after it.
    fn has_clear_end(&self, key: Part<'_>) -> bool {
        key.value().is_some_and(|value| !self.source.slice(value.span()).starts_with(['|', '>']))
    }

    /// What stands before `part` on its line.
    fn lead(&self, part: Part<'_>) -> &str {
        let start = part.span().start();
        self.source.slice(Span::new(self.source.line_at(start).start(), start))
    }

    fn is_header(&self, key: Part<'_>) -> bool {
        let lead = self.lead(key);
        self.syntax == Syntax::Toml && lead.trim_start().starts_with('[') && !lead.contains('{')
    }

    fn is_in_braces(&self, first: Part<'_>) -> bool {
        self.source.slice(Span::new(0, first.span().start())).trim_end().ends_with('{')
    }

    /// The end of the last line with text before the table's next header, or of the whole file.
    fn section_end(&self) -> usize {
        let text = self.source.text();
        let start =
            if self.table.role() == Role::Root { text.len() } else { self.table.span().end() };
        let length = text[start..].find("\n[").unwrap_or(text.len() - start);
        text[..start + length].trim_end().len()
    }
}
