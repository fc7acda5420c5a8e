//! The download options, which `check`, `stage` and `init` share.

use anyhow::Result;
use clap::Args;

use crate::context::Context;

#[derive(Clone)]
pub(crate) struct Handle;

#[derive(Args, Default)]
#[group(skip)]
#[command(next_help_heading = "Downloads")]
pub(crate) struct Options {}

impl Options {
    /// Where downloads come from, or `None` if the user gave no way to get them.
    pub(crate) fn open(&self, _: &Context) -> Result<Option<Handle>> {
        Ok(None::<()>.map(|()| Handle))
    }
}
