//! What a lockfile holds.

use manifest_core::{Source, Spanned};
use semver::Version;

pub(crate) struct Lockfile {
    pub(crate) file: Source,
    pub(crate) root: Locked,
    pub(crate) packages: Vec<Locked>,
}

pub(crate) struct Locked {
    pub(crate) name: Spanned<String>,
    pub(crate) version: Spanned<Version>,
    #[cfg_attr(not(feature = "fetch"), expect(dead_code, reason = "a check compares no sources"))]
    pub(crate) source: LockedSource,
    /// The namespaces of its dependencies.
    pub(crate) dependencies: Vec<String>,
}

#[cfg_attr(not(feature = "fetch"), expect(dead_code, reason = "a check compares no sources"))]
pub(crate) enum LockedSource {
    Path(String),
    Registry {
        url: String,
        source_checksum: Option<String>,
        /// The other source of a dependency with `path` and `version`. The compiler leaves it out.
        path: Option<String>,
    },
    Git {
        url: String,
        rev: Option<String>,
        reference: Option<String>,
        /// Each other `URL#REF` by which the graph asks for this commit.
        aliases: Vec<String>,
    },
}

#[cfg(feature = "fetch")]
impl LockedSource {
    /// Whether it may record a registry's release. One with two sources does if it has a checksum.
    pub(crate) fn is_release(&self) -> bool {
        matches!(
            self,
            Self::Registry { path: None, .. } | Self::Registry { source_checksum: Some(_), .. }
        )
    }
}
