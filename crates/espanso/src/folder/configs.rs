//! Reads the default config and those for single programs.

use std::path::Path;
use std::sync::Arc;

use manifest_core::files::{Files, Kind, Parse};
use manifest_core::{Report, Source};

use super::detect::loaded_name;
use super::listing::UserFolder;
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

pub(super) fn read(listing: &mut UserFolder<'_>, root: &Path, report: &mut Report) -> Configs {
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
    configs.default = defaults.first().and_then(|(_, path)| read_file(files, path, true, report));
    configs.apps =
        apps.iter().filter_map(|(_, path)| read_file(files, path, false, report)).collect();
    let is_default_known = defaults.is_empty() || configs.default.is_some();
    configs.has_gaps = !is_default_known || configs.apps.len() < apps.len();

    if let Some(file) = &configs.default {
        roles::check_default(&file.source, &file.content, report);
    }
    if is_default_known {
        let blank = Config::default();
        let default = configs.default.as_ref().map_or(&blank, |file| &file.content);
        for file in &configs.apps {
            roles::check_app(&file.source, &file.content, default, report);
        }
    }
    configs
}

fn read_file(
    files: &dyn Files,
    path: &Path,
    is_default: bool,
    report: &mut Report,
) -> Option<ConfigFile> {
    let way = if is_default { "espanso: default config" } else { "espanso: app config" };
    let parse = |source: &Source, report: &mut Report| config::read(source, is_default, report);
    let (source, content) = Parse::once(files, path, way, report, unread::read, parse)?;
    report.add_outlier(path);
    Some(ConfigFile { source, content: Arc::unwrap_or_clone(content)? })
}
