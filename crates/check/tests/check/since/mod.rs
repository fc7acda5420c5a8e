//! Judging a change, and making a release, on files in memory.

mod bump;
mod excuses;
mod findings;
mod page;
mod properties;
mod releases;
mod support;
