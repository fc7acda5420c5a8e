//! Typing slips in each language, on files in memory.
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

mod harm;
mod host;
mod inline;
mod keys;
mod laws;
mod limits;
mod yaml;
