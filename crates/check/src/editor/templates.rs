//! Whole keys, tables and files, written from the declarations, with blanks to fill in.

use manifest_core::Span;
use manifest_core::editing::Completion;
use manifest_core::keys::{Key, Table, Type};
use manifest_core::tree::Syntax;

use super::types::{self, Header};

/// Text in which each blank stands between `«` and `»`, and whose lines end in `\n`.
pub(super) struct Template(pub(super) String);

impl Template {
    /// A file with the usual keys of `top`.
    pub(super) fn of_file(top: &Table, syntax: Syntax) -> Self {
        let entries = || Vec::from_iter(usual(top).map(|key| Self::of_key(key, syntax).0));
        Self(match syntax {
            Syntax::Toml => toml_body(top, ""),
            Syntax::Yaml => entries().join("\n"),
            _ => format!("{{\n  {}\n}}", entries().join(",\n  ")),
        })
    }

    /// `key` with a value.
    pub(super) fn of_key(key: &Key, syntax: Syntax) -> Self {
        let (name, value) = (key.name, blank(key.value, syntax));
        let item = key.value.tables().into_iter().find_map(|table| table.templates.first());
        Self(match (syntax, item) {
            (Syntax::Toml, _) => format!("{name} = {value}"),
            (Syntax::Json, _) => format!("\"{name}\": {value}"),
            (Syntax::Yaml, Some((_, item))) => {
                format!("{name}:\n  - {}", item.replace('\n', "\n    "))
            }
            _ => format!("{name}: {value}"),
        })
    }

    /// A TOML header for `key`, with its usual keys. `above` leads to it, as `artifacts.` does.
    pub(super) fn of_section(key: &Key, above: &str) -> Option<Self> {
        let path = format!("{above}{}", key.name);
        let header = match Header::of(key.value)? {
            Header::Table => format!("[{path}]"),
            Header::List => format!("[[{path}]]"),
        };
        let table = types::tables(&types::forms(key.value)).into_iter().next();
        let body = table.map(|table| toml_body(table, &format!("{path}."))).unwrap_or_default();
        Some(Self(format!("{header}\n{body}")))
    }

    /// Has `offer` write it, with `line_break` in place of each `\n`.
    pub(super) fn write_into(&self, mut offer: Completion, line_break: &str) -> Completion {
        let text = self.0.replace('\n', line_break);
        offer.text.clear();
        for (index, piece) in text.split(['«', '»']).enumerate() {
            if index % 2 == 1 {
                offer.blanks.push(Span::new(offer.text.len(), offer.text.len() + piece.len()));
            }
            offer.text += piece;
        }
        offer
    }

    /// Its text alone, likewise.
    pub(super) fn plain(&self, line_break: &str) -> String {
        self.0.replace(['«', '»'], "").replace('\n', line_break)
    }
}

fn usual(table: &Table) -> impl Iterator<Item = &'static Key> {
    table.keys.iter().filter(|key| key.is_usual)
}

/// The plain keys come first, since a header takes all that follows it.
fn toml_body(table: &Table, path: &str) -> String {
    let plain = usual(table).filter(|key| Header::of(key.value).is_none());
    let lines = Vec::from_iter(plain.map(|key| Template::of_key(key, Syntax::Toml).0)).join("\n");
    let sections = usual(table).filter_map(|key| Template::of_section(key, path));
    Vec::from_iter([lines].into_iter().chain(sections.map(|section| section.0))).join("\n\n")
}

/// A value that fits on its key's line.
fn blank(value: Type, syntax: Syntax) -> String {
    match types::forms(value).first() {
        Some(Type::Integer(only, most)) if only == most => only.to_string(),
        Some(Type::Integer(least, _)) => format!("«{least}»"),
        Some(Type::Boolean) => "«false»".to_owned(),
        Some(Type::OneOf([first, ..]) | Type::Usually([first, ..], _))
            if syntax != Syntax::Yaml =>
        {
            format!("\"«{first}»\"")
        }
        Some(Type::List(_) | Type::FilledList(_)) => "[«»]".to_owned(),
        Some(Type::Table(_) | Type::Map(_)) => "{«»}".to_owned(),
        _ => "\"«»\"".to_owned(),
    }
}
