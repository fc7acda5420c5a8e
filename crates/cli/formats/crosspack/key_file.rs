//! The file of a registry's private key.

use std::fs;
use std::io::Read;
use std::path::Path;

use anyhow::{Context as _, Result, anyhow};
use manifest_core::files::{TEXT_LIMIT, write};
use manifest_core::words::quote_path;
use manifest_crosspack::SigningKey;

use crate::context::Context;

/// The path is never quoted: a slip in a CI script may have put the key itself there.
pub(super) fn read(path: &Path) -> Result<SigningKey> {
    let mut text = Vec::new();
    let file = fs::File::open(path).context("cannot read the file of `--key`")?;
    file.take(TEXT_LIMIT).read_to_end(&mut text).context("cannot read the file of `--key`")?;
    SigningKey::from_pem(&String::from_utf8_lossy(&text)).map_err(|why| {
        anyhow!(
            "cannot use the file of `--key`: {why}\nhint: `manifest crosspack keygen` makes a key"
        )
    })
}

/// Writes `key` for its owner alone, and warns if that is inside the registry at `root`.
pub(super) fn create(path: &Path, key: &SigningKey, root: &Path, context: &Context) -> Result<()> {
    write::create_private(path, key.to_pem()?.as_ref()).with_context(|| cannot_write(path))?;
    #[cfg(windows)]
    if !crate::windows::keep_to_owner(&context.absolute(path)) {
        context.warn(format_args!(
            "other users may be able to read {}; move it into your own user folder",
            quote_path(path)
        ));
    }
    if fs::canonicalize(path)?.starts_with(fs::canonicalize(root)?) {
        context.warn(format_args!(
            "the private key {} is inside the registry; move it out before you publish or commit",
            quote_path(path)
        ));
    }
    Ok(())
}

pub(super) fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", quote_path(path))
}

/// Prints what users must pin to add the registry.
pub(super) fn print_fingerprint(key: &SigningKey, context: &Context) -> Result<()> {
    context.print(|out| writeln!(out, "Fingerprint: {}", key.fingerprint()))
}
