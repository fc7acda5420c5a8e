//! One key, or one fixed value.

use manifest_core::editing::{Completion, CompletionKind, Part};
use manifest_core::keys::{Key, Type};
use manifest_core::tree::Syntax;

use super::word::Word;
use crate::editor::types::{self, Header};

impl Word<'_> {
    pub(super) fn keys(&self, types: &[Type], holder: Part<'_>) -> Vec<Completion> {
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

    pub(super) fn values(&self, types: &[Type]) -> Vec<Completion> {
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
}
