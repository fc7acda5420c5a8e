//! What only the default config may set, and what only the others may.

use manifest_core::files::name_of;
use manifest_core::words::quote;
use manifest_core::{Report, Source};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::options::Config;
use crate::read::IGNORED_OPTION;

pub(crate) const FILTERS: [&str; 4] = ["filter_title", "filter_class", "filter_exec", "filter_os"];

/// The options that Espanso reads once, from the default config.
const DEFAULT_ONLY: [&str; 12] = [
    "auto_restart",
    "show_icon",
    "show_notifications",
    "win32_exclude_orphan_events",
    "backspace_limit",
    "max_regex_buffer_size",
    "win32_keyboard_layout_cache_interval",
    "word_separators",
    "toggle_key",
    "search_trigger",
    "search_shortcut",
    "keyboard_layout",
];

pub(crate) fn check_default(source: &Source, config: &Config, report: &mut Report) {
    for (key, span) in config.written.iter().filter(|(key, _)| FILTERS.contains(key)) {
        let message = format!(
            "the default config applies whatever `{key}` says, and the other configs inherit that filter"
        );
        report.add(&IGNORED_OPTION, source.at(*span), message)
            .hint("move the filter, with the options that are meant for it, to a file of its own in `config`");
    }
}

/// Judges a config for some programs, beside the default one.
pub(crate) fn check_app(source: &Source, config: &Config, default: &Config, report: &mut Report) {
    let has_filter = FILTERS.iter().any(|key| config.key(key).or(default.key(key)).is_some());
    if let Some((_, first)) = config.written.iter().find(|(key, _)| *key != "label" && !has_filter)
    {
        report
            .add(&IGNORED_OPTION, source.at(*first), "this config has no filter, so Espanso never picks it")
            .hint("add `filter_exec`, `filter_title`, `filter_class` or `filter_os`; the file's name selects nothing");
    }
    let [own, inherited] = [config, default].map(|it| serde_json::to_value(it).unwrap_or_default());
    for (key, span) in config.written.iter().filter(|(key, _)| DEFAULT_ONLY.contains(key)) {
        let is_same = match (&own[key], &inherited[key]) {
            // A wrong value is reported already, and each of these switches is on unless it is set.
            (Value::Null, _) | (Value::Bool(true), Value::Null) => true,
            (Value::String(own), Value::String(other)) => own.eq_ignore_ascii_case(other),
            (own, other) => own == other,
        };
        if !is_same {
            let message = format!(
                "`{key}` does nothing here, because Espanso reads it only from the default config"
            );
            report
                .add(&IGNORED_OPTION, source.at(*span), message)
                .hint("move it to `default.yml`, where it holds for every program");
        }
    }
}

/// Reports each of `apps` that has the very filters of an earlier one.
pub(crate) fn check_rivals<'c>(
    apps: impl Iterator<Item = (&'c Source, &'c Config)>,
    default: &'c Config,
    report: &mut Report,
) {
    let mut seen = FxHashMap::default();
    for (source, config) in apps {
        let own = config.filters(config).into_iter().flatten().next();
        let has_wrong_filter = FILTERS.iter().filter_map(|key| config.key(key)).count()
            != config.filters(config).into_iter().flatten().count();
        let Some(place) = own.map(|filter| source.at(filter.span)) else { continue };
        if has_wrong_filter {
            continue;
        }
        let filters = config.filters(default).map(|filter| Some(filter?.as_str()));
        let first = seen.entry(filters).or_insert_with(|| place.clone());
        if first.path() != place.path() {
            let message = format!(
                "{} has the same filter, and Espanso uses only one config at a time, so it never picks one of the two",
                quote(name_of(first.path()))
            );
            report
                .add(&IGNORED_OPTION, place, message)
                .label(first.clone(), "the same filter")
                .hint("put the options of both in one file");
        }
    }
}
