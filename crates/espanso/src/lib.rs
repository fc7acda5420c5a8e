//! Reads and checks the files of Espanso, the text expander: packages, and a user's own folder with
//! its configs, down to every match. The [`engine`] says what typing will do. No command or script is
//! ever run.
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
mod commands;
mod config;
mod editing;
pub mod engine;
mod file_names;
mod folder;
mod format;
mod hub;
mod keys;
mod layout;
mod load;
mod locate;
mod matcher;
mod model;
mod package;
mod package_folder;
mod pattern;
mod pool;
mod published;
mod read;
mod releases;
mod render;
mod scaffold;
mod sieve;
mod triggers;
mod variables;
mod yaml;

use std::path::Path;

pub use config::{Config, KeyboardLayout};
pub use folder::Machine;
pub use format::Espanso;
#[doc(hidden)]
pub use manifest_core;
use manifest_core::Source;
pub use manifest_core::{Diagnostic, Parsed, Report, Severity, Spanned};
pub use model::{Cause, Effect, EffectKind, Manifest, Match, MatchFile, Param, Params, Variable};

use crate::file_names::{DEFAULT_CONFIGS, MAIN_FILE, MANIFEST_FILE};
use crate::pool::{LoadedFile, Pool};
use crate::yaml::Audience;

/// Reads the text of a `_manifest.yml`.
pub fn parse(text: &str) -> Parsed<Manifest> {
    as_written(|audience, report| {
        read::manifest(&Source::new(MANIFEST_FILE, text), audience, report)
    })
}

/// Reads the text of a match file, and checks its matches as if it were the only one.
pub fn parse_matches(text: &str) -> Parsed<MatchFile> {
    as_written(|audience, report| {
        let source = Source::new(MAIN_FILE, text);
        let content = read::match_file(&source, audience, report)?;
        let is_complete = content.imports.is_empty();
        let file = LoadedFile::new(source, content);
        let pool = Pool::new(Path::new(""), vec![&file], is_complete);
        package::check_matches(&pool, pool.files.iter().copied(), report);
        Some(file.content)
    })
}

/// Reads the text of a `config/default.yml`.
pub fn parse_config(text: &str) -> Parsed<Config> {
    let source = Source::new(DEFAULT_CONFIGS[0], text);
    as_written(|audience, report| match audience {
        Audience::Program => config::as_written(&source),
        _ => config::read(&source, true, Audience::OnlyEspanso, report),
    })
}

/// Checks a package or a user's folder on disk, or all those below a folder.
pub fn check(path: impl AsRef<Path>) -> Report {
    manifest_core::check_on_disk(&Espanso::default(), path.as_ref())
}

/// Findings go on past a slip that still parses, but the value must be what Espanso reads.
fn as_written<T>(read: impl Fn(Audience, &mut Report) -> Option<T>) -> Parsed<T> {
    let mut parsed = Parsed::new(|report| read(Audience::Users, report));
    if parsed.value.is_some() && parsed.report.diagnostics().iter().any(Diagnostic::is_slip) {
        parsed.value = read(Audience::Program, &mut Report::default());
    }
    parsed
}
