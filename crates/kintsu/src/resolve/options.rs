//! The options of a resolution.

use std::path::PathBuf;

use manifest_core::Levels;
use manifest_download::http::Settings;

use super::settings::UserSettings;

/// The options of a resolution.
#[non_exhaustive]
pub struct Resolver {
    /// Resolve as a registry would on publishing.
    pub publish: bool,
    /// What to make of an existing lockfile.
    pub lockfile: LockfileUse,
    /// The folder in which git repositories are kept.
    pub cache: PathBuf,
    /// The user's registries.
    pub user: UserSettings,
    /// How to reach servers. Its `allow_private_hosts` holds for git too.
    pub http: Settings,
    /// The levels of the rules.
    pub levels: Levels,
}

/// What to make of an existing lockfile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LockfileUse {
    /// Keep its versions and commits where they still fit.
    Prefer,
    /// Fail where they do not, or if there is no lockfile.
    Require,
    /// Choose anew.
    Ignore,
}
