//! The word that a completion replaces, and the quotes and marks around it.

use manifest_core::editing::{Completion, Part};
use manifest_core::keys::Type;
use manifest_core::tree::Syntax;
use manifest_core::{Source, Span};

use super::STAND_IN;
use crate::editor::types::{self, Header};

/// The word at the cursor, in the text as it really is.
pub(super) struct Word<'w> {
    pub(super) source: &'w Source,
    pub(super) syntax: Syntax,
    /// Without its quotes.
    pub(super) span: Span,
    /// What its line has before and after it, quotes aside.
    pub(super) lead: &'w str,
    pub(super) tail: &'w str,
    /// Its opening quote, if it has one, and whether that is closed.
    pub(super) quote: Option<(&'w str, bool)>,
}

impl<'w> Word<'w> {
    pub(super) fn new(
        part: Part<'_>,
        offset: usize,
        source: &'w Source,
        syntax: Syntax,
    ) -> Option<Self> {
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

    pub(super) fn header(&self) -> Option<Header> {
        match self.lead.trim_start().as_bytes() {
            _ if self.syntax != Syntax::Toml => None,
            [b'[', b'[', ..] => Some(Header::List),
            [b'[', ..] => Some(Header::Table),
            _ => None,
        }
    }

    pub(super) fn needs_dash(&self, types: &[Type]) -> bool {
        self.syntax == Syntax::Yaml && types.iter().all(|it| types::item_of(*it).is_some())
    }

    /// `offer` as a key is written here: with its quotes, and with its colon unless that is there.
    pub(super) fn key(&self, mut offer: Completion) -> Completion {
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

    pub(super) fn quoted(&self, text: &str, needs_quotes: bool) -> String {
        match self.quote {
            Some((quote, false)) => format!("{text}{quote}"),
            None if needs_quotes => format!("\"{text}\""),
            _ => text.to_owned(),
        }
    }
}
