//! Where packages are read from: the disk, memory, or one laid over the other.

mod disk;
#[doc(hidden)]
pub mod draft;
mod layer;
mod likeness;
mod memory;
mod naming;
mod overlay;
mod parse_table;
mod reading;
#[doc(hidden)]
pub mod write;

pub use disk::Disk;
#[doc(hidden)]
pub use layer::{Layer, Layered};
pub use memory::Memory;
pub use naming::as_stored;
pub use overlay::Overlay;
#[doc(hidden)]
pub use parse_table::{Parse, ParseTable, parse_once};
#[doc(hidden)]
pub use reading::enclosing;
pub use reading::{Access, Entry, Files, Kind, ReadError, Stream, TEXT_LIMIT, View};

pub use crate::paths::{is_hidden_folder, name_of, normalize, parent_of, relative, with_slashes};
