//! `manifest schema`.

use anyhow::{Context as _, Result};
use clap::Args;
use clap::builder::PossibleValuesParser;

use crate::context::{Context, Status};
use crate::formats::Formats;

#[derive(Args)]
#[command(after_help = "Example:\n  manifest schema foton > foton.schema.json")]
pub(crate) struct Schema {
    /// The kind of file
    #[arg(value_parser = PossibleValuesParser::new(schemas().into_iter().map(|schema| schema.kind)))]
    kind: String,
}

impl Schema {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let schema = schemas()
            .into_iter()
            .find(|schema| schema.kind == self.kind)
            .context("unknown kind")?;
        context.print(|out| out.write_all(schema.json.as_bytes()))?;
        Ok(Status::Passed)
    }
}

fn schemas() -> Vec<manifest_core::Schema> {
    Formats::plain().chosen(None).into_iter().flat_map(|format| format.schemas()).collect()
}
