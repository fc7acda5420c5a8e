//! `.manifest.toml`.

use std::path::{Path, PathBuf};

use manifest_core::files::{Disk, parent_of};
use manifest_core::rules::INVALID_SETTINGS;
use manifest_core::tree::{self, Field, Fields, Reader, Shape, Syntax};
use manifest_core::words::{list, nearest, quote};
use manifest_core::{Level, Levels, Report, Rule};

use crate::filter::Globs;

const FILE_NAME: &str = ".manifest.toml";
const LEVELS: [(&str, Level); 3] =
    [("allow", Level::Allow), ("warn", Level::Warn), ("deny", Level::Deny)];

static SHAPE: Shape =
    Shape::new(Syntax::Toml, &INVALID_SETTINGS, &INVALID_SETTINGS, &INVALID_SETTINGS);

#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) excluded: Option<Globs>,
    pub(crate) levels: Levels,
}

/// The nearest settings file at or above `folder`.
pub(crate) fn find(folder: &Path) -> Option<PathBuf> {
    folder
        .ancestors()
        .map(|folder| folder.join(FILE_NAME))
        .find(|path| path.symlink_metadata().is_ok())
}

/// Reads the settings at `path`, or gives the report on what is wrong with them.
pub(crate) fn load(path: &Path, disk: &Disk, rules: &[&'static Rule]) -> Result<Settings, Report> {
    let mut report = Report::default();
    let settings = report.read_text(disk, path).and_then(|source| {
        read(&mut Reader::new(&source, &SHAPE, &mut report), parent_of(path), rules)
    });
    report.settle(&Levels::default(), None);
    settings.filter(|_| !report.has_errors()).ok_or(report)
}

/// What to tell a user whose `pattern` names no rule, if it names none.
pub(crate) fn unknown_rule(pattern: &str, rules: &[&'static Rule]) -> Option<(String, String)> {
    if rules.iter().any(|rule| rule.is_named_by(pattern)) {
        return None;
    }
    let groups: Vec<_> = rules.iter().map(|rule| format!("{}/*", rule.group())).collect();
    let codes = || rules.iter().map(|rule| rule.code);
    let meant = nearest(pattern, codes().chain(groups.iter().map(String::as_str)))
        .or_else(|| codes().find(|code| code.split('/').next_back() == Some(pattern)))
        .or_else(|| codes().find(|code| !pattern.is_empty() && code.starts_with(pattern)));
    let hint = match meant {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "`manifest explain` lists the rules".to_owned(),
    };
    Some((format!("there is no rule {}", quote(pattern)), hint))
}

fn read(reader: &mut Reader<'_>, base: &Path, rules: &[&'static Rule]) -> Option<Settings> {
    let root = tree::parse_toml(reader)?;
    let mut fields = Fields::new(Field::root(&root), reader)?;
    let excluded = fields.optional("exclude", |field, reader| globs(field, base, reader));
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
        refuse_unknown(fields.finish_strictly(), &["paths", "rules"], reader);
        paths.zip(choices)
    };
    for (paths, choices) in
        fields.optional("overrides", tree::list_of(read_override)).unwrap_or_default()
    {
        for (pattern, level) in choices {
            let paths = paths.clone();
            levels.set_where(pattern, level, move |path| paths.covers(path));
        }
    }
    refuse_unknown(fields.finish_strictly(), &["exclude", "rules", "overrides"], reader);
    Some(Settings { excluded, levels })
}

fn refuse_unknown(strays: Vec<tree::Stray<'_>>, known: &[&str], reader: &mut Reader<'_>) {
    for stray in strays {
        let hint = match stray.meant {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("the keys here are {}", list(known, "and")),
        };
        let message = format!("unknown setting {}", quote(stray.field.name));
        reader.add(&INVALID_SETTINGS, stray.field.key_span(), message).hint(hint);
    }
}

fn globs(field: Field<'_>, base: &Path, reader: &mut Reader<'_>) -> Option<Globs> {
    let glob = |item, reader: &mut Reader<'_>| {
        let pattern = tree::text(item, reader)?;
        let Err(error) = Globs::new(base, &[*pattern]) else { return Some(pattern.value) };
        let message = format!("{} is not a valid glob: {}", quote(*pattern), error.kind());
        reader
            .add(&INVALID_SETTINGS, pattern.span, message)
            .hint("write a glob such as `drafts/**`");
        None
    };
    Globs::new(base, &tree::list_of(glob)(field, reader)?).ok()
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
        let level = LEVELS.iter().find(|(name, _)| *name == written.value);
        if level.is_none() {
            reader
                .add(&INVALID_SETTINGS, written.span, format!("{} is not a level", quote(*written)))
                .hint(format!("write {}", list(LEVELS.map(|(name, _)| name), "or")));
        }
        Some((field.name, level?.1))
    };
    let mut choices = tree::table_of(choice)(table, reader)?;
    choices.sort_by_key(|(pattern, _)| (!pattern.ends_with('*'), pattern.len()));
    Some(choices)
}
