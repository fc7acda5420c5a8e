//! What the `manifest` format crates share: diagnostics, source text, the located tree, and
//! rules for names, versions and links.
//!
//! Data flows one way. [`Files`] gives bytes, [`Source`] decodes them, a front end such as
//! [`tree::parse_toml`] builds a tree of located values, [`tree::Fields`] reads that into a
//! typed model, and each fault on the way becomes a [`Diagnostic`] in a [`Report`].
//!
//! ```
//! use manifest_core::tree::{self, Field, Fields, Reader, Shape, Syntax};
//! use manifest_core::{Report, Rule, Source};
//!
//! static SYNTAX: Rule = Rule::error("demo/syntax", "The file is not TOML.");
//! static MISSING: Rule = Rule::error("demo/missing-key", "A required key is missing.");
//! static WRONG_TYPE: Rule = Rule::error("demo/wrong-type", "A value has the wrong type.");
//! static SHAPE: Shape = Shape::new(Syntax::Toml, &SYNTAX, &MISSING, &WRONG_TYPE);
//!
//! let source = Source::new("demo.toml", "name = 7");
//! let mut report = Report::default();
//! let mut reader = Reader::new(&source, &SHAPE, &mut report);
//! let root = tree::parse_toml(&mut reader).unwrap();
//! let mut fields = Fields::new(Field::root(&root), &mut reader).unwrap();
//! fields.required("name", tree::text);
//! fields.required("version", tree::text);
//! fields.finish();
//!
//! let messages: Vec<_> = report.diagnostics().iter().map(|found| &found.message).collect();
//! assert_eq!(messages, ["`name` must be a string, not an integer", "the key `version` is missing"]);
//! ```

mod allowance;
mod amendments;
mod code_pages;
#[doc(hidden)]
pub mod compat;
mod coverage;
mod diagnostic;
pub mod editing;
mod encoding;
mod excuse;
pub mod files;
mod filter;
pub mod fix;
mod folding;
mod format;
#[doc(hidden)]
pub mod git_variables;
pub mod keys;
mod levels;
mod location;
mod lone;
#[doc(hidden)]
pub mod order;
#[doc(hidden)]
pub mod panics;
#[doc(hidden)]
pub mod parallel;
mod paths;
mod refusal;
pub mod release;
#[doc(hidden)]
pub mod render;
mod repeats;
mod report;
mod rule;
pub mod rules;
mod search;
mod single;
mod source;
mod span;
mod survey;
mod target;
#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;
pub mod tree;
pub mod values;
#[doc(hidden)]
pub mod words;

pub use coverage::{Package, Skipped, Tally};
pub use diagnostic::{Diagnostic, Label};
pub use encoding::Encoding;
pub use excuse::{Excuse, Means};
pub use files::Files;
pub use filter::{Everything, Filter};
pub use fix::{Fix, Safety};
pub use format::{Description, Format, Installed, NewFile, Schema};
pub use levels::{Level, Levels};
pub use location::Location;
pub use lone::LoneKind;
pub use refusal::Refusal;
#[doc(hidden)]
pub use repeats::Repeats;
pub use report::{Parsed, Report};
pub use rule::{Example, Rule, Severity};
pub use search::{Found, Search};
pub use single::{check, check_on_disk};
pub use source::{Position, Source};
pub use span::{Span, SpanSet, Spanned};
pub use survey::{Folder, Place, Reading, Survey};
#[doc(hidden)]
pub use target::Subject;
pub use target::{Target, TargetKind};
pub use values::{Digest, Invalid};
