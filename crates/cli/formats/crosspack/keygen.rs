//! `manifest crosspack keygen`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use manifest_check::Status;
use manifest_core::files::write;
use manifest_core::words::quote_path;
use manifest_crosspack::{KEY_FILE, SigningKey};

use super::key_file::{self, cannot_write};
use crate::context::Context;

#[derive(Args)]
#[command(after_help = "Example:\n  manifest crosspack keygen my-registry --key my-registry.pem")]
pub(crate) struct Keygen {
    /// The root of the registry
    root: PathBuf,
    /// Where to write the private key; keep it outside the registry
    #[arg(long, value_name = "FILE")]
    key: PathBuf,
}

impl Keygen {
    pub(super) fn run(self, context: &Context) -> Result<Status> {
        let public = self.root.join(KEY_FILE);
        let hint = "\nhint: `manifest crosspack rekey` changes a registry's key";
        for (path, hint) in [(&public, hint), (&self.key, "")] {
            let is_free = path.symlink_metadata().is_err();
            ensure!(
                is_free,
                "nothing was written, so as not to overwrite {}{hint}",
                quote_path(path)
            );
        }
        let key = SigningKey::generate()?;
        fs::create_dir_all(&self.root).with_context(|| cannot_write(&self.root))?;
        key_file::create(&self.key, &key, &self.root, context)?;
        if let Err(why) = write::create(&public, key.public_text().as_bytes()) {
            // Half a pair is of no use, and would be in the way of another try.
            fs::remove_file(&self.key)?;
            return Err(why).context(cannot_write(&public));
        }
        context.tell(format_args!("Created {} and {}", quote_path(&public), quote_path(&self.key)));
        if manifest_crosspack::has_signatures(&context.disk, &context.absolute(&self.root)) {
            context.warn(
                "this registry has signatures from an earlier key, and nothing has verified them\n\
                 hint: restore the old `registry.pub`, and run `manifest crosspack rekey` instead",
            );
        }
        key_file::print_fingerprint(&key, context)?;
        Ok(Status::Passed)
    }
}
