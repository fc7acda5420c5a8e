//! From text to a document, or to the reason why there is none.

use manifest_core::tree::slips::{Fault, Mending};
use manifest_core::tree::{NESTING_LIMIT, Reader};
use manifest_core::{Span, rules};

use super::builder::{Unbuilt, YamlDocument};
use super::expansion::Expansion;
use super::quirk::Quirk;
use super::syntax::UNCHECKED_FILE;
use super::{repair, simple, verdict};

pub(super) enum Unparsed {
    /// Espanso cannot read it.
    Syntax(Fault),
    TooDeep(Span),
    TooManyAliases(Span),
    /// Espanso reads it, but the parser that finds places does not, for this reason.
    Unfollowed(Span, String),
}

pub(super) fn parse(text: &str) -> Result<YamlDocument<'_>, Unparsed> {
    simple::parse(text).map(YamlDocument::plain).or_else(|_| parse_fully(text))
}

pub(super) fn parse_fully(text: &str) -> Result<YamlDocument<'_>, Unparsed> {
    Err(match repair::build(text) {
        Ok(document) => match verdict::judge(text, &document.flow_starts()) {
            Some(fault) => Unparsed::Syntax(fault),
            None => return Ok(document),
        },
        Err(Unbuilt::TooDeep(span)) => Unparsed::TooDeep(span),
        Err(Unbuilt::TooManyAliases(span)) => Unparsed::TooManyAliases(span),
        Err(Unbuilt::SecondDocument(span)) => Unparsed::Syntax(verdict::second_document(span)),
        Err(Unbuilt::Refused(span, why)) => verdict::judge_unparsed(text, span)
            .map_or(Unparsed::Unfollowed(span, why), Unparsed::Syntax),
    })
}

/// Parses the text of `mending`, or reports why that fails.
pub(super) fn parse_mended<'t>(
    text: &'t str,
    mending: &Mending<'_, '_>,
    reader: &mut Reader<'_>,
) -> Option<YamlDocument<'t>> {
    parse(text).map_err(|refusal| refusal.report(mending, reader)).ok()
}

/// Gives a document of the text of `mending` the places of the file itself.
pub(super) fn adopt<'r>(document: YamlDocument<'_>, mending: &Mending<'r, '_>) -> YamlDocument<'r> {
    let locate = |spans: Vec<Span>| spans.into_iter().map(|span| mending.locate(span)).collect();
    let quirks = document.quirks.into_iter();
    YamlDocument {
        root: mending.adopt(document.root),
        quirks: quirks
            .map(|Quirk { kind, span }| Quirk { kind, span: mending.locate(span) })
            .collect(),
        aliased: locate(document.aliased),
        collection_keys: locate(document.collection_keys),
        expansion: document.expansion,
    }
}

impl Unparsed {
    pub(super) fn report(self, mending: &Mending<'_, '_>, reader: &mut Reader<'_>) {
        match self {
            Self::Syntax(fault) => mending.give_up(fault, reader),
            Self::TooDeep(span) => reader.too_deep(mending.locate(span), NESTING_LIMIT),
            Self::TooManyAliases(span) => {
                let message = format!("aliases expand past {}", Expansion::limit());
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
