//! Keys that a format does not know.

use super::slips::Guess;
use super::{Field, Node, Reader, Syntax, Value};
use crate::{Diagnostic, Rule, Source};

/// A key that nobody asked for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stray<'n> {
    /// The key and its value.
    pub field: Field<'n>,
    /// The known key that it is probably a slip for.
    pub meant: Option<&'static str>,
    /// Whether `meant` is certain enough for a fix. Otherwise the key may be the author's own.
    pub(super) is_sure: bool,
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
        let (Some(meant), None) = (self.meant, advice) else {
            return found.hint(advice.unwrap_or("remove it, or make it a comment"));
        };
        found.hint(format!("did you mean `{meant}`?"));
        if self.is_sure
            && self.table.node.get(meant).is_none()
            && (!is_toml || is_named_once(self.field.node, source))
        {
            Guess::respelling(source.narrow(span, self.field.name), meant).offer(found);
        }
        found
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
