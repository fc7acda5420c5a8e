//! A whole file, item or TOML table, where it would cut no other in two.

use manifest_core::editing::{Completion, CompletionKind, Part, Role};
use manifest_core::keys::{Document, Key, Type};
use manifest_core::tree::Syntax;

use super::word::Word;
use super::{STAND_IN, is_alone};
use crate::editor::templates::Template;
use crate::editor::types::{self, Header};

impl<'w> Word<'w> {
    /// The whole file, items or TOML tables that may start at `part`.
    pub(super) fn templates(
        &self,
        types: &[Type],
        part: Part<'_>,
        document: &Document,
    ) -> Vec<Completion> {
        let marks: &[char] = if self.syntax == Syntax::Yaml { &[' ', '-'] } else { &[' ', '\t'] };
        if self.quote.is_some()
            || !self.lead.trim_matches(marks).is_empty()
            || !self.tail.trim().is_empty()
        {
            return Vec::new();
        }
        let end = self.source.line_end();
        let new = |label: &str| Completion::new(CompletionKind::Template, label, self.span);
        let holder = part.parent().map(Part::role);
        let mut offers = Vec::new();
        if holder == Some(Role::Root)
            && is_alone(part)
            && document.top.keys.iter().any(|it| it.is_usual)
        {
            let whole = new("whole file").about(document.title);
            offers.push(Template::of_file(document.top, self.syntax).write_into(whole, end));
        }
        let needs_dash = self.needs_dash(types);
        let dash = if needs_dash { "- " } else { "" };
        // Between two lines of one item, a new item would take the second.
        let column = self.lead.len() + dash.len();
        let ends_an_item =
            self.next_line().is_none_or(|it| it.len() - it.trim_start().len() < column);
        if (needs_dash || holder == Some(Role::Item) && is_alone(part)) && ends_an_item {
            let line_break = format!("{end}{}", " ".repeat(column));
            for (name, text) in types::tables(types).into_iter().flat_map(|table| table.templates) {
                offers.push(Template(format!("{dash}{text}")).write_into(new(name), &line_break));
            }
        }
        if self.syntax == Syntax::Toml && part.role() == Role::Key {
            offers.extend(self.sections(types, part, document));
        }
        offers
    }

    /// The next line that is no comment, and not blank.
    fn next_line(&self) -> Option<&'w str> {
        let mut below = self.source.text()[self.source.line_at(self.span.end()).end()..].lines();
        below.find(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'))
    }

    /// Whether a header with so many dots would take nothing away from the table above: no key, and
    /// no deeper header.
    fn has_room_for_header(&self, dots: usize) -> bool {
        let header = |line: &'w str| line.trim_start().strip_prefix('[')?.split(']').next();
        self.next_line()
            .is_none_or(|line| header(line).is_some_and(|it| it.matches('.').count() <= dots))
    }

    /// Whether `key` stands in a header. Its place is one in the text with the stand-in.
    fn is_header(&self, key: Part<'_>) -> bool {
        let start = key.span().start();
        let start = if start > self.span.start() { start - STAND_IN.len() } else { start };
        self.source.slice(self.source.line_at(start)).trim_start().starts_with('[')
    }

    /// A header for each list of the table around `part`, and for each table of the file.
    fn sections(&self, types: &[Type], part: Part<'_>, document: &Document) -> Vec<Completion> {
        let Some(root) = part.holders().last() else { return Vec::new() };
        let path = String::from_iter(part.path().into_iter().flat_map(|key| [key, "."]));
        let is_list = |key: &&Key| Header::of(key.value) == Some(Header::List);
        // A list that is written with `=` can take no header.
        let is_open = |holder: Part<'_>, key: &Key| {
            holder.get(key.name).is_none_or(|written| is_list(&key) && self.is_header(written))
        };
        let mut keys = Vec::new();
        if let Some(holder) = part.parent().filter(|it| it.role() != Role::Root) {
            let own =
                types::keys(types).into_iter().filter(|key| is_list(key) && is_open(holder, key));
            keys.extend(own.map(|key| (key, &*path)));
        }
        keys.extend(document.top.keys.iter().filter(|key| is_open(root, key)).map(|key| (key, "")));
        keys.retain(|(_, above)| self.has_room_for_header(above.matches('.').count()));
        let offer = |(key, above): (&Key, &str)| {
            let offer =
                Completion::new(CompletionKind::Template, key.name, self.span).about(key.about);
            Some(Template::of_section(key, above)?.write_into(offer, self.source.line_end()))
        };
        keys.into_iter().filter_map(offer).collect()
    }
}
