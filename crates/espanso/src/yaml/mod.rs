//! The YAML front end. Its verdict is that of the programs that really read the file.
//!
//! Espanso 2.3, Espanso 2.4 and the hub's CI use three parsers that disagree. Most files use only
//! a [simple] part of YAML on which all three agree, and are read by that module alone. For any
//! other, `granit-parser` builds the [tree](builder) and notes the [quirks](quirk), while
//! `serde_yaml` gives Espanso 2.4's [verdict].

mod builder;
mod document;
mod expansion;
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
use std::cell::Cell;

use manifest_core::tree::slips::{Mending, QuietSlip};
use manifest_core::tree::{Node, Reader, Shape};
use manifest_core::{Report, Rule, Source};

use self::builder::YamlDocument;
use self::document::Unparsed;
pub(crate) use self::expansion::Expansion;
pub(crate) use self::quirk::{Audience, UNPORTABLE_YAML};
use self::quirk::{Quirk, QuirkKind};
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
    read_expanding(reader, audience, &Cell::default(), interpret)
}

/// Whether the hub's CI can parse `text`, and `accepts` what it gets. A text that is past one of our
/// own limits counts as taken.
pub(crate) fn passes_on_the_hub(text: &str, accepts: impl FnOnce(&Node<'_>) -> bool) -> bool {
    match document::parse(text) {
        Ok(document) => {
            document.collection_keys.is_empty()
                && document.quirks.iter().all(|quirk| !quirk.kind.stops_the_hub())
                && accepts(&document.root)
        }
        Err(refusal) => !matches!(refusal, Unparsed::Syntax(_)),
    }
}

/// Like [`read`], and notes in `expansion` what the file's aliases add.
pub(crate) fn read_expanding<T>(
    reader: &mut Reader<'_>,
    audience: Audience,
    expansion: &Cell<Expansion>,
    interpret: impl Fn(&Node<'_>, &mut Reader<'_>) -> Option<T>,
) -> Option<T> {
    let (source, shape) = (reader.source(), reader.shape());
    let read = |document: &YamlDocument<'_>| {
        expansion.set(document.expansion);
        read_document(document, source, shape, audience, &interpret)
    };
    let language = Yaml(shape);
    let mut mending = Mending::new(reader, &language);
    let mut text = Cow::Borrowed(source.text());
    let (flaws, document) = match slips::parse_or_probe(source.text()) {
        Ok(document) if audience == Audience::Program => (Vec::new(), document),
        Ok(document) => (slips::flaws(&text, &document.root, shape), document),
        Err(Unparsed::Syntax(fault)) => {
            text = mending.past_faults(fault, reader)?.into();
            let document = document::parse_mended(&text, &mending, reader)?;
            (slips::flaws(&text, &document.root, shape), document::adopt(document, &mending))
        }
        Err(refusal) => {
            if matches!(refusal, Unparsed::TooManyAliases(_)) {
                expansion.set(Expansion::TOO_LARGE);
            }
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
    document: &YamlDocument<'_>,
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
    if is_sound {
        for &span in &document.collection_keys {
            Quirk { kind: QuirkKind::CollectionKey, span }.report(audience, reader);
        }
    }
    (content, report)
}
