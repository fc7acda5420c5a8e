//! The crate's behaviour, through its public API. The tests form one program, so that it is linked once.
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

mod aliases;
mod declarations;
mod engine;
mod folder;
mod laws;
mod old_regex;
mod packages;
mod typing_rules;
mod written_forms;
mod yaml_verdicts;
