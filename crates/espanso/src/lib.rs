//! Reads and checks packages for Espanso, the text expander: the manifest, the layout, and every
//! match. No command or script of a package is ever run.
//!
//! ```
//! let parsed = manifest_espanso::parse_matches(r#"
//! matches:
//!   - {trigger: ":mail", replace: "home@example.com"}
//!   - {trigger: ":mail2", replace: "work@example.com"}
//! "#);
//!
//! assert_eq!(parsed.value.unwrap().matches.len(), 2);
//! let found = &parsed.report.diagnostics()[0];
//! assert_eq!(found.message, "`:mail2` can never be typed: `:mail` fires first");
//! ```

mod assets;
mod file_names;
mod format;
mod keys;
mod layout;
mod load;
mod locate;
mod model;
mod package;
mod pool;
mod published;
mod read;
mod releases;
mod scaffold;
mod triggers;
mod variables;
mod yaml;

use std::path::Path;

pub use format::Espanso;
#[doc(hidden)]
pub use manifest_core;
use manifest_core::Source;
pub use manifest_core::{Diagnostic, Parsed, Report, Severity, Spanned};
pub use model::{Cause, Effect, EffectKind, Manifest, Match, MatchFile, Param, Params, Variable};

use crate::file_names::{MAIN_FILE, MANIFEST_FILE};
use crate::pool::{Loaded, Pool};
use crate::yaml::Audience;

/// Reads the text of a `_manifest.yml`.
pub fn parse(text: &str) -> Parsed<Manifest> {
    Parsed::new(|report| read::manifest(&Source::new(MANIFEST_FILE, text), Audience::Users, report))
}

/// Reads the text of a match file, and checks its matches as if it were the only one.
pub fn parse_matches(text: &str) -> Parsed<MatchFile> {
    Parsed::new(|report| {
        let source = Source::new(MAIN_FILE, text);
        let content = read::match_file(&source, Audience::Users, report)?;
        let is_complete = content.imports.is_empty();
        let file = Loaded { source, content };
        package::check_matches(
            &Pool { home: Path::new(""), files: vec![&file], is_complete },
            report,
        );
        Some(file.content)
    })
}

/// Checks a package on disk, or all the packages below a folder.
pub fn check(path: impl AsRef<Path>) -> Report {
    manifest_core::check_on_disk(&Espanso::default(), path.as_ref())
}
