//! The YAML front end. Its verdict is that of the programs that really read the file.
//!
//! Espanso 2.3, Espanso 2.4 and the hub's CI use three parsers that disagree. Most files use only
//! a [simple] part of YAML on which all three agree, and are read by that module alone. For any
//! other, `granit-parser` builds the [tree](builder) and notes the [quirks](quirk), while
//! `serde_yaml` gives Espanso 2.4's [verdict].

mod builder;
mod document;
mod pieces;
mod quirk;
mod repair;
pub(crate) mod scalar;
mod simple;
mod slips;
mod syntax;
mod verdict;

use manifest_core::tree::slips::Mending;
use manifest_core::tree::{Node, Reader, Shape};
use manifest_core::{Diagnostic, Report, Rule, Severity, Source};

use self::builder::Document;
use self::document::Refusal;
pub(crate) use self::quirk::{Audience, HUB_YAML, UNPORTABLE_YAML};
use self::quirk::{Kind, Quirk};
use self::slips::Yaml;
pub(crate) use self::syntax::{RULES, SYNTAX, TYPING_SLIP};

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
    let read = |document: &Document<'_>, source: &Source| {
        read_document(document, source, shape, audience, &interpret)
    };
    let findings = |document: &Document<'_>, source: &Source| read(document, source).1;
    let language = Yaml { shape, findings: &findings };
    let mut mending = Mending::new(source, &language);
    let document = match slips::parse_or_probe(source.text()) {
        Ok(document) => document,
        Err(Refusal::Syntax(fault)) => {
            document::parse_mended(&mending.past_faults(fault, reader)?, &mending, reader)?
        }
        Err(refusal) => {
            refusal.report(&mending, reader);
            return None;
        }
    };
    let (mut content, mut own) = read(&document, source);
    if audience == Audience::Program {
        return content;
    }

    // A slip that still parses is reported in place of the findings that it causes.
    let unexplained = || own.diagnostics().iter().filter(|found| found.fixes().next().is_none());
    let mut suspects: Vec<_> = unexplained().filter_map(slips::oddity_of).collect();
    suspects.extend(slips::lost_colours(source.text(), &document.root));
    let gravest = |cured: &[usize]| {
        let is_cured =
            |found: &&Diagnostic| slips::oddity_of(found).is_some_and(|at| cured.contains(&at));
        let gravest = own.diagnostics().iter().filter(is_cured).min_by_key(|found| found.severity);
        gravest.map_or((&TYPING_SLIP, Severity::Warning), |found| (found.rule, found.severity))
    };
    if let Some(text) = mending.past_oddities(&suspects, reader, gravest) {
        (content, own) = read(&document::parse_mended(&text, &mending, reader)?, source);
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
