//! `manifest crosspack rekey`.

use std::path::PathBuf;

use anyhow::{Context as _, Result, bail, ensure};
use clap::Args;
use manifest_check::Status;
use manifest_core::files::{View, write};
use manifest_core::words::{count, quote_path};
use manifest_crosspack::{KEY_FILE, SignError, SigningKey};

use super::key_file::{self, cannot_write};
use crate::context::Context;
use crate::session::Session;

#[derive(Args)]
#[command(after_help = "Example:\n  manifest crosspack rekey my-registry --key new-key.pem")]
pub(crate) struct Rekey {
    /// The root of the registry
    root: PathBuf,
    /// The new private key. It is made if the file does not exist; the old one is not needed
    // A key pasted here starts with hyphens, and clap would print it as an unknown option.
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    key: PathBuf,
}

impl Rekey {
    pub(super) fn run(self, context: &Context) -> Result<Status> {
        ensure!(self.root.is_dir(), "{} is not a folder", quote_path(&self.root));
        ensure!(
            !self.key.to_string_lossy().contains("PRIVATE KEY"),
            "`--key` takes a file, and not the key itself"
        );
        let (session, root) = (Session::new(&[&self.root], context), context.absolute(&self.root));
        let is_new = self.key.symlink_metadata().is_err();
        let key = if is_new { SigningKey::generate()? } else { key_file::read(&self.key)? };
        let rekeyed = match manifest_crosspack::rekey(
            &*View::of_package(&context.disk, &root),
            &root,
            &key,
        ) {
            Ok(rekeyed) => rekeyed,
            Err(SignError::Faults(report)) => {
                session.print_to_standard_error(&report);
                context.tell("Changed nothing, since the old signatures do not all verify");
                return Ok(context.status(&report));
            }
            Err(SignError::SameKey(_)) => {
                bail!(
                    "the file of `--key` holds the registry's present key\nhint: name a file that does not exist, and a new key is made there"
                )
            }
            Err(other) => return Err(other.into()),
        };

        if is_new {
            key_file::create(&self.key, &key, &root, context)?;
            context.tell(format_args!("Created {}", quote_path(&self.key)));
        }
        // `registry.pub` comes last, so that the same command can finish a run that was stopped.
        let (public, public_text) = (root.join(KEY_FILE), key.public_text());
        let sidecars = rekeyed.sidecars.iter().map(|sidecar| (&sidecar.path, &sidecar.text));
        for (path, text) in sidecars.chain([(&public, &public_text)]) {
            write::replace(path, text.as_bytes())
                .with_context(|| format!("{}; run this again to finish", cannot_write(path)))?;
        }
        context.tell(format_args!(
            "Verified {}, and signed again with the new key",
            count(rekeyed.sidecars.len(), "old signature")
        ));
        if rekeyed.unsigned > 0 {
            context.tell(format_args!(
                "{} had no signature, and got none",
                count(rekeyed.unsigned, "manifest")
            ));
        }
        context.tell("Every user must now add the registry again, with this fingerprint");
        key_file::print_fingerprint(&key, context)?;
        Ok(Status::Passed)
    }
}
