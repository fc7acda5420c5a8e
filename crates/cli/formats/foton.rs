//! The options and commands of foton.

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
pub(super) fn format(
    root: Option<std::path::PathBuf>,
    _: Option<super::downloads::Handle>,
) -> Option<Box<dyn Format>> {
    let mut foton = manifest_foton::Foton::default();
    foton.registry_root = root;
    Some(Box::new(foton))
}

pub(crate) fn scaffold(
    _: &str,
    _: &url::Url,
    _: &super::downloads::Options,
    _: &Context,
) -> Result<Vec<manifest_core::NewFile>> {
    anyhow::bail!("not implemented")
}
