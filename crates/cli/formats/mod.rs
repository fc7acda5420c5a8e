//! The list of formats, and each one's options and commands.

pub(crate) mod crosspack;
pub(crate) mod downloads;
pub(crate) mod foton;
pub(crate) mod kintsu;
pub(crate) mod typy;

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use clap::builder::PossibleValuesParser;
use manifest_core::words::quote;
use manifest_core::{Format, Rule, rules};
use manifest_download::Downloads;
use manifest_espanso::Espanso;

use crate::context::Context;

/// The options of `check` that reach the formats.
#[derive(Args, Default)]
#[group(skip)]
#[command(next_help_heading = "Formats")]
pub(crate) struct Options {
    /// foton and Crosspack: the root of the registry
    #[arg(long, value_name = "DIR")]
    registry_root: Option<PathBuf>,
    #[command(flatten)]
    typy: typy::Options,
    #[command(flatten)]
    kintsu: kintsu::Options,
    #[command(flatten)]
    crosspack: crosspack::Options,
    #[command(flatten)]
    downloads: downloads::Options,
}

/// Every format, in the order in which they may claim a file.
pub(crate) struct Formats(Vec<Box<dyn Format>>);

impl Formats {
    pub(crate) fn new(options: &Options, context: &Context) -> Result<Self> {
        if let Some(root) = &options.registry_root {
            ensure!(
                root.is_dir(),
                "the registry root {} is not a folder",
                quote(root.to_string_lossy())
            );
        }
        let root = options.registry_root.as_ref().map(|root| context.absolute(root));
        Ok(Self::build(options, root, options.downloads.open(context)?))
    }

    /// The formats with their default options.
    pub(crate) fn plain() -> Self {
        Self::build(&Options::default(), None, None)
    }

    fn build(options: &Options, root: Option<PathBuf>, downloads: Option<Downloads>) -> Self {
        Self(vec![
            Box::new(typy::configured(&options.typy)),
            Box::new(kintsu::configured(&options.kintsu)),
            Box::new(Espanso::default()),
            Box::new(crosspack::configured(&options.crosspack, root.clone(), downloads.clone())),
            Box::new(foton::configured(root, downloads)),
        ])
    }

    /// The format called `only`, or else all of them.
    pub(crate) fn chosen(&self, only: Option<&str>) -> Vec<&dyn Format> {
        let all = self.0.iter().map(Box::as_ref);
        all.filter(|format| only.is_none_or(|name| name.eq_ignore_ascii_case(format.name())))
            .collect()
    }

    pub(crate) fn get(&self, name: &str) -> Result<&dyn Format> {
        self.chosen(Some(name)).pop().with_context(|| format!("there is no format {}", quote(name)))
    }

    /// Every rule of every format, and those of none.
    pub(crate) fn rules(&self) -> Vec<&'static Rule> {
        self.0.iter().flat_map(|format| format.rules()).chain(rules::ALL.iter().copied()).collect()
    }
}

/// Accepts the name of a format.
pub(crate) fn name_parser() -> PossibleValuesParser {
    PossibleValuesParser::new(Formats::plain().0.iter().map(|format| format.name()))
}
