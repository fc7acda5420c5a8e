//! The options and commands of Crosspack.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use clap::{Args, Subcommand};
use manifest_check::Status;
use manifest_core::files::{TEXT_LIMIT, write};
use manifest_core::words::{count, quote_path};
use manifest_crosspack::{KEY_FILE, SignError, SigningKey};

use crate::context::Context;
use crate::session::Session;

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
}

impl CrosspackCommand {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        match self {
            Self::Keygen(keygen) => keygen.run(context),
            Self::Sign(sign) => sign.run(context),
        }
    }
}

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
    fn run(self, context: &Context) -> Result<Status> {
        let public = self.root.join(KEY_FILE);
        for path in [&public, &self.key] {
            let is_free = path.symlink_metadata().is_err();
            ensure!(is_free, "nothing was written, so as not to overwrite {}", quote_path(path));
        }
        let key = SigningKey::generate()?;
        let cannot_write = |path: &Path| format!("cannot write {}", quote_path(path));
        fs::create_dir_all(&self.root).with_context(|| cannot_write(&self.root))?;
        write::create_private(&self.key, key.to_pem()?.as_ref())
            .with_context(|| cannot_write(&self.key))?;
        if let Err(why) = write::create(&public, key.public_text().as_bytes()) {
            // Half a pair is of no use, and would be in the way of another try.
            fs::remove_file(&self.key)?;
            return Err(why).context(cannot_write(&public));
        }
        context.tell(format_args!("Created {} and {}", quote_path(&public), quote_path(&self.key)));
        #[cfg(windows)]
        if !crate::windows::keep_to_owner(&context.absolute(&self.key)) {
            context.warn(format_args!(
                "other users may be able to read {}; move it into your own user folder",
                quote_path(&self.key)
            ));
        }
        if fs::canonicalize(&self.key)?.starts_with(fs::canonicalize(&self.root)?) {
            context.warn(format_args!(
                "the private key {} is inside the registry; move it out before you publish or commit",
                quote_path(&self.key)
            ));
        }
        Ok(Status::Passed)
    }
}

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
    fn run(self, context: &Context) -> Result<Status> {
        for path in &self.paths {
            fs::metadata(path).with_context(|| format!("cannot read {}", quote_path(path)))?;
        }
        let paths = context.all_absolute(&self.paths);
        let session = Session::new(&self.paths, context);
        let spell = |path: &Path| session.shown(path);
        let checker = session.checker(manifest_check::Options::default())?;
        let sidecars = match checker.sign(&paths, &self.read_key()?) {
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
        }
        let rest = match current.len() {
            0 => String::new(),
            number => format!("; {number} had the right signature already"),
        };
        context.tell(format_args!("Signed {}{rest}", count(stale.len(), "manifest")));
        Ok(Status::Passed)
    }

    /// The argument is never quoted: a slip in a CI script may have put the key itself there.
    fn read_key(&self) -> Result<SigningKey> {
        let mut text = Vec::new();
        let file = fs::File::open(&self.key).context("cannot read the file of `--key`")?;
        file.take(TEXT_LIMIT).read_to_end(&mut text).context("cannot read the file of `--key`")?;
        SigningKey::from_pem(&String::from_utf8_lossy(&text)).map_err(|why| {
            anyhow!("cannot use the file of `--key`: {why}\nhint: `manifest crosspack keygen` makes a key")
        })
    }
}
