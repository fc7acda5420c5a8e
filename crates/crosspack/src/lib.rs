//! Reads, checks and signs the manifests of Crosspack, which installs prebuilt programs from
//! signed registries.
//!
//! Both [dialects](Dialect) are read into one [`Manifest`].
//!
//! ```
//! use manifest_crosspack::{InstallMode, Kind};
//!
//! let parsed = manifest_crosspack::parse(r#"
//!     name = "demo"
//!     version = "1.2.0"
//!
//!     [[artifacts]]
//!     target = "x86_64-unknown-linux-gnu"
//!     url = "https://example.com/demo-1.2.0.msi"
//!     sha256 = "ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb"
//! "#);
//!
//! assert_eq!(parsed.report.diagnostics()[0].rule.code, "crosspack/wrong-host");
//! let artifact = &parsed.value.unwrap().artifacts[0];
//! assert_eq!(artifact.kind, Some(Kind::Msi));
//! assert_eq!(artifact.install_mode, Some(InstallMode::Native));
//! ```

mod clients;
mod consistency;
mod deep;
mod exposure;
mod format;
mod install;
mod keys;
mod kind;
mod layout;
mod load;
mod locate;
mod located;
mod merge;
mod model;
mod path;
mod program;
mod read;
mod registry;
mod rekey;
mod releases;
mod resolve;
mod scaffold;
mod sign;
mod signing_key;
mod stage;
mod target;
mod version;

use std::path::Path;

pub use format::Crosspack;
pub use kind::{InstallMode, Kind};
pub use layout::KEY_FILE;
pub use located::Located;
#[doc(hidden)]
pub use manifest_core;
pub use manifest_core::{Diagnostic, Parsed, Report, Severity};
#[doc(hidden)]
pub use manifest_download;
pub use manifest_download::Downloads;
pub use model::{
    Artifact, Binary, Completion, Dependency, Dialect, FileAssociation, GuiApp, Integration,
    Manifest, Protocol, Service, Shell, ShellInit, SourceBuild, Upstream,
};
pub use registry::signature::UNSIGNED;
pub use rekey::{Rekeyed, has_signatures, rekey};
pub use scaffold::{ScaffoldError, scaffold_from};
pub use sign::{Sidecar, SignError, sign, sign_under};
pub use signing_key::{KeyError, SigningKey};
pub use stage::{StageError, stage};
pub use target::host_target;
pub use version::{Requirement, Version};

/// Reads the text of one manifest or template, with every check that needs nothing else.
pub fn parse(text: &str) -> Parsed<Manifest> {
    Parsed::new(|report| load::loose(&manifest_core::Source::new("manifest.toml", text), report))
}

/// Checks a manifest or a registry on disk, without its downloads. [`Crosspack`] has the options.
pub fn check(path: impl AsRef<Path>) -> Report {
    manifest_core::check_on_disk(&Crosspack::default(), path.as_ref())
}
