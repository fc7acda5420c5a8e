//! Tests of the public API. They form one program, so that it is linked once.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a helper fails the test that calls it")]

mod archives;
mod fetching;
mod guard;
mod source_dir;
mod staging;
