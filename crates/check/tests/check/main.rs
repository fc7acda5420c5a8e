//! The crate's behaviour, through its public API. The tests form one program, so that it is linked once.
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

mod bare_paths;
mod editor;
mod fixes;
mod in_memory;
mod lone_files;
mod parse_once;
mod since;
mod slips;
