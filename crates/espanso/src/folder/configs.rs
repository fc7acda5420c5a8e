//! Reads the default config and those for single programs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use manifest_core::files::{Kind, Parse};
use manifest_core::words::quote;
use manifest_core::{Report, Source};

use super::detect::loaded_name;
use super::listing::UserFolder;
use super::unread;
use crate::Match;
use crate::config::{self, Config, roles};
use crate::file_names::{CONFIG, DEFAULT_CONFIGS, is_yaml};
use crate::yaml::Audience;

pub(crate) struct ConfigFile {
    pub(crate) source: Source,
    pub(crate) content: Config,
}

#[derive(Default)]
pub(crate) struct Configs {
    pub(crate) default: Option<ConfigFile>,
    pub(crate) apps: Vec<ConfigFile>,
    /// The files that Espanso takes for configs, whether or not they could be read.
    pub(crate) paths: BTreeSet<PathBuf>,
    /// Whether some config was not read, and may load any file.
    pub(crate) has_gaps: bool,
}

impl Configs {
    /// The options of the default config, which the others inherit.
    pub(crate) fn defaults(&self) -> &Config {
        static BLANK: LazyLock<Config> = LazyLock::new(Config::default);
        self.default.as_ref().map_or(&BLANK, |file| &file.content)
    }

    /// A match for the trigger that opens the search bar, and its file.
    pub(crate) fn search_bar(&self) -> Option<(&Source, Match)> {
        let file = self.default.as_ref()?;
        Some((&file.source, Match::listening_for(file.content.search_bar_trigger()?.clone())))
    }

    /// What a message calls the default config and each other one; `None` if it may never apply.
    pub(super) fn names(&self) -> Vec<Option<String>> {
        let default = self.defaults();
        let is_on = |config: &Config| config.enable.or(default.enable) != Some(false);
        // A config with only `filter_os` fits every window on that system, and may mask all others.
        let fits_all =
            |config: &Config| matches!(config.filters(default), [None, None, None, Some(_)]);
        let may_be_masked = self.apps.iter().any(|app| fits_all(&app.content));
        let mut names =
            vec![(is_on(default) && !may_be_masked).then(|| "the default config".to_owned())];
        for ConfigFile { source, content } in &self.apps {
            let has_filter = content.filters(default).iter().any(Option::is_some);
            let applies = is_on(content) && has_filter && (fits_all(content) || !may_be_masked);
            names.push(applies.then(|| format!("the config {}", quote(source.name()))));
        }
        names
    }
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
    configs.paths =
        defaults.first().into_iter().chain(&apps).map(|(_, path)| (*path).clone()).collect();
    configs.default = defaults.first().and_then(|(_, path)| read_file(listing, path, true, report));
    configs.apps =
        apps.iter().filter_map(|(_, path)| read_file(listing, path, false, report)).collect();
    let is_default_known = defaults.is_empty() || configs.default.is_some();
    configs.has_gaps = !is_default_known || configs.apps.len() < apps.len();

    if let Some(file) = &configs.default {
        roles::check_default(&file.source, &file.content, report);
    }
    if is_default_known {
        let default = configs.defaults();
        for file in &configs.apps {
            roles::check_app(&file.source, &file.content, default, report);
        }
        roles::check_rivals(
            configs.apps.iter().map(|it| (&it.source, &it.content)),
            default,
            report,
        );
    }
    configs
}

fn read_file(
    listing: &UserFolder<'_>,
    path: &Path,
    is_default: bool,
    report: &mut Report,
) -> Option<ConfigFile> {
    let audience = listing.audience;
    let way = match (is_default, audience) {
        (true, Audience::Program) => "espanso: default config, as written",
        (false, Audience::Program) => "espanso: app config, as written",
        (true, _) => "espanso: default config",
        (false, _) => "espanso: app config",
    };
    let parse =
        |source: &Source, report: &mut Report| config::read(source, is_default, audience, report);
    let (source, content) = Parse::once(listing.files, path, way, report, unread::read, parse)?;
    report.add_outlier(path);
    Some(ConfigFile { source, content: Arc::unwrap_or_clone(content)? })
}
