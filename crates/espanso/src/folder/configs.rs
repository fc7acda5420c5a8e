//! Reads the default config and those for single programs.

use std::path::Path;

use manifest_core::files::Kind;
use manifest_core::{Report, Source};

use super::detect::loaded_name;
use super::listing::Listing;
use super::unread;
use crate::config::{self, Config, roles};
use crate::file_names::{CONFIG, DEFAULT_CONFIGS, is_yaml};

pub(super) struct ConfigFile {
    pub(super) source: Source,
    pub(super) content: Config,
}

#[derive(Default)]
pub(super) struct Configs {
    pub(super) default: Option<ConfigFile>,
    pub(super) apps: Vec<ConfigFile>,
    /// Whether some config was not read, and may load any file.
    pub(super) has_gaps: bool,
}

pub(super) fn read(listing: &mut Listing<'_>, root: &Path, report: &mut Report) -> Configs {
    let (files, mut configs) = (listing.files, Configs::default());
    let Some(folder) = listing.find(&root.join(CONFIG)).filter(|it| it.kind != Kind::File) else {
        return configs;
    };
    if let Err(why) = files.list(&folder.path) {
        unread::report_refusal(&folder.path, &why, report);
        return Configs { has_gaps: true, ..configs };
    }
    let entries = listing.entries(&folder.path);
    let named =
        entries.iter().filter(|it| !it.is_folder()).map(|it| (loaded_name(it.name()).0, &it.path));
    let (mut defaults, apps): (Vec<_>, Vec<_>) = named
        .filter(|(name, _)| is_yaml(&name.to_lowercase()))
        .partition(|(name, _)| DEFAULT_CONFIGS.contains(name));
    defaults.sort_by_key(|(name, _)| *name != DEFAULT_CONFIGS[0]);
    let read = |path: &Path, is_default, report: &mut Report| {
        let source = unread::read(files, path, report)?;
        report.add_outlier(path);
        Some(ConfigFile { content: config::read(&source, is_default, report)?, source })
    };

    configs.default = defaults.first().and_then(|(_, path)| read(path, true, report));
    configs.apps = apps.iter().filter_map(|(_, path)| read(path, false, report)).collect();
    let is_default_known = defaults.is_empty() || configs.default.is_some();
    configs.has_gaps = !is_default_known || configs.apps.len() < apps.len();

    configs
        .default
        .iter()
        .for_each(|file| roles::check_default(&file.source, &file.content, report));
    let blank = Config::default();
    let default = configs.default.as_ref().map_or(&blank, |file| &file.content);
    for file in configs.apps.iter().filter(|_| is_default_known) {
        roles::check_app(&file.source, &file.content, default, report);
    }
    configs
}
