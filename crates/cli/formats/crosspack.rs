//! The options and commands of crosspack.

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

pub(super) fn format(
    _: &Options,
    _: Option<std::path::PathBuf>,
    _: Option<super::downloads::Handle>,
) -> Option<Box<dyn Format>> {
    None
}

pub(crate) fn scaffold(
    _: &str,
    _: &url::Url,
    _: &super::downloads::Options,
    _: &Context,
) -> Result<Vec<manifest_core::NewFile>> {
    anyhow::bail!("not implemented")
}
