//! One tree of located values for TOML, JSON and YAML, and the reader that turns it into a model.
//!
//! Reading reports a fault and carries on. `None` from a reader means "already reported", so one
//! mistake gives one finding.

mod damage;
mod fields;
mod node;
mod read;
mod reader;
mod toml;

pub use damage::damage_hint;
pub use fields::{Fields, Stray};
pub use node::{Entry, Field, Node, Value};
pub use read::{boolean, integer, list_of, non_empty_list_of, string, table_of, text};
pub use reader::{Reader, Shape, Syntax};
pub use toml::{parse_toml, peek_toml};

/// The deepest nesting that a front end accepts, unless its parser's own limit is lower.
pub const NESTING_LIMIT: usize = 128;
