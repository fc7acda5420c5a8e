//! What an editor shows for one file: findings, fixes, completion, help and names. An
//! [`Inspection`] is for all that a user hands over at once.
//!
//! Lay unsaved text over the files with an [`Overlay`](crate::Overlay). Offsets are bytes of the
//! file's decoded text.
//!
//! ```
//! use manifest_check::{Memory, editor::OpenFile};
//!
//! let text = "version = 'v1'\n[package]\nname = 'shop'\nver";
//! let files = Memory::from_iter([("shop/schema.toml", text), ("shop/schema/lib.ks", "")]);
//! let file = OpenFile::new(&files, "shop/schema.toml".as_ref()).unwrap();
//!
//! assert!(file.findings().has_errors());
//! assert_eq!(file.complete(text.len())[0].text, "version = ");
//! ```

mod actions;
mod additions;
mod codes;
mod completion;
mod coverage;
mod file;
mod help;
mod inspection;
mod kinds;
mod opener;
mod rename;
mod templates;
mod types;

pub use manifest_core::editing::{Completion, CompletionKind, LocalTime, Symbol, Uses, as_saved};

pub use self::actions::{Action, ActionKind, Change, WantedActions};
pub use self::coverage::Coverage;
pub use self::file::OpenFile;
pub use self::help::Help;
pub use self::inspection::Inspection;
pub use self::kinds::{detect, lone_kinds};
pub use self::opener::Opener;
