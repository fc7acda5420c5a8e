//! The JSON front end.

mod language;
mod parse;

use manifest_core::tree::slips::{Mending, Sense};
use manifest_core::tree::{NESTING_LIMIT, Node, Reader, Shape};

use self::language::Json;
#[cfg(feature = "render")]
pub(crate) use self::parse::parse_deeply;
use self::parse::{JsonFault, parse};

/// Parses the reader's file as strict JSON, and reads on past typing slips.
pub(crate) fn read<'r>(reader: &mut Reader<'r>) -> Option<Node<'r>> {
    let (source, language) = (reader.source(), Json(reader.shape()));
    let mut mending = Mending::new(reader, &language);
    let refusal = match parse(source.text()) {
        Ok(root) => return Some(root),
        Err(JsonFault::Syntax(fault)) => match parse(&mending.past_faults(fault, reader)?) {
            Ok(root) => return Some(mending.adopt(root)),
            Err(refusal) => refusal,
        },
        Err(refusal) => refusal,
    };
    match refusal {
        JsonFault::Syntax(fault) => mending.give_up(fault, reader),
        JsonFault::TooDeep(span) => reader.too_deep(mending.locate(span), NESTING_LIMIT),
    }
    None
}

/// What the tool reads in `text`, if it parses.
pub(crate) fn sense(text: &str, shape: &'static Shape) -> Option<Sense> {
    Some(Sense::without_signs(&parse(text).ok()?, shape))
}

/// Whether the top level has `key`, or seems to where the text does not parse.
pub(crate) fn has_key(text: &str, key: &str) -> bool {
    text.contains(key) && parse(text).map_or(true, |root| root.get(key).is_some())
}
