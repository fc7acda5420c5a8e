//! Keys and fixed values, from the same tables as the schemas.

use manifest_core::editing::{Completion, CompletionKind, Part, Role, Sketch};
use manifest_core::keys::{Document, Key, Type};
use manifest_core::tree::Syntax;
use manifest_core::{Rule, Source, Span};

use super::{codes, types};

/// Is put at the cursor, so that there is a word there to find.
const STAND_IN: &str = "x";

/// What may be written at `offset`. `rules` are offered as keys, in the settings.
pub(super) fn complete(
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
    let word = Word::new(part, offset, source, syntax)?;
    let holder = part.parent()?;
    let types = types::inside(holder, document);
    if codes::is_setting(part) && !rules.is_empty() {
        return Some(rules.iter().map(|rule| word.key(codes::offer(rule, word.span))).collect());
    }
    let may_be_key = part.role() == Role::Key
        || syntax == Syntax::Yaml && word.lead.trim_matches([' ', '\t', '-']).is_empty();
    let mut found = if may_be_key { word.keys(&types, holder) } else { Vec::new() };
    found.extend((part.role() == Role::Value).then(|| word.values(&types)).into_iter().flatten());
    Some(found)
}

/// The word at the cursor, in the text as it really is.
struct Word<'w> {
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
        is_plain.then_some(Self { syntax, span, lead, tail, quote })
    }

    fn is_in_header(&self) -> bool {
        self.syntax == Syntax::Toml && self.lead.trim_start().starts_with('[')
    }

    fn keys(&self, types: &[Type], holder: Part<'_>) -> Vec<Completion> {
        let is_list = |it: &Type| types::item_of(*it).is_some();
        let needs_dash = self.syntax == Syntax::Yaml && types.iter().all(is_list);
        let fits = |key: &&Key| match self.is_in_header() {
            true => holds_tables(key.value),
            // With dots, a TOML key may come again.
            false => {
                holder.get(key.name).is_none()
                    || self.syntax == Syntax::Toml && holds_tables(key.value)
            }
        };
        let offer = |key: &Key| {
            let mut offer = self.key(Completion::new(CompletionKind::Key, key.name, self.span));
            offer.text.insert_str(0, if needs_dash && self.quote.is_none() { "- " } else { "" });
            offer.about(key.about)
        };
        types::keys(types).into_iter().filter(fits).map(offer).collect()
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
        let is_complete = self.is_in_header()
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

fn holds_tables(value: Type) -> bool {
    matches!(value, Type::Table(_) | Type::Map(_))
        || value.parts().iter().copied().any(holds_tables)
}
