//! From text to a document, or to the reason why there is none.

use manifest_core::tree::slips::{Fault, Mending};
use manifest_core::tree::{NESTING_LIMIT, Reader};
use manifest_core::{Span, rules};

use super::builder::{ALIAS_LIMIT, Document, Failure};
use super::quirk::Quirk;
use super::syntax::UNCHECKED_FILE;
use super::{repair, simple, verdict};

pub(super) enum Refusal {
    /// Espanso cannot read it.
    Syntax(Fault),
    TooDeep(Span),
    TooManyAliases(Span),
    /// Espanso reads it, but the parser that finds places does not, for this reason.
    Unfollowed(Span, String),
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, Refusal> {
    simple::parse(text).map(Document::plain).or_else(|_| parse_fully(text))
}

pub(super) fn parse_fully(text: &str) -> Result<Document<'_>, Refusal> {
    Err(match repair::build(text) {
        Ok(document) => match verdict::judge(text, &document.flow_starts()) {
            Some(fault) => Refusal::Syntax(fault),
            None => return Ok(document),
        },
        Err(Failure::TooDeep(span)) => Refusal::TooDeep(span),
        Err(Failure::TooManyAliases(span)) => Refusal::TooManyAliases(span),
        Err(Failure::SecondDocument(span)) => Refusal::Syntax(verdict::second_document(span)),
        Err(Failure::Refused(span, why)) => verdict::judge_unparsed(text, span)
            .map_or(Refusal::Unfollowed(span, why), Refusal::Syntax),
    })
}

/// Parses the text of `mending`, or reports why that fails.
pub(super) fn parse_mended<'t>(
    text: &'t str,
    mending: &Mending<'_, '_>,
    reader: &mut Reader<'_>,
) -> Option<Document<'t>> {
    parse(text).map_err(|refusal| refusal.report(mending, reader)).ok()
}

/// Gives a document of the text of `mending` the places of the file itself.
pub(super) fn adopt<'r>(document: Document<'_>, mending: &Mending<'r, '_>) -> Document<'r> {
    let locate = |spans: Vec<Span>| spans.into_iter().map(|span| mending.locate(span)).collect();
    let quirks = document.quirks.into_iter();
    Document {
        root: mending.adopt(document.root),
        quirks: quirks
            .map(|Quirk { kind, span }| Quirk { kind, span: mending.locate(span) })
            .collect(),
        aliased: locate(document.aliased),
        collection_keys: locate(document.collection_keys),
    }
}

impl Refusal {
    pub(super) fn report(self, mending: &Mending<'_, '_>, reader: &mut Reader<'_>) {
        match self {
            Self::Syntax(fault) => mending.give_up(fault, reader),
            Self::TooDeep(span) => reader.too_deep(mending.locate(span), NESTING_LIMIT),
            Self::TooManyAliases(span) => {
                let message = format!(
                    "aliases expand past the limit of {ALIAS_LIMIT} values or 64 MiB of text"
                );
                reader
                    .add(&rules::LIMIT, mending.locate(span), message)
                    .hint("use fewer nested aliases; the file was not checked");
            }
            Self::Unfollowed(span, why) => {
                reader
                    .add(
                        &UNCHECKED_FILE,
                        mending.locate(span),
                        format!("this file was not checked: {why}"),
                    )
                    .hint("Espanso reads it; write this in plainer YAML to have it checked");
            }
        }
    }
}
