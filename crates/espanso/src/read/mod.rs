//! From YAML to the model, with every rule that needs only the one file.
//!
//! Espanso takes any scalar for text, and a key without a value for an absent one.

pub(crate) mod keys;
mod manifest;
mod matches;
mod pasted;
pub(crate) mod regex;
mod shape;
pub(crate) mod values;
mod variable;

use manifest_core::tree::{Field, Fields, Node, Reader};
use manifest_core::{Fix, Report, Rule, Source, Span};

pub(crate) use self::keys::report_unknown;
pub(crate) use self::manifest::{NAME, NO_AUTHOR, is_three_numbers, manifest};
pub(crate) use self::matches::IGNORED_OPTION;
pub(crate) use self::regex::group_names;
pub(crate) use self::shape::{ENCODING, MISSING_KEY, RULES, SHAPE, WRONG_TYPE};
use self::values::{complete_list, items, string};
use crate::MatchFile;
use crate::yaml::{self, Audience, UNPORTABLE_YAML, scalar};

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, keys::RULES, manifest::RULES, matches::RULES, regex::RULES].concat()
}

pub(crate) fn match_file(
    source: &Source,
    audience: Audience,
    report: &mut Report,
) -> Option<MatchFile> {
    if !source.encoding().is_utf8() {
        report.wrong_encoding(&ENCODING, source);
    }
    yaml::read(&mut Reader::new(source, &SHAPE, report), audience, content)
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
    if matches::starts_with_one(root) {
        return Some(without_heading(root, reader));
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
    let strays = keys::finish(fields, root, keys::Strays::NearMisses);
    file.other_keys =
        strays.iter().map(|it| it.field.key_span().with(it.field.name.to_owned())).collect();
    for stray in strays.iter().filter(|stray| stray.meant.is_none()) {
        keys::check_fallen_out(stray.field, reader);
        if matches::starts_with_one(stray.field.node) {
            keys::check_heading(stray.field, reader);
        }
    }
    Some(file)
}

/// Reports a list of matches that has no `matches:` above it, and reads it as if it had.
fn without_heading(list: &Node<'_>, reader: &mut Reader<'_>) -> MatchFile {
    let (source, start) = (reader.source(), list.span.start());
    let heading = format!("matches:{}", source.line_end());
    let fix = Fix::replace(Span::point(source.line_at(start).start()), heading);
    let message = "the line `matches:` is missing above this list of matches";
    reader
        .add(&WRONG_TYPE, Span::new(start, start + 1), message)
        .hint("start the file with `matches:`")
        .unsafe_fix("Add `matches:`", fix);
    let mut field = Field::root(list);
    field.name = "matches";
    let matches = items(field, reader, matches::one_match);
    MatchFile { matches, may_lack_triggers: true, ..MatchFile::default() }
}
