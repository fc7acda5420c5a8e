//! The options and commands of Crosspack.

mod key_file;
mod keygen;
mod rekey;
mod sign;

use anyhow::Result;
use clap::{Args, Subcommand};
use manifest_check::Status;

use self::keygen::Keygen;
use self::rekey::Rekey;
use self::sign::Sign;
use crate::context::Context;

#[derive(Args, Default)]
#[group(skip)]
pub(crate) struct CrosspackFlags {
    /// Crosspack: let a manifest in a registry have no signature yet
    #[arg(long)]
    pub(crate) allow_unsigned: bool,
}

#[derive(Subcommand)]
pub(crate) enum CrosspackCommand {
    /// Make a registry's `registry.pub` and its private key
    Keygen(Keygen),
    /// Check manifests and write their signatures
    Sign(Sign),
    /// Change a registry's key: verify every signature, and sign again with a new one
    Rekey(Rekey),
}

impl CrosspackCommand {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        match self {
            Self::Keygen(keygen) => keygen.run(context),
            Self::Sign(sign) => sign.run(context),
            Self::Rekey(rekey) => rekey.run(context),
        }
    }
}
