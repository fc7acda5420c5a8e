//! `manifest schema`.

use anyhow::{Context as _, Result};
use clap::Args;
use clap::builder::PossibleValuesParser;
use manifest_check::{Options, Status, formats};
use manifest_core::keys::Document;

use crate::context::Context;

#[derive(Args)]
#[command(after_help = "Example:\n  manifest schema foton > foton.schema.json")]
pub(crate) struct Schema {
    /// The kind of file
    #[arg(value_parser = PossibleValuesParser::new(documents().map(|document| document.kind)))]
    kind: String,
}

impl Schema {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let document = documents().find(|it| it.kind == self.kind).context("unknown kind")?;
        context.print(|out| out.write_all(document.json_schema().as_bytes()))?;
        Ok(Status::Passed)
    }
}

fn documents() -> impl Iterator<Item = &'static Document> {
    formats(&Options::default()).into_iter().flat_map(|format| format.documents().iter().copied())
}
