//! Judging a change, and making a release, on files in memory.
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

mod bump;
mod findings;
mod properties;
mod releases;
mod support;
