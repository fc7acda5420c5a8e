//! `manifest server`.

use std::io;

use anyhow::{Context as _, Result};
use clap::Args;
use manifest_check::Status;
use manifest_lsp::{Ending, Options};

use crate::clock;
use crate::context::Context;
use crate::formats::OfflineFlags;

#[derive(Args)]
pub(crate) struct Server {
    /// Some editors pass this; there is no other way to talk to the server
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    formats: OfflineFlags,
}

impl Server {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let mut options = Options::default();
        options.follow_links = context.follow_links;
        options.zone = Some(clock::local_offset);
        let formats = self.formats.resolve(context)?;
        let ending = manifest_lsp::serve_with(io::stdin(), io::stdout().lock(), options, formats);
        Ok(match ending.context("cannot talk to the editor")? {
            Ending::Orderly => Status::Passed,
            _ => Status::Faults,
        })
    }
}
