//! The options and commands of Kintsu.

mod resolve;
mod tree;

use anyhow::Result;
use clap::{Args, Subcommand};
use manifest_check::Status;

use crate::context::Context;

#[derive(Args, Default)]
#[group(skip)]
pub(super) struct KintsuFlags {
    /// Kintsu: apply a registry's rules too
    #[arg(long)]
    pub(super) publish: bool,
}

#[derive(Subcommand)]
pub(crate) enum KintsuCommand {
    /// Fetch every dependency, and choose its version
    Resolve(resolve::Resolve),
}

impl KintsuCommand {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        match self {
            Self::Resolve(resolve) => resolve.run(context),
        }
    }
}
