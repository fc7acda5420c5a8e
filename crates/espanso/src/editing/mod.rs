//! What an editor can tell of a match file, also while it does not parse.

mod document;
mod names;
mod neighbours;
mod outline;
mod visible;

pub(crate) use self::document::document_of;
pub(crate) use self::names::{complete, definition};
pub(crate) use self::outline::outline;
