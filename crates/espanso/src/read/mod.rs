//! From YAML to the model, with every rule that needs only the one file.
//!
//! Espanso takes any scalar for text, and a key without a value for an absent one.

mod keys;
mod manifest;
mod matches;
mod regex;
mod variable;

use manifest_core::tree::{self, Field, Fields, Node, Reader, Shape, Syntax, Value};
use manifest_core::words::quote;
use manifest_core::{Fix, Report, Rule, Source, Span, Spanned, declare_rules};

pub(crate) use self::keys::report_unknown;
pub(crate) use self::manifest::{NAME, NO_AUTHOR, is_three_numbers, manifest};
use crate::MatchFile;
use crate::yaml::{self, Audience, UNPORTABLE_YAML, scalar};

declare_rules! {
    ENCODING = Rule::error("espanso/encoding", "A file is not UTF-8, or the manifest starts with a byte-order mark.")
        .why("Espanso reads only UTF-8. It skips a byte-order mark in a match file, but in the manifest \
              it fails with a misleading \"missing field\".");
    MISSING_KEY = Rule::error("espanso/missing-key", "A required key is missing, or has no value.")
        .why("A manifest needs `name`, `title`, `description`, `version` and `author`. A variable needs \
              `name` and `type`, or Espanso drops the whole file.")
        .example("package.yml", "global_vars:\n  - name: paste", "global_vars:\n  - name: paste\n    type: clipboard");
    WRONG_TYPE = Rule::error("espanso/wrong-type", "A key or a value has the wrong type.")
        .why("Espanso drops the whole file, with all its other matches.")
        .example(
            "package.yml",
            "matches:\n  - trigger: [\":hi\", \":hello\"]\n    replace: Hello",
            "matches:\n  - triggers: [\":hi\", \":hello\"]\n    replace: Hello",
        );
}

pub(crate) static SHAPE: Shape =
    Shape::new(Syntax::Yaml, &yaml::SYNTAX, &MISSING_KEY, &WRONG_TYPE).of(crate::keys::DOCUMENTS);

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
    keys::finish(fields, root, keys::Strays::NearMisses);
    Some(file)
}

/// The field `key`, unless it is absent or has no value.
fn present<'n>(fields: &mut Fields<'_, '_, 'n>, key: &'static str) -> Option<Field<'n>> {
    fields.get(key).filter(|field| !scalar::is_null(field.node))
}

/// Reads `key` if it has a value.
fn optional<'n, T>(
    fields: &mut Fields<'_, '_, 'n>,
    key: &'static str,
    read: impl FnOnce(Field<'n>, &mut Reader<'_>) -> Option<T>,
) -> Option<T> {
    read(present(fields, key)?, fields.reader())
}

/// Reads the optional list `key`, and sets `has_gaps` if any of it was lost to a fault.
fn complete_list<'n, T>(
    fields: &mut Fields<'_, '_, 'n>,
    key: &'static str,
    has_gaps: &mut bool,
    read: impl FnMut(Field<'n>, &mut Reader<'_>) -> Option<T>,
) -> Vec<T> {
    let Some(field) = present(fields, key) else { return Vec::new() };
    let items = tree::list_of(read)(field, fields.reader()).unwrap_or_default();
    *has_gaps |= field.node.as_list().is_none_or(|written| written.len() != items.len());
    items
}

fn string(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    if let Some(text) = field.node.as_str() {
        return Some(field.span().with(text.to_owned()));
    }
    let source = reader.source();
    let found = reader.wrong_type(field, "text");
    if is_unquoted_template(source.slice(field.span())) {
        found
            .hint("put it in quotes; without them, YAML reads the brackets")
            .safe_fix("Put the text in quotes", scalar::add_quotes(source, field.span()));
    } else {
        found.hint("write one value, in quotes");
    }
    None
}

/// Whether `written` is `{{name}}` or `[[name]]`, which YAML reads as nested collections.
fn is_unquoted_template(written: &str) -> bool {
    let inside = |open, close| written.strip_prefix(open)?.strip_suffix(close);
    let inside: Option<&str> = inside("{{", "}}").or_else(|| inside("[[", "]]"));
    inside.is_some_and(|name| name.trim().chars().all(|c| c.is_alphanumeric() || "_.".contains(c)))
}

/// Reads text that must be there and have a value.
fn required_string(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    if !scalar::is_null(field.node) {
        return string(field, reader);
    }
    let hint = empty_value_hint(field, reader.source());
    reader
        .add(&MISSING_KEY, field.key_span(), format!("{} has no value", field.subject()))
        .hint(hint);
    None
}

/// Says why a value that looks present is empty to YAML.
fn empty_value_hint(field: Field<'_>, source: &Source) -> &'static str {
    let key = field.key_span();
    let rest = source.slice((key.end()..source.line_at(key.end()).end()).into());
    match rest.trim_start_matches([':', ' ', '\t']).chars().next() {
        Some('#') => "put the value in quotes; without them `#` starts a comment",
        Some('&' | '!') => {
            "put the value in quotes; without them `&` and `!` start an anchor and a tag"
        }
        Some('~' | 'n' | 'N') => {
            "put the value in quotes; without them `~` and `null` mean no value"
        }
        _ => "write a value after the colon",
    }
}

fn boolean(field: Field<'_>, reader: &mut Reader<'_>) -> Option<bool> {
    let text = field.node.as_str();
    let meant = text.and_then(scalar::boolean);
    let fix = meant.map(|meant| Fix::replace(field.span(), meant.to_string()));
    let fix = fix.filter(|_| reader.source().slice(field.span()).len() <= "\"false\"".len());
    let title = if meant == Some(true) { "Write `true`" } else { "Write `false`" };
    match (text, meant, &field.node.value) {
        (Some("true" | "false"), _, Value::Plain(_)) => {}
        (Some(text), Some(meant), Value::Plain(_)) => {
            let message = format!("Espanso before 2.4 cannot read {} as a boolean", quote(text));
            reader
                .add(&UNPORTABLE_YAML, field.span(), message)
                .hint(format!("write `{meant}`"))
                .safe_fix(title, fix);
        }
        _ => {
            let shown = text
                .map_or("a collection".to_owned(), |_| quote(reader.source().slice(field.span())));
            let message = format!("{} must be `true` or `false`, not {shown}", field.subject());
            reader
                .add(&WRONG_TYPE, field.span(), message)
                .hint("write `true` or `false`, without quotes")
                .safe_fix(title, fix);
            return None;
        }
    }
    meant
}
