//! The keys that a kind of file may have. Each format declares them once; JSON Schemas, the hints
//! for misplaced keys, and an editor's completion and hover come from that.
//!
//! ```
//! use manifest_core::keys::{Document, Key, TEXT, Table};
//!
//! static TOP: Table = Table::closed(&[Key::required("name", TEXT, "What users install.")]);
//! static DEMO: Document = Document::new("demo", "A demo manifest", &TOP);
//!
//! assert!(DEMO.json_schema().contains("What users install."));
//! ```

mod document;
mod schema;
mod table;

pub use document::Document;
pub use table::{ANY, BOOLEAN, FILLED, INTEGER, Key, Referent, SEMVER, TEXT, Table, Type};
