//! What only newer clients can install, for a registry that names the oldest one that it serves.

use manifest_core::words::quote;
use manifest_core::{Report, declare_rules};

use crate::{Dialect, Kind, Manifest, Version};

declare_rules! {
    NEEDS_NEWER_CLIENT = Rule::error("crosspack/needs-newer-client", "The registry's oldest client cannot read this.")
        .why("Clients up to 0.10.2 fail on `tar.xz`, on `archive = \"gz\"` and on a version with a leading \
              zero, and those before 0.10 read only `index/`. The rule needs `oldest-client` under \
              `[crosspack]` in the settings.")
        .conditional();
}

/// The first client that reads the split layout, and no longer reads `index/`.
const FIRST_FOR_SPLIT: semver::Version = semver::Version::new(0, 10, 0);

/// The newest client that is known to lack what the official registry has since taken up.
const LAST_MEASURED: semver::Version = semver::Version::new(0, 10, 2);

/// The oldest client that a registry serves.
#[derive(Clone, Copy)]
pub(crate) struct OldestClient<'v>(pub(crate) &'v Version);

impl OldestClient<'_> {
    pub(crate) fn dialect(self) -> Dialect {
        if *self.0.semver() < FIRST_FOR_SPLIT { Dialect::Index } else { Dialect::Split }
    }

    /// Itself, if it is one of the clients whose limits were measured.
    pub(crate) fn if_limited(self) -> Option<Self> {
        (*self.0.semver() <= LAST_MEASURED).then_some(self)
    }

    /// The end of a message about something that it fails on.
    pub(crate) fn fails(self) -> String {
        format!("client {}, the oldest that this registry serves, fails on that", self.0)
    }

    /// Checks a whole manifest, or a release that is merged over its template.
    pub(crate) fn check(self, manifest: &Manifest, report: &mut Report) {
        const OTHER_DOWNLOAD: &str = "link a `zip` or `tar.gz` archive, or the program itself";
        let mut add = |place, fault: &str, hint: &str| {
            (report.add(&NEEDS_NEWER_CLIENT, place, format!("{fault}; {}", self.fails())))
                .hint(format!("{hint}; or raise `oldest-client` in the settings"));
        };
        if let Some(version) = &manifest.version
            && Version::parse(version.as_str(), Dialect::Index).is_err()
        {
            let fault = format!("the version {} has a leading zero", quote(version.as_str()));
            let hint = format!("write `{}`, here and in the file's name", version.semver());
            add(version.location(), &fault, &hint);
        }
        for artifact in &manifest.artifacts {
            if artifact.kind == Some(Kind::TarXz) {
                add(artifact.kind_location(), "the kind is `tar.xz`", OTHER_DOWNLOAD);
            } else if artifact.is_lone_gzip() {
                add(artifact.kind_location(), "`archive` is `gz`", OTHER_DOWNLOAD);
            }
        }
    }
}
