//! Reading `.manifest.toml`.

use std::path::Path;

use manifest_core::files::parent_of;
use manifest_core::keys::Table;
use manifest_core::rules::INVALID_SETTINGS;
use manifest_core::tree::{self, Field, Fields, Reader, Shape, Syntax};
use manifest_core::words::{list, quote};
use manifest_core::{Files, Level, Levels, Report, Rule};

use super::codes::unknown_rule;
use super::keys::{LEVEL_NAMES, OVERRIDE, TOP};
use super::overrides::{self, Override};
use crate::formats;
use crate::globs::Globs;

/// In the order of their names.
const LEVELS: [Level; 3] = [Level::Allow, Level::Warn, Level::Deny];

static SHAPE: Shape =
    Shape::new(Syntax::Toml, &INVALID_SETTINGS, &INVALID_SETTINGS, &INVALID_SETTINGS);

/// What a settings file says.
pub(super) struct FileSettings {
    pub(super) excluded: Option<Globs>,
    pub(super) levels: Levels,
}

/// Reads the settings at `path`, or gives the report on what is wrong with them.
pub(super) fn load(files: &dyn Files, path: &Path) -> Result<FileSettings, Box<Report>> {
    let mut report = Report::default();
    let content = report.read_text(files, path).and_then(|source| {
        read(&mut Reader::new(&source, &SHAPE, &mut report), parent_of(path), &formats::rules())
    });
    report.settle(&Levels::default(), None);
    match content {
        Some(content) if !report.has_errors() => Ok(content),
        _ => Err(report.into()),
    }
}

fn read(reader: &mut Reader<'_>, base: &Path, rules: &[&'static Rule]) -> Option<FileSettings> {
    let root = tree::parse_toml(reader)?;
    let mut fields = Fields::new(Field::root(&root), reader)?;
    let excluded = fields.optional("exclude", |field, reader| {
        let patterns = globs(field, base, reader)?;
        report_if_too_large(Globs::new(base, &patterns), reader)
    });
    let mut levels = Levels::default();
    for (pattern, level) in
        fields.optional("rules", |f, r| choices(f, rules, r)).unwrap_or_default()
    {
        levels.set(pattern, level);
    }
    let read_override = |table, reader: &mut Reader<'_>| {
        let mut fields = Fields::new(table, reader)?;
        let paths = fields.required("paths", |field, reader| globs(field, base, reader));
        let choices = fields.required("rules", |field, reader| choices(field, rules, reader));
        refuse_unknown(fields.finish_strictly(), &OVERRIDE, reader);
        let rules = choices?.into_iter().map(|(code, level)| (code.to_owned(), level)).collect();
        Some(Override { paths: paths?, rules })
    };
    let overrides = fields.optional("overrides", tree::list_of(read_override)).unwrap_or_default();
    report_if_too_large(overrides::apply(&overrides, base, &mut levels), fields.reader());
    refuse_unknown(fields.finish_strictly(), &TOP, reader);
    Some(FileSettings { excluded, levels })
}

fn refuse_unknown(strays: Vec<tree::Stray<'_>>, known: &Table, reader: &mut Reader<'_>) {
    for stray in strays {
        let hint = match stray.meant {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("the keys here are {}", list(known.names(), "and")),
        };
        let message = format!("unknown setting {}", quote(stray.field.name));
        reader.add(&INVALID_SETTINGS, stray.field.key_span(), message).hint(hint);
    }
}

/// Each glob is valid by itself, so only their number can keep a set of them from being built.
fn report_if_too_large<T>(built: Result<T, globset::Error>, reader: &mut Reader<'_>) -> Option<T> {
    if let Err(error) = &built {
        let (file, message) =
            (reader.source().whole(), format!("there are too many globs: {error}"));
        reader.report().add(&INVALID_SETTINGS, file, message).hint("write fewer and wider globs");
    }
    built.ok()
}

fn globs(field: Field<'_>, base: &Path, reader: &mut Reader<'_>) -> Option<Vec<String>> {
    let glob = |item, reader: &mut Reader<'_>| {
        let pattern = tree::text(item, reader)?;
        let Err(error) = Globs::new(base, &[*pattern]) else {
            return Some(pattern.value.to_owned());
        };
        let message = format!("{} is not a valid glob: {}", quote(*pattern), error.kind());
        reader
            .add(&INVALID_SETTINGS, pattern.span, message)
            .hint("write a glob such as `drafts/**`");
        None
    };
    tree::list_of(glob)(field, reader)
}

/// The entries of a `rules` table, widest first, so that an exact code wins over a `*`.
fn choices<'n>(
    table: Field<'n>,
    rules: &[&'static Rule],
    reader: &mut Reader<'_>,
) -> Option<Vec<(&'n str, Level)>> {
    let choice = |field: Field<'n>, reader: &mut Reader<'_>| {
        if let Some((message, hint)) = unknown_rule(field.name, rules) {
            reader.add(&INVALID_SETTINGS, field.key_span(), message).hint(hint);
        }
        let written = tree::text(field, reader)?;
        let level = LEVEL_NAMES.into_iter().zip(LEVELS).find(|(name, _)| *name == written.value);
        if level.is_none() {
            reader
                .add(&INVALID_SETTINGS, written.span, format!("{} is not a level", quote(*written)))
                .hint(format!("write {}", list(LEVEL_NAMES, "or")));
        }
        Some((field.name, level?.1))
    };
    let mut choices = tree::table_of(choice)(table, reader)?;
    choices.sort_by_key(|(pattern, _)| (!pattern.ends_with('*'), pattern.len()));
    Some(choices)
}
