//! Reading `.manifest.toml`.

use std::path::Path;

use manifest_core::files::parent_of;
use manifest_core::keys::Table;
use manifest_core::rules::INVALID_SETTINGS;
use manifest_core::tree::{self, Field, Fields, Reader, Shape, Syntax};
use manifest_core::words::{list, quote};
use manifest_core::{Files, Level, Levels, Report, Rule, Spanned};
use manifest_crosspack::{Dialect, Version};

use super::codes::unknown_rule;
use super::entry::{Setting, SettingsEntry};
use super::keys::{CROSSPACK, LEVEL_NAMES, OLDEST_CLIENT, OVERRIDE, SIGNS_AFTER_MERGE, TOP};
use super::overrides::{self, Override};
use crate::formats;
use crate::globs::Globs;

/// In the order of their names.
const LEVELS: [Level; 3] = [Level::Allow, Level::Warn, Level::Deny];

static SHAPE: Shape =
    Shape::new(Syntax::Toml, &INVALID_SETTINGS, &INVALID_SETTINGS, &INVALID_SETTINGS);

/// A code, which may end in `*`, and its level.
type LevelChoice<'n> = (Spanned<&'n str>, Level);

/// What a settings file says.
#[derive(Clone, Debug, Default)]
pub(super) struct FileSettings {
    pub(super) excluded: Option<Globs>,
    pub(super) levels: Levels,
    pub(super) entries: Vec<SettingsEntry>,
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
    let source = fields.reader().source().clone();
    let entry = |setting, span| SettingsEntry { setting, place: source.at(span) };
    let (mut entries, mut levels) = (Vec::new(), Levels::default());

    let patterns = fields.optional("exclude", |field, reader| globs(field, base, reader));
    let excluded = patterns.and_then(|patterns| {
        entries
            .extend(patterns.iter().map(|it| entry(Setting::Exclude(it.value.clone()), it.span)));
        report_if_too_large(Globs::new(base, &texts(patterns)), fields.reader())
    });
    let mut note_levels = |choices: &[LevelChoice<'_>], paths: &[String]| {
        for (pattern, level) in choices {
            let setting = Setting::Level {
                pattern: pattern.value.to_owned(),
                paths: paths.to_vec(),
                level: *level,
            };
            entries.push(entry(setting, pattern.span));
        }
    };
    let chosen = fields.optional("rules", |f, r| choices(f, rules, r)).unwrap_or_default();
    note_levels(&chosen, &[]);
    chosen.iter().for_each(|(pattern, level)| levels.set(pattern.value, *level));

    let read_override = |table, reader: &mut Reader<'_>| {
        let mut fields = Fields::new(table, reader)?;
        let paths = fields.required("paths", |field, reader| globs(field, base, reader));
        let choices = fields.required("rules", |field, reader| choices(field, rules, reader));
        refuse_unknown(fields.finish_strictly(), &OVERRIDE, reader);
        Some((texts(paths?), choices?))
    };
    let mut overrides = Vec::new();
    for (paths, choices) in
        fields.optional("overrides", tree::list_of(read_override)).unwrap_or_default()
    {
        note_levels(&choices, &paths);
        let rules =
            choices.into_iter().map(|(code, level)| (code.value.to_owned(), level)).collect();
        overrides.push(Override { paths, rules });
    }
    report_if_too_large(overrides::apply(&overrides, base, &mut levels), fields.reader());

    let of_crosspack = fields.optional("crosspack", crosspack).unwrap_or_default();
    entries.extend(of_crosspack.into_iter().map(|it| entry(it.value, it.span)));
    refuse_unknown(fields.finish_strictly(), &TOP, reader);
    Some(FileSettings { excluded, levels, entries })
}

fn crosspack(table: Field<'_>, reader: &mut Reader<'_>) -> Option<Vec<Spanned<Setting>>> {
    let mut fields = Fields::new(table, reader)?;
    let oldest = fields.optional(OLDEST_CLIENT, |field, reader| {
        let written = tree::text(field, reader)?;
        // `0.10` is short for `0.10.0`.
        let parse = |text: &str| Version::parse(text, Dialect::Index);
        let version =
            parse(&format!("{}.0", written.value)).ok().filter(|it| it.semver().pre.is_empty());
        match version.map_or_else(|| parse(&written), Ok) {
            Ok(version) => Some(written.span.with(Setting::OldestClient(version))),
            Err(fault) => {
                fault.report(&INVALID_SETTINGS, field, "a client's version", reader);
                None
            }
        }
    });
    let signs_late = fields.optional(SIGNS_AFTER_MERGE, tree::boolean).filter(|it| it.value);
    refuse_unknown(fields.finish_strictly(), &CROSSPACK, reader);
    Some(
        oldest
            .into_iter()
            .chain(signs_late.map(|it| it.span.with(Setting::SignsAfterMerge)))
            .collect(),
    )
}

fn texts(patterns: Vec<Spanned<String>>) -> Vec<String> {
    patterns.into_iter().map(|pattern| pattern.value).collect()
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

fn globs(field: Field<'_>, base: &Path, reader: &mut Reader<'_>) -> Option<Vec<Spanned<String>>> {
    let glob = |item, reader: &mut Reader<'_>| {
        let pattern = tree::text(item, reader)?;
        let Err(error) = Globs::new(base, &[*pattern]) else {
            return Some(pattern.map(str::to_owned));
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
) -> Option<Vec<LevelChoice<'n>>> {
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
        Some((field.key_span().with(field.name), level?.1))
    };
    let mut choices = tree::table_of(choice)(table, reader)?;
    choices.sort_by_key(|(pattern, _)| (!pattern.ends_with('*'), pattern.len()));
    Some(choices)
}
