//! Typing slips in each language, on files in memory.

mod harm;
mod host;
mod inline;
mod keys;
mod laws;
mod limits;
mod yaml;
