//! Judging a change, and making a release, on files in memory.

mod bump;
mod findings;
mod properties;
mod releases;
mod support;
