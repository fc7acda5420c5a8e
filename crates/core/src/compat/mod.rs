//! The bridge between typed targets and the methods of [`Format`](crate::Format) that take bare
//! paths. It leads both ways, so that a format needs to implement only one set.

pub(crate) mod by_paths;
pub mod by_targets;
