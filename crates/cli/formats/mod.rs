//! Each format's own options and commands.

pub(crate) mod crosspack;
pub(crate) mod downloads;
pub(crate) mod foton;
pub(crate) mod kintsu;
pub(crate) mod typy;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use clap::builder::PossibleValuesParser;
use manifest_core::words::quote;

use crate::context::Context;

/// The options of `check` that reach the formats.
#[derive(Args, Default)]
#[group(skip)]
#[command(next_help_heading = "Formats")]
pub(crate) struct FormatFlags {
    #[command(flatten)]
    offline: OfflineFlags,
    #[command(flatten)]
    downloads: downloads::DownloadFlags,
}

/// Those of them that the language server takes too.
#[derive(Args, Default)]
#[group(skip)]
#[command(next_help_heading = "Formats")]
pub(crate) struct OfflineFlags {
    /// foton and Crosspack: the root of the registry
    #[arg(long, value_name = "DIR")]
    registry_root: Option<PathBuf>,
    #[command(flatten)]
    typy: typy::TypyFlags,
    #[command(flatten)]
    kintsu: kintsu::KintsuFlags,
    #[command(flatten)]
    crosspack: crosspack::CrosspackFlags,
}

impl FormatFlags {
    pub(crate) fn resolve(&self, context: &Context) -> Result<manifest_check::Options> {
        let mut options = self.offline.resolve(context)?;
        options.downloads = self.downloads.open(context)?;
        Ok(options)
    }
}

impl OfflineFlags {
    pub(crate) fn resolve(&self, context: &Context) -> Result<manifest_check::Options> {
        if let Some(root) = &self.registry_root {
            ensure!(
                root.is_dir(),
                "the registry root {} is not a folder",
                quote(root.to_string_lossy())
            );
        }
        let mut options = manifest_check::Options::default();
        options.registry_root = self.registry_root.as_ref().map(|root| context.absolute(root));
        options.typy_version.clone_from(&self.typy.typy_version);
        options.publish = self.kintsu.publish;
        options.allow_unsigned = self.crosspack.allow_unsigned;
        Ok(options)
    }
}

/// Accepts the name of a format.
pub(crate) fn name_parser() -> PossibleValuesParser {
    let formats = manifest_check::formats(&manifest_check::Options::default());
    PossibleValuesParser::new(formats.iter().map(|format| format.name()))
}
