//! The options and commands of typy.

use anyhow::Result;
use clap::Subcommand;
use manifest_core::Format;

use crate::context::{Context, Status};

#[derive(Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self, _: &Context) -> Result<Status> {
        match self {}
    }
}
#[derive(clap::Args, Default)]
#[group(skip)]
pub(super) struct Options {}

pub(super) fn format(_: &Options) -> Option<Box<dyn Format>> {
    None
}
