//! The YAML front end. Its verdict is that of the programs that really read the file.
//!
//! Espanso 2.3, Espanso 2.4 and the hub's CI use three parsers that disagree. Most files use only
//! a [simple] part of YAML on which all three agree, and are read by that module alone. For any
//! other, `granit-parser` builds the [tree](builder) and notes the [quirks](quirk), while
//! `serde_yaml` gives Espanso 2.4's [verdict].

mod builder;
mod quirk;
mod repair;
pub(crate) mod scalar;
mod simple;
mod syntax;
mod verdict;

use manifest_core::tree::{NESTING_LIMIT, Node, Reader};
use manifest_core::{Rule, rules};

use self::builder::{ALIAS_LIMIT, Document, Failure};
pub(crate) use self::quirk::{Audience, HUB_YAML, UNPORTABLE_YAML};
use self::quirk::{Kind, Quirk};
pub(crate) use self::syntax::{RULES, SYNTAX, UNCHECKED_FILE};

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, quirk::RULES].concat()
}

/// Parses the reader's file, and has `interpret` read it. An empty file is an empty plain scalar.
pub(crate) fn read<'r, T>(
    reader: &mut Reader<'r>,
    audience: Audience,
    interpret: impl FnOnce(&Node<'r>, &mut Reader<'r>) -> Option<T>,
) -> Option<T> {
    let Document { root, aliased, collection_keys, .. } =
        match simple::parse(reader.source().text()) {
            Some(root) => Document::plain(root),
            None => parse_fully(reader, audience)?,
        };
    reader.note_comments(&root);
    // Text that an alias repeats may mean something else at each use, so no fix may change it.
    let source = reader.source();
    reader.report().protect_text(source, aliased.into_iter().collect());
    let (content, is_sound) = reader.watch(|reader| interpret(&root, reader));
    // Where Espanso reads such a key, that is an error already.
    if is_sound {
        for span in collection_keys {
            Quirk { kind: Kind::CollectionKey, span }.report(audience, reader);
        }
    }
    content
}

fn parse_fully<'r>(reader: &mut Reader<'r>, audience: Audience) -> Option<Document<'r>> {
    let source = reader.source();
    let failure = match repair::build(source.text()) {
        Ok(document) => {
            if let Some(fault) = verdict::judge(source, &document.flow_starts()) {
                fault.report(reader);
                // Only for these is it certain that the tree is what the author meant.
                return fault.is_stray_character(source).then_some(document);
            }
            document.quirks.iter().for_each(|quirk| quirk.report(audience, reader));
            return Some(document);
        }
        Err(failure) => failure,
    };
    match failure {
        Failure::TooDeep(span) => reader.too_deep(span, NESTING_LIMIT),
        Failure::TooManyAliases(span) => {
            let message =
                format!("aliases expand past the limit of {ALIAS_LIMIT} values or 64 MiB of text");
            reader
                .add(&rules::LIMIT, span, message)
                .hint("use fewer nested aliases; the file was not checked");
        }
        Failure::SecondDocument(span) => {
            reader
                .add(&SYNTAX, span, "a second YAML document starts here")
                .hint("remove this `---`, or move what follows to a file of its own");
        }
        Failure::Refused(span, why) => match verdict::judge_unparsed(source, span, &why) {
            Some(fault) => fault.report(reader),
            None => {
                reader
                    .add(&UNCHECKED_FILE, span, format!("this file was not checked: {why}"))
                    .hint("Espanso reads it; write this in plainer YAML to have it checked");
            }
        },
    }
    None
}
