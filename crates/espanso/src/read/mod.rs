//! From YAML to the model, with every rule that needs only the one file.
//!
//! Espanso takes any scalar for text, and a key without a value for an absent one.

mod cause;
mod choice;
pub(crate) mod keys;
mod manifest;
mod matches;
pub(crate) mod regex;
mod shape;
mod texts;
pub(crate) mod values;
mod variable;

use std::cell::Cell;

use manifest_core::tree::{Field, Fields, Node, Reader};
use manifest_core::{Report, Rule, Source, Span};

pub(crate) use self::choice::IGNORED_OPTION;
pub(crate) use self::keys::report_unknown;
pub(crate) use self::manifest::{
    NAME, NO_AUTHOR, NO_DESCRIPTION, NO_README, PLACEHOLDER, is_three_numbers, manifest,
};
pub(crate) use self::shape::{ENCODING, RULES, SHAPE, WRONG_TYPE, shape_of};
use self::values::{complete_list, string};
use crate::MatchFile;
use crate::keys::MATCH_FILE;
use crate::yaml::{self, Audience, Expansion, UNPORTABLE_YAML, scalar};

/// An error of one of these rules makes Espanso skip the whole file.
pub(crate) static FATAL: &[&Rule] =
    &[&yaml::SYNTAX, &ENCODING, &WRONG_TYPE, &shape::MISSING_KEY, &keys::DUPLICATE_KEY];

pub(crate) fn rules() -> Vec<&'static Rule> {
    [
        RULES,
        cause::RULES,
        choice::RULES,
        keys::RULES,
        manifest::RULES,
        matches::RULES,
        regex::RULES,
        texts::RULES,
    ]
    .concat()
}

pub(crate) fn match_file(
    source: &Source,
    audience: Audience,
    report: &mut Report,
) -> Option<MatchFile> {
    expanding_match_file(source, audience, report).0
}

/// Like [`match_file`], with what the file's aliases add.
pub(crate) fn expanding_match_file(
    source: &Source,
    audience: Audience,
    report: &mut Report,
) -> (Option<MatchFile>, Expansion) {
    if !source.encoding().is_utf8() {
        report.wrong_encoding(&ENCODING, source);
    }
    let (reader, expansion) = (&mut Reader::new(source, &SHAPE, report), Cell::default());
    (yaml::read_expanding(reader, audience, &expansion, content), expansion.get())
}

/// The matches that Espanso reads, whatever their author meant.
pub(crate) fn as_written(source: &Source) -> Option<MatchFile> {
    match_file(source, Audience::Program, &mut Report::default())
}

/// How many matches Espanso reads in `sources`.
pub(crate) fn count_matches<'s>(sources: impl Iterator<Item = &'s Source>) -> usize {
    sources.filter_map(as_written).map(|file| file.matches.len()).sum()
}

fn content(root: &Node<'_>, reader: &mut Reader<'_>) -> Option<MatchFile> {
    if scalar::plain(root) == Some("") {
        let text = reader.source().text();
        let starts_line = |at: &usize| *at == 0 || text[..*at].ends_with('\n');
        if let Some(at) = text.match_indices("---").map(|(at, _)| at).find(starts_line) {
            let message = "Espanso before 2.4 cannot read a file that holds only `---`";
            let span = Span::new(at, at + "---".len());
            reader
                .add(&UNPORTABLE_YAML, span, message)
                .hint("remove the marker, or add `matches: []`");
        }
        return Some(MatchFile::default());
    }
    if root.as_table().is_none() {
        let found = reader.wrong_type(Field::root(root), "a mapping");
        found.hint("start the file with `matches:`, and list the matches below that");
        return None;
    }

    let mut file = MatchFile::default();
    let mut fields = Fields::new(Field::root(root), reader)?;
    file.imports = complete_list(&mut fields, "imports", &mut file.may_lack_globals, string);
    file.may_lack_triggers = file.may_lack_globals;
    file.global_vars =
        complete_list(&mut fields, "global_vars", &mut file.may_lack_globals, variable::variable);
    file.matches =
        complete_list(&mut fields, "matches", &mut file.may_lack_triggers, matches::one_match);
    file.may_lack_triggers |=
        file.matches.iter().any(|one| one.has_faulty_cause && one.cause.is_none());
    let strays = keys::finish(fields, &MATCH_FILE, root, keys::Strays::NearMisses);
    file.other_keys =
        strays.iter().map(|it| it.field.key_span().with(it.field.name.to_owned())).collect();
    for stray in strays.iter().filter(|stray| stray.meant.is_none()) {
        keys::check_fallen_out(stray.field, reader);
        // `espanso:` may stand above the matches, or above `matches:` itself.
        let list = stray.field.node.get("matches").unwrap_or(stray.field.node);
        if matches::starts_with_one(list) {
            keys::check_heading(stray.field, root.get("matches").is_some(), reader);
        }
    }
    Some(file)
}
