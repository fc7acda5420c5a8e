//! All five formats behind one call: settings, finding packages, levels, fixes and reports. The
//! `manifest` command is a front end to this.
//!
//! It reads only through [`Files`], and gives back what to write. This checks and fixes a package
//! in memory:
//!
//! ```
//! use manifest_check::{Checker, Memory, Reading, Safety, Settings};
//!
//! let files = Memory::from_iter([
//!     ("shop/schema.toml", "[package]\nname = 'shop'\nversion = '1.0.0'\n"),
//!     ("shop/schema/lib.ks", "namespace shop;"),
//! ]);
//! let checker = Checker::new(&files, Settings::new(""));
//! let selection = checker.find(&["shop"], Reading::Named);
//!
//! let report = checker.check(&selection);
//! assert_eq!(report.diagnostics()[0].message, "the `version` of the file's format is missing");
//!
//! let fixed = checker.fix(&selection, Safety::Safe);
//! assert!(fixed.changes.get("shop/schema.toml").unwrap().starts_with(b"version = \"v1\""));
//! assert!(!fixed.report.has_errors());
//! ```

mod baseline;
mod checker;
mod commands;
pub mod editor;
mod filter;
mod find;
mod fix;
mod focus;
mod formats;
#[cfg(feature = "disk")]
pub mod git;
mod globs;
pub mod output;
mod request;
mod review;
mod selection;
mod settings;
mod since;
mod snapshot;
mod status;
mod versions;

pub use checker::Checker;
pub use commands::{Bump, Migrations, Move, Rewrite, Scaffold, Staged};
pub use fix::Fixed;
pub use formats::{Options, formats, rules};
#[doc(hidden)]
pub use manifest_core;
pub use manifest_core::files::{Disk, Memory, Overlay};
pub use manifest_core::release::GivenUrl;
pub use manifest_core::{
    Diagnostic, Files, Format, Level, Reading, Refusal, Report, Rule, Safety, Severity, Target,
    TargetKind,
};
pub use review::Review;
pub use selection::{Named, Selection, Verdict};
pub use settings::{SETTINGS_FILE, Settings, TrackedFiles, rules_named};
pub use since::{Change, ChangeSummary};
pub use status::Status;
