//! What the user has chosen: in `.manifest.toml`, and for one run.

mod codes;
mod entry;
mod file;
mod keys;
mod overrides;

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use manifest_core::files::{View, normalize, parent_of};
use manifest_core::{Excuse, Files, Level, Levels, Refusal, Report};

pub use self::codes::rules_named;
use self::entry::Setting;
use self::file::FileSettings;
pub(crate) use self::keys::{DOCUMENT, RULES_KEY};
use crate::formats::Options;
use crate::globs::Globs;

/// The name of the settings file.
pub const SETTINGS_FILE: &str = ".manifest.toml";

/// Lists the files that the repository at a folder tracks, or at least those that it also ignores.
pub type TrackedFiles = fn(&Path) -> io::Result<BTreeSet<PathBuf>>;

/// Everything that decides a verdict, apart from the files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Where relative paths start. A hook takes the files that a walk from here would.
    pub working_directory: PathBuf,
    /// The settings file that was read, if any.
    pub file: Option<PathBuf>,
    /// The level of each rule.
    pub levels: Levels,
    /// Whether a warning fails a run, and stops packing, signing and staging.
    pub warnings_as_errors: bool,
    /// The options that reach the formats.
    pub options: Options,
    /// How to learn what git tracks. Without it, `.gitignore` hides whatever it matches.
    pub tracked_files: Option<TrackedFiles>,
    /// From the file. Naming an excluded path overrides them.
    pub(crate) excluded: Option<Globs>,
    /// From [`Settings::exclude`]; relative to the working directory, or to a named folder.
    pub(crate) also_excluded: Option<Globs>,
    /// What [`Settings::load`] found, if it made these settings.
    pub(crate) loaded: Option<LoadedSettings>,
}

#[derive(Clone, Debug)]
pub(crate) struct LoadedSettings {
    /// The file that was asked for, in place of the nearest.
    named: Option<PathBuf>,
    content: FileSettings,
}

/// What a change to the settings file means for the check that judges that change.
pub(crate) struct SettingsEdit {
    /// The levels to judge it by.
    pub(crate) levels: Levels,
    /// What the file excluded before.
    pub(crate) excluded: Option<Globs>,
    pub(crate) excuses: Vec<Excuse>,
}

impl Settings {
    /// The defaults. For files in memory the working directory is the empty path.
    pub fn new(working_directory: impl Into<PathBuf>) -> Self {
        Self {
            working_directory: working_directory.into(),
            file: None,
            levels: Levels::default(),
            warnings_as_errors: false,
            options: Options::default(),
            tracked_files: None,
            excluded: None,
            also_excluded: None,
            loaded: None,
        }
    }

    /// Reads the file `named`, or else the nearest [`SETTINGS_FILE`] at or above the working
    /// directory, if there is one. The error is the report on what is wrong with it.
    pub fn load(
        files: &dyn Files,
        working_directory: &Path,
        named: Option<&Path>,
    ) -> Result<Self, Box<Report>> {
        let defaults = Self::new(working_directory);
        let named = named.map(|path| defaults.absolute(path));
        let nearest = || {
            let mut paths = working_directory.ancestors().map(|folder| folder.join(SETTINGS_FILE));
            paths.find(|path| files.kind(path).is_some())
        };
        let file = named.clone().or_else(nearest);
        let mut content = FileSettings::default();
        if let Some(path) = &file {
            // One that was merely found may be a stranger's link to a private file.
            let files = View::of_package(files, named.as_deref().unwrap_or(parent_of(path)));
            content = file::load(&*files, path)?;
        }
        let (levels, excluded) = (content.levels.clone(), content.excluded.clone());
        Ok(Self {
            file,
            levels,
            excluded,
            loaded: Some(LoadedSettings { named, content }),
            ..defaults
        })
    }

    /// Compares the file that these were loaded from with the one among the `earlier` files.
    pub(crate) fn edit_since(&self, earlier: &dyn Files) -> Option<SettingsEdit> {
        let LoadedSettings { named, content: new } = self.loaded.as_ref()?;
        let before = Self::load(earlier, &self.working_directory, named.as_deref()).ok();
        let (old_file, old) = before.map(|it| (it.file, it.loaded)).unwrap_or_default();
        let old = old.map(|it| it.content).unwrap_or_default();
        let file = self.file.as_ref().or(old_file.as_ref())?;
        Some(SettingsEdit {
            levels: self.levels.after_edit(&old.levels, &new.levels),
            excuses: entry::excuses(&old.entries, &new.entries, file),
            excluded: old.excluded,
        })
    }

    /// The [options](Self::options), with what the file adds to them.
    pub(crate) fn all_options(&self) -> Options {
        let mut options = self.options.clone();
        for entry in self.loaded.iter().flat_map(|loaded| &loaded.content.entries) {
            match &entry.setting {
                Setting::SignsAfterMerge => options.allow_unsigned = true,
                Setting::OldestClient(version) => {
                    _ = options.oldest_client.get_or_insert(version.clone())
                }
                Setting::Level { .. } | Setting::Exclude(_) => {}
            }
        }
        options
    }

    /// The settings nearest to `folder` or, if those have faults, the defaults and the faults.
    pub(crate) fn load_or_default(files: &dyn Files, folder: &Path) -> (Self, Report) {
        match Self::load(files, folder, None) {
            Ok(settings) => (settings, Report::default()),
            Err(faults) => {
                let file = faults.diagnostics().first().map(|it| it.location.path().to_owned());
                (Self { file, ..Self::new(folder) }, *faults)
            }
        }
    }

    /// Sets the level of the rules that `pattern` [names](rules_named), over what is set so far.
    pub fn set_level(&mut self, pattern: &str, level: Level) -> Result<(), Refusal> {
        rules_named(pattern).map(|_| self.levels.set(pattern, level))
    }

    /// Leaves out the packages that `globs` match, beside those that the settings file excludes.
    pub fn exclude(&mut self, globs: &[impl AsRef<str>]) -> Result<(), Refusal> {
        self.also_excluded =
            Some(Globs::new(&self.working_directory, globs).map_err(Refusal::new)?);
        Ok(())
    }

    /// `path` as [`Files`] takes it: from the working directory, and without `.` or `..`.
    pub fn absolute(&self, path: impl AsRef<Path>) -> PathBuf {
        normalize(&self.working_directory.join(path))
    }
}
