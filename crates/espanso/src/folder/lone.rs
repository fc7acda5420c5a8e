//! One file of a user's, checked without its folder.

use std::path::Path;

use manifest_core::files::{Files, name_of, parent_of};
use manifest_core::{Description, Report, Source};

use super::own_files::check_options;
use crate::config::options::OPTIONS;
use crate::file_names::DEFAULT_CONFIGS;
use crate::pool::{LoadedFile, Pool};
use crate::yaml::Audience;
use crate::{commands, config, package, read};

pub(crate) fn check(files: &dyn Files, path: &Path, report: &mut Report) {
    let Some(source) = report.read_text(files, path) else { return };
    if is_config(source.text()) {
        check_config(&source, report);
    } else {
        check_matches(source, report);
    }
}

pub(crate) fn describe(files: &dyn Files, path: &Path) -> Option<Description> {
    let source = files.peek(path)?;
    if is_config(source.text()) {
        return Some(Description::new(&config::as_written(&source)?));
    }
    let content = read::as_written(&source)?;
    let description = Description::new(&content).with("files", &[name_of(path)]);
    let commands = commands::in_files(parent_of(path), [&source].into_iter());
    Some(description.with("matches", &content.matches.len()).with("commands", &commands))
}

pub(crate) fn check_config(source: &Source, report: &mut Report) {
    config::read(source, DEFAULT_CONFIGS.contains(&source.name()), Audience::OnlyEspanso, report);
}

pub(crate) fn check_matches(source: Source, report: &mut Report) {
    let Some(content) = read::match_file(&source, Audience::OnlyEspanso, report) else { return };
    let file = LoadedFile::new(source, content);
    check_options(&file, report);
    // Any name that it lacks may be in another of the user's files.
    let home = parent_of(file.source.path());
    let pool = Pool { is_personal: true, is_alone: true, ..Pool::new(home, vec![&file], false) };
    package::check_matches(&pool, pool.files.iter().copied(), report);
}

/// Whether `text` sets options, and lists no matches.
pub(crate) fn is_config(text: &str) -> bool {
    let keys = || text.lines().filter_map(|line| Some(line.split_once(':')?.0));
    keys().any(|key| OPTIONS.has(key) && key != "label")
        && !keys().any(|key| ["matches", "global_vars", "imports"].contains(&key))
}
