//! One tree of located values for TOML, JSON and YAML, and the reader that turns it into a model.
//!
//! Reading reports a fault and carries on. `None` from a reader means "already reported", so one
//! mistake gives one finding.

mod comments;
mod fields;
mod fit;
mod node;
mod read;
mod reader;
#[doc(hidden)]
pub mod slips;
mod stray;
mod toml;

pub use fields::Fields;
pub use node::{Entry, Field, NESTING_LIMIT, Node, Value};
pub use read::{boolean, integer, list_of, non_empty_list_of, string, table_of, text};
pub use reader::{Reader, Shape, Syntax};
#[doc(hidden)]
pub use slips::damage_hint;
pub use stray::Stray;
pub(crate) use toml::sense_of;
pub use toml::{parse_toml, peek_toml};
