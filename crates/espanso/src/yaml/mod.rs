//! The YAML front end. Its verdict is that of the programs that really read the file.
//!
//! Espanso 2.3, Espanso 2.4 and the hub's CI use three parsers that disagree. Most files use only
//! a [simple] part of YAML on which all three agree, and are read by that module alone. For any
//! other, `granit-parser` builds the [tree](builder) and notes the [quirks](quirk), while
//! `serde_yaml` gives Espanso 2.4's [verdict].

mod builder;
mod document;
mod pieces;
mod quiet;
mod quirk;
mod repair;
pub(crate) mod scalar;
mod simple;
mod slips;
mod syntax;
mod verdict;

use std::borrow::Cow;

use manifest_core::tree::slips::{Mending, QuietSlip};
use manifest_core::tree::{Node, Reader, Shape};
use manifest_core::{Report, Rule, Source};

use self::builder::Document;
use self::document::Refusal;
pub(crate) use self::quirk::{Audience, HUB_YAML, UNPORTABLE_YAML};
use self::quirk::{Kind, Quirk};
use self::slips::Yaml;
pub(crate) use self::slips::sense;
pub(crate) use self::syntax::{RULES, SYNTAX};

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, quirk::RULES].concat()
}

/// Parses the reader's file, past any typing slips, and has `interpret` read it. An empty file is an
/// empty plain scalar.
pub(crate) fn read<T>(
    reader: &mut Reader<'_>,
    audience: Audience,
    interpret: impl Fn(&Node<'_>, &mut Reader<'_>) -> Option<T>,
) -> Option<T> {
    let (source, shape) = (reader.source(), reader.shape());
    let read =
        |document: &Document<'_>| read_document(document, source, shape, audience, &interpret);
    let language = Yaml(shape);
    let mut mending = Mending::new(reader, &language);
    let mut text = Cow::Borrowed(source.text());
    let (flaws, document) = match slips::parse_or_probe(source.text()) {
        Ok(document) if audience == Audience::Program => return read(&document).0,
        Ok(document) => (slips::flaws(&text, &document.root, shape), document),
        Err(Refusal::Syntax(fault)) => {
            text = mending.past_faults(fault, reader)?.into();
            let document = document::parse_mended(&text, &mending, reader)?;
            (slips::flaws(&text, &document.root, shape), document::adopt(document, &mending))
        }
        Err(refusal) => {
            refusal.report(&mending, reader);
            return None;
        }
    };
    let (mut content, mut own) = read(&document);
    if !flaws.is_empty() {
        let excused = quiet::excused(&document.root, &own);
        let refused_items = document.flow_starts().len();
        drop(document);
        // A slip that still parses is reported in place of the findings that it causes.
        let (slips, mended) = mending.past_flaws(&text, flaws, |at| excused.contains(&at));
        let mut caused = Vec::new();
        if let Some(text) = mended {
            let document = document::parse_mended(&text, &mending, reader)?;
            // Espanso 2.4.0 refuses an item such as `[?a]`, and a mere guess must not hide that.
            if document.flow_starts().len() < refused_items
                && !slips.iter().any(QuietSlip::has_sign)
            {
                reader.report().merge(own);
                return content;
            }
            let (meant, left) = read(&document::adopt(document, &mending));
            caused = quiet::gone(&own, &left);
            (content, own) = (meant, left);
        }
        quiet::report(slips, &caused, reader);
    }
    reader.report().merge(own);
    content
}

fn read_document<T>(
    document: &Document<'_>,
    source: &Source,
    shape: &'static Shape,
    audience: Audience,
    interpret: impl Fn(&Node<'_>, &mut Reader<'_>) -> Option<T>,
) -> (Option<T>, Report) {
    let mut report = Report::default();
    // Text that an alias repeats may mean something else at each use, so no fix may change it.
    report.protect_text(source, document.aliased.iter().copied().collect());
    let reader = &mut Reader::new(source, shape, &mut report);
    reader.note_comments(&document.root);
    document.quirks.iter().for_each(|quirk| quirk.report(audience, reader));
    let (content, is_sound) = reader.watch(|reader| interpret(&document.root, reader));
    // Where Espanso reads such a key, that is an error already.
    for &span in document.collection_keys.iter().filter(|_| is_sound) {
        Quirk { kind: Kind::CollectionKey, span }.report(audience, reader);
    }
    (content, report)
}
