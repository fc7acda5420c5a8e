//! `manifest stage`.

use anyhow::{Result, bail};
use clap::Args;

use crate::context::{Context, Status};

#[derive(Args)]
pub(crate) struct Stage {}

impl Stage {
    pub(crate) fn run(self, _: &Context) -> Result<Status> {
        bail!("not implemented")
    }
}
