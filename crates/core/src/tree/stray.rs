//! Keys that a format does not know.

use super::{Field, Node, Reader, Syntax, Value};
use crate::{Diagnostic, Fix, Rule, Source};

/// A key that nobody asked for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stray<'n> {
    /// The key and its value.
    pub field: Field<'n>,
    /// The known key that it is probably a slip for.
    pub meant: Option<&'static str>,
    pub(super) table: Field<'n>,
}

impl Stray<'_> {
    /// Reports the key. The hint is `advice`, or else to write the key that was meant, which is then
    /// offered as an unsafe fix.
    pub fn report<'d>(
        &self,
        rule: &'static Rule,
        message: String,
        advice: Option<&str>,
        reader: &'d mut Reader<'_>,
    ) -> &'d mut Diagnostic {
        let (source, span) = (reader.source(), self.field.key_span());
        let is_toml = reader.shape.syntax == Syntax::Toml;
        let found = reader.add(rule, span, message);
        let Some(meant) = self.meant.filter(|_| advice.is_none()) else {
            return found.hint(advice.unwrap_or("remove it, or make it a comment"));
        };
        let can_rename = self.table.node.get(meant).is_none()
            && (!is_toml || is_named_once(self.field.node, source));
        let fix = can_rename.then(|| Fix::replace(source.narrow(span, self.field.name), meant));
        found
            .hint(format!("did you mean `{meant}`?"))
            .unsafe_fix(format!("Rename the key to `{meant}`"), fix)
    }
}

/// Whether no further TOML header or dotted key repeats the key of `node`.
fn is_named_once(node: &Node<'_>, file: &Source) -> bool {
    let is_inline =
        |node: &Node<'_>| node.tables().all(|table| file.slice(table.span).starts_with('{'));
    match &node.value {
        _ if is_inline(node) => true,
        Value::List(items) => matches!(&items[..], [only] if is_named_once(only, file)),
        Value::Table(entries) => {
            file.slice(node.span).starts_with('[')
                && entries.iter().all(|entry| is_inline(&entry.value))
        }
        _ => true,
    }
}
