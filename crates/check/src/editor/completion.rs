//! Keys, fixed values and whole tables, from the same tables as the schemas.

use manifest_core::editing::{Completion, CompletionKind, Part, Role, Sketch};
use manifest_core::keys::{Document, Key, Type};
use manifest_core::tree::Syntax;
use manifest_core::{Files, Rule, Source, Span};

use super::templates::Template;
use super::types::Header;
use super::{codes, referents, types};

/// Is put at the cursor, so that there is a word there to find.
const STAND_IN: &str = "x";

/// What may be written at `offset`. `rules` are offered as keys, in the settings.
pub(super) fn complete(
    files: &dyn Files,
    source: &Source,
    offset: usize,
    document: &Document,
    rules: &[&'static Rule],
) -> Option<Vec<Completion>> {
    let (syntax, (before, after)) =
        (Syntax::of(source.path())?, source.text().split_at_checked(offset)?);
    let text = [before, STAND_IN, after].concat();
    let sketch = Sketch::new(&text, syntax);
    let part = sketch.at(offset)?;
    if let Some(named) = referents::complete(files, source, offset, part, document) {
        return Some(named);
    }
    let word = Word::new(part, offset, source, syntax)?;
    let holder = part.parent()?;
    let types = types::inside(holder, document);
    if codes::is_setting(part) && !rules.is_empty() {
        return Some(rules.iter().map(|rule| word.key(codes::offer(rule, word.span))).collect());
    }
    let may_be_key = part.role() == Role::Key
        || syntax == Syntax::Yaml && word.lead.trim_matches([' ', '\t', '-']).is_empty();
    let mut found = word.templates(&types, part, document);
    if may_be_key {
        let sections = Vec::from_iter(found.iter().map(|it| it.label.clone()));
        let keys = word.keys(&types, holder).into_iter().filter(|it| !sections.contains(&it.label));
        // In a new file or list, the whole comes before its parts.
        let at = if syntax == Syntax::Toml && !is_alone(part) { 0 } else { found.len() };
        found.splice(at..at, keys);
    }
    if part.role() == Role::Value {
        found.extend(word.values(&types));
    }
    Some(found)
}

/// Whether `part` is all that its file, table or item holds.
fn is_alone(part: Part<'_>) -> bool {
    part.parent().is_some_and(|holder| holder.children().nth(1).is_none())
}

/// The word at the cursor, in the text as it really is.
struct Word<'w> {
    source: &'w Source,
    syntax: Syntax,
    /// Without its quotes.
    span: Span,
    /// What its line has before and after it, quotes aside.
    lead: &'w str,
    tail: &'w str,
    /// Its opening quote, if it has one, and whether that is closed.
    quote: Option<(&'w str, bool)>,
}

impl<'w> Word<'w> {
    fn new(part: Part<'_>, offset: usize, source: &'w Source, syntax: Syntax) -> Option<Self> {
        let (outer, inner, line) = (part.span(), part.inner_span(), source.line_at(offset));
        let quote = source.slice(Span::new(outer.start(), inner.start()));
        let quote = (!quote.is_empty()).then_some((quote, inner.end() < outer.end()));
        let rest = source.slice(Span::new(offset, inner.end().checked_sub(STAND_IN.len())?));
        let length =
            rest.find(|c: char| !c.is_alphanumeric() && !"-_/*".contains(c)).unwrap_or(rest.len());
        let span = Span::new(inner.start(), offset + length);
        let tail = source.slice(Span::new(span.end(), line.end())).trim_start_matches(['"', '\'']);
        let lead = source.slice(Span::new(line.start(), outer.start()));
        let is_plain = line.start() <= outer.start()
            && inner.range().contains(&offset)
            && !source.slice(span).contains([' ', ':']);
        is_plain.then_some(Self { source, syntax, span, lead, tail, quote })
    }

    fn header(&self) -> Option<Header> {
        match self.lead.trim_start().as_bytes() {
            _ if self.syntax != Syntax::Toml => None,
            [b'[', b'[', ..] => Some(Header::List),
            [b'[', ..] => Some(Header::Table),
            _ => None,
        }
    }

    fn needs_dash(&self, types: &[Type]) -> bool {
        self.syntax == Syntax::Yaml && types.iter().all(|it| types::item_of(*it).is_some())
    }

    fn keys(&self, types: &[Type], holder: Part<'_>) -> Vec<Completion> {
        if let Some(header) = self.header() {
            return self.header_keys(types, header);
        }
        let dash = if self.needs_dash(types) && self.quote.is_none() { "- " } else { "" };
        // The `type` of a variable stands beside its `params`, and not inside them.
        let kind = holder.text_of("type").or_else(|| holder.parent()?.text_of("type"));
        let has = |name: &str| holder.get(name).is_some();
        let mut offers = Vec::new();
        for table in types::tables(types) {
            for key in table.keys.iter().filter(|key| table.would_use(key.name, kind, has)) {
                // With dots, a TOML key may come again.
                if !has(key.name) || self.syntax == Syntax::Toml && Header::of(key.value).is_some()
                {
                    let mut offer =
                        self.key(Completion::new(CompletionKind::Key, key.name, self.span));
                    offer.text.insert_str(0, dash);
                    offers.push(offer.about(key.about));
                }
            }
        }
        offers
    }

    /// The keys that `header` can end in. One that only leads to such a key comes with it, as in
    /// `[[package.authors]]`.
    fn header_keys(&self, types: &[Type], header: Header) -> Vec<Completion> {
        let offer = |name: String, key: &Key| {
            self.key(Completion::new(CompletionKind::Key, name, self.span)).about(key.about)
        };
        let mut offers = Vec::new();
        for key in types::keys(types).into_iter().filter(|key| Header::of(key.value).is_some()) {
            if Header::of(key.value) == Some(header) || self.tail.starts_with('.') {
                offers.push(offer(key.name.to_owned(), key));
            } else if self.quote.is_none() {
                let inner = types::keys(&types::forms(key.value)).into_iter();
                let inner = inner.filter(|inner| Header::of(inner.value) == Some(header));
                offers.extend(
                    inner.map(|inner| offer(format!("{}.{}", key.name, inner.name), inner)),
                );
            }
        }
        offers
    }

    /// The whole file, items or TOML tables that may start at `part`.
    fn templates(&self, types: &[Type], part: Part<'_>, document: &Document) -> Vec<Completion> {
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

    fn values(&self, types: &[Type]) -> Vec<Completion> {
        let offer = |value: &str, is_text: bool| {
            let mut offer = Completion::new(CompletionKind::Value, value, self.span);
            offer.text = self.quoted(value, is_text && self.syntax != Syntax::Yaml);
            offer
        };
        let of_type = |one: &Type| match *one {
            Type::Boolean if self.quote.is_none() => {
                one.choices().into_iter().map(|it| offer(it, false)).collect()
            }
            Type::Integer(only, most) if only == most => vec![offer(&only.to_string(), false)],
            Type::OneOf(values) | Type::Usually(values, _) => {
                values.iter().map(|it| offer(it, true)).collect()
            }
            _ => Vec::new(),
        };
        types.iter().flat_map(of_type).collect()
    }

    /// `offer` as a key is written here: with its quotes, and with its colon unless that is there.
    fn key(&self, mut offer: Completion) -> Completion {
        let needs_quotes = self.syntax == Syntax::Json || offer.label.contains('/');
        offer.text = self.quoted(&offer.label, needs_quotes);
        let is_complete = self.header().is_some()
            || self.quote.is_some_and(|(_, is_closed)| is_closed)
            || self.tail.trim_start().starts_with([':', '=', '.']);
        offer.text += match self.syntax {
            _ if is_complete => "",
            Syntax::Toml => " = ",
            _ => ": ",
        };
        offer
    }

    fn quoted(&self, text: &str, needs_quotes: bool) -> String {
        match self.quote {
            Some((quote, false)) => format!("{text}{quote}"),
            None if needs_quotes => format!("\"{text}\""),
            _ => text.to_owned(),
        }
    }
}
