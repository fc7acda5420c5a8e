//! `manifest crosspack sign`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::Args;
use manifest_check::Status;
use manifest_core::files::write;
use manifest_core::words::{count, quote_path};
use manifest_crosspack::SignError;

use super::key_file;
use crate::context::Context;
use crate::session::Session;

#[derive(Args)]
#[command(after_help = "Example:\n  manifest crosspack sign my-registry --key my-registry.pem")]
pub(crate) struct Sign {
    /// A registry, a folder of one, or single manifests
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The private key, as unencrypted PKCS#8 PEM
    // A key pasted here starts with hyphens, and clap would print it as an unknown option.
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    key: PathBuf,
}

impl Sign {
    pub(super) fn run(self, context: &Context) -> Result<Status> {
        for path in &self.paths {
            fs::metadata(path).with_context(|| format!("cannot read {}", quote_path(path)))?;
        }
        let paths = context.all_absolute(&self.paths);
        let session = Session::new(&self.paths, context);
        let spell = |path: &Path| session.shown(path);
        let checker = session.checker(manifest_check::Options::default())?;
        let sidecars = match checker.sign(&paths, &key_file::read(&self.key)?) {
            Ok(sidecars) => sidecars,
            Err(SignError::Faults(report)) => {
                session.print_findings(&report)?;
                context.tell("Signed nothing; correct the faults first");
                return Ok(context.status(&report));
            }
            Err(SignError::WrongKey(public)) => {
                bail!("signed nothing, as the key does not match {}", spell(&public))
            }
            Err(SignError::NothingAt(path)) => {
                bail!("there is no Crosspack manifest to sign at {}", spell(&path))
            }
            Err(other) => return Err(other.into()),
        };
        let (current, stale): (Vec<_>, Vec<_>) =
            sidecars.iter().partition(|sidecar| sidecar.is_current);
        for sidecar in &stale {
            write::replace(&sidecar.path, sidecar.text.as_bytes())
                .with_context(|| format!("cannot write {}", spell(&sidecar.path)))?;
            if sidecar.replaces_another {
                let manifest = spell(&sidecar.path.with_extension(""));
                context.warn(format_args!("signed {manifest} again: it has changed since it was signed, or another key signed it"));
            }
        }
        let rest = match current.len() {
            0 => String::new(),
            number => format!("; {number} had the right signature already"),
        };
        context.tell(format_args!("Signed {}{rest}", count(stale.len(), "manifest")));
        Ok(Status::Passed)
    }
}
