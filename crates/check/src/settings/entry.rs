//! What a settings file says, entry by entry, and which edits to it make a check milder.

use std::mem::{Discriminant, discriminant};
use std::path::Path;

use manifest_core::{Excuse, Level, Location, Means, Severity};
use manifest_crosspack::Version;
use rustc_hash::FxHashMap;

use super::keys::{OLDEST_CLIENT, SIGNS_AFTER_MERGE};
use crate::formats;

/// One thing that a settings file says, and where.
#[derive(Clone, Debug)]
pub(super) struct SettingsEntry {
    pub(super) setting: Setting,
    pub(super) place: Location,
}

#[derive(Clone, Debug)]
pub(super) enum Setting {
    /// The level of some rules; for some paths, if it is an override.
    Level {
        pattern: String,
        paths: Vec<String>,
        level: Level,
    },
    Exclude(String),
    SignsAfterMerge,
    OldestClient(Version),
}

/// Each entry of `new` that asks less than `old` did, and each demand of `old` that is gone. `file` is
/// where the settings are now, or were.
pub(super) fn excuses(old: &[SettingsEntry], new: &[SettingsEntry], file: &Path) -> Vec<Excuse> {
    let [before, after] = [old, new]
        .map(|all| FxHashMap::from_iter(all.iter().map(|it| (it.setting.key(), &it.setting))));
    let rules = formats::rules();
    let named =
        |pattern: &str| Vec::from_iter(rules.iter().filter(|rule| rule.is_named_by(pattern)));
    let is_denied = |pattern: &str| {
        let denials = old.iter().filter_map(|entry| match &entry.setting {
            Setting::Level { pattern, level: Level::Deny, .. } => Some(pattern),
            _ => None,
        });
        let denials = Vec::from_iter(denials);
        named(pattern).iter().any(|rule| {
            rule.severity == Severity::Error || denials.iter().any(|it| rule.is_named_by(it))
        })
    };

    let mut excuses = Vec::new();
    for SettingsEntry { setting, place } in new {
        let means = match (setting, before.get(&setting.key())) {
            (Setting::Level { level, .. }, Some(Setting::Level { level: was, .. }))
                if level == was || *was == Level::Allow =>
            {
                continue;
            }
            (Setting::Level { level: Level::Allow, .. }, _) => Means::Allow,
            (Setting::Level { level: Level::Warn, pattern, .. }, _) if is_denied(pattern) => {
                Means::Lower
            }
            (Setting::Exclude(_), None) => Means::Exclude,
            (Setting::SignsAfterMerge, None) => Means::Setting,
            (Setting::OldestClient(now), Some(Setting::OldestClient(was)))
                if now.semver() > was.semver() =>
            {
                Means::Setting
            }
            _ => continue,
        };
        excuses.push(Excuse::new(means, setting.subject(), place.clone()));
    }
    for SettingsEntry { setting, .. } in
        old.iter().filter(|it| !after.contains_key(&it.setting.key()))
    {
        let means = match setting {
            Setting::Level { level: Level::Deny, .. } => Means::Lower,
            Setting::Level { level: Level::Warn, pattern, .. }
                if named(pattern).iter().any(|it| it.opt_in || it.severity == Severity::Note) =>
            {
                Means::Lower
            }
            Setting::OldestClient(_) => Means::Setting,
            _ => continue,
        };
        excuses.push(Excuse::new(means, setting.subject(), Location::file(file)));
    }
    excuses
}

impl Setting {
    fn subject(&self) -> &str {
        match self {
            Self::Level { pattern, .. } | Self::Exclude(pattern) => pattern,
            Self::SignsAfterMerge => SIGNS_AFTER_MERGE,
            Self::OldestClient(_) => OLDEST_CLIENT,
        }
    }

    /// Equal for two entries that set the same thing, to whatever value.
    fn key(&self) -> (Discriminant<Self>, &str, &[String]) {
        let paths = if let Self::Level { paths, .. } = self { &paths[..] } else { &[] };
        (discriminant(self), self.subject(), paths)
    }
}
