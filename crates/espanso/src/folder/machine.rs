//! Where Espanso looks for the user's folder.

use std::path::PathBuf;

/// What decides where Espanso keeps its files. The caller reads it from the environment.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Machine {
    /// The system, as [`std::env::consts::OS`] names it.
    pub system: &'static str,
    /// The user's home folder.
    pub home: Option<PathBuf>,
    /// `ESPANSO_CONFIG_DIR`.
    pub chosen: Option<PathBuf>,
    /// The folder of Espanso's program, beside which a portable edition keeps `.espanso`.
    pub program_folder: Option<PathBuf>,
    /// `%APPDATA%` on Windows, and `XDG_CONFIG_HOME` on Linux.
    pub settings: Option<PathBuf>,
}

impl Machine {
    /// The places that Espanso tries. It runs from the first that exists, but does not start if the
    /// [chosen](Machine::chosen) one is missing.
    pub fn espanso_folders(&self) -> Vec<PathBuf> {
        let at_home =
            |path: &[&str]| self.home.as_ref().map(|home| home.join(PathBuf::from_iter(path)));
        let in_settings = self.settings.as_ref().map(|folder| folder.join("espanso"));
        let last = match self.system {
            "macos" => [
                at_home(&["Library", "Preferences", "espanso"]),
                at_home(&["Library", "Application Support", "espanso"]),
            ],
            "windows" => [in_settings.or(at_home(&["AppData", "Roaming", "espanso"])), None],
            _ => [in_settings, None],
        };
        let portable = self.program_folder.as_ref().map(|folder| folder.join(".espanso"));
        let first = [
            self.chosen.clone(),
            portable,
            at_home(&[".espanso"]),
            at_home(&[".config", "espanso"]),
        ];
        let mut folders: Vec<_> = first.into_iter().chain(last).flatten().collect();
        folders.dedup();
        folders
    }
}
