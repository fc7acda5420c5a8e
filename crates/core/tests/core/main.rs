//! The crate's behaviour, through its public API. The tests form one program, so that it is linked once.
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

mod fields;
mod isolation;
mod own_format;
mod respelling;
mod text;
mod writing;
