//! Making keys and sidecars. Nothing here writes a file.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};

use ed25519_dalek::Signer;
use ed25519_dalek::pkcs8::spki::der::pem::LineEnding;
use ed25519_dalek::pkcs8::{DecodePrivateKey, EncodePrivateKey, KeypairBytes};
use manifest_core::files::{Files, TEXT_LIMIT};
use manifest_core::{
    Diagnostic, Everything, Format, Found, Levels, Location, Reading, Report, Search, Survey,
    TargetKind, parallel,
};

use crate::Crosspack;
use crate::layout::{self, KEY_FILE};
use crate::registry::signature::{CURED_BY_SIGNING, read_key};

/// A registry's private Ed25519 key. `Debug` does not show it.
pub struct SigningKey(ed25519_dalek::SigningKey);

/// Why there is no key. No message quotes any part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KeyError {
    /// The system gave no random bytes.
    #[error("the system has no source of randomness")]
    NoRandomness,
    /// The key has a passphrase.
    #[error("it is encrypted")]
    Encrypted,
    /// It is the wrong half of a pair.
    #[error("it is a public key")]
    Public,
    /// It is anything else.
    #[error("it is not an Ed25519 private key in PKCS#8 PEM form")]
    Malformed,
}

impl SigningKey {
    /// A new key from the system's randomness.
    pub fn generate() -> Result<Self, KeyError> {
        random_seed().map(|seed| Self::from_seed(&seed)).ok_or(KeyError::NoRandomness)
    }

    /// The key that RFC 8032 derives from these secret bytes.
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        Self(ed25519_dalek::SigningKey::from_bytes(seed))
    }

    /// Reads unencrypted PKCS#8 PEM, as `openssl genpkey -algorithm ed25519` writes it.
    pub fn from_pem(text: &str) -> Result<Self, KeyError> {
        const END: &str = "-----END PRIVATE KEY-----";
        // OpenSSL also allows text around the block.
        let block = text
            .find("-----BEGIN PRIVATE")
            .and_then(|start| text.get(start..text.find(END)? + END.len()));
        match block.map(ed25519_dalek::SigningKey::from_pkcs8_pem) {
            Some(Ok(key)) => Ok(Self(key)),
            _ if text.contains("ENCRYPTED") => Err(KeyError::Encrypted),
            _ if text.contains("PUBLIC KEY") => Err(KeyError::Public),
            _ => Err(KeyError::Malformed),
        }
    }

    /// The key as PKCS#8 PEM, in memory that is wiped when it is dropped.
    pub fn to_pem(&self) -> Result<impl AsRef<[u8]> + use<>, KeyError> {
        // OpenSSL 3.0 cannot read the later form, which holds the public half too.
        let pair = KeypairBytes { secret_key: self.0.to_bytes(), public_key: None };
        pair.to_pkcs8_pem(LineEnding::LF).map_err(|_| KeyError::Malformed)
    }

    /// The text of `registry.pub`.
    pub fn public_text(&self) -> String {
        format!("{}\n", hex::encode(self.0.verifying_key()))
    }

    /// The text of the sidecar for a file with these bytes. It is the same each time.
    pub fn sidecar_text(&self, bytes: &[u8]) -> String {
        format!("{}\n", hex::encode(self.0.sign(bytes).to_bytes()))
    }
}

#[cfg(not(target_family = "wasm"))]
fn random_seed() -> Option<[u8; 32]> {
    let mut seed = [0; 32];
    getrandom::fill(&mut seed).ok().map(|()| seed)
}

/// WebAssembly has no randomness of its own.
#[cfg(target_family = "wasm")]
fn random_seed() -> Option<[u8; 32]> {
    None
}

impl fmt::Debug for SigningKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SigningKey").finish_non_exhaustive()
    }
}

/// The signature of one manifest, for the caller to write.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sidecar {
    /// Where it belongs.
    pub path: PathBuf,
    /// What it holds.
    pub text: String,
    /// Whether that is there already.
    pub is_current: bool,
}

/// Why nothing was signed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SignError {
    /// This path is no manifest, and has none of a registry below it.
    #[error("there is no Crosspack manifest to sign")]
    NothingAt(PathBuf),
    /// The key is not the private half of this `registry.pub`.
    #[error("the key does not belong to the registry")]
    WrongKey(PathBuf),
    /// The manifests have these errors, apart from their signatures.
    #[error("the manifests have errors")]
    Faults(Box<Report>),
}

/// Signs the manifests of registries at or below `paths`, all or none. A manifest outside any
/// registry is signed only if it is named itself.
pub fn sign(
    files: &dyn Files,
    paths: &[PathBuf],
    key: &SigningKey,
) -> Result<Vec<Sidecar>, SignError> {
    sign_under(files, paths, key, &|report| {
        report.settle(&Levels::default(), None);
        report.retain(Diagnostic::is_error);
        !report.has_errors()
    })
}

/// Like [`sign`], where `passes` settles the report on the manifests, and says whether to go on.
pub fn sign_under(
    files: &dyn Files,
    paths: &[PathBuf],
    key: &SigningKey,
    passes: &dyn Fn(&mut Report) -> bool,
) -> Result<Vec<Sidecar>, SignError> {
    let formats: [&dyn Format; 1] = [&Crosspack::default()];
    let (search, survey) = (Search::new(&formats, Reading::Named), Survey::new(files));
    // Each manifest to sign, with the root of its registry.
    let (mut found, mut chosen) = (Found::default(), BTreeMap::new());
    for path in paths {
        let mut here = search.find_in(&survey, path, &Everything);
        let is_folder = files.has_folder(path);
        here.retain(|target| target.registry.is_some() || !is_folder);
        let own = here.targets().iter().filter(|target| target.kind == TargetKind::Package);
        let own: Vec<_> =
            own.map(|target| (target.path.clone(), target.registry.clone())).collect();
        if own.is_empty() {
            return Err(SignError::NothingAt(path.clone()));
        }
        chosen.extend(own);
        found.merge(here);
    }
    check_key(files, chosen.values().flatten().collect(), key)?;

    let mut report = Report::default();
    report.adopt(search.check(files, &found), |found| !CURED_BY_SIGNING.contains(&found.rule));
    let manifests = Vec::from_iter(chosen.keys());
    let signed = parallel::map(&manifests, |path| (path, sidecar(files, path, key)));
    let sidecars = signed.into_iter().filter_map(|(path, sidecar)| {
        sidecar.map_err(|why| report.unreadable(Location::file(path), &why)).ok()
    });
    let sidecars = sidecars.collect();
    if passes(&mut report) { Ok(sidecars) } else { Err(SignError::Faults(Box::new(report))) }
}

fn check_key(
    files: &dyn Files,
    roots: BTreeSet<&PathBuf>,
    key: &SigningKey,
) -> Result<(), SignError> {
    // A key that cannot be read is one of the errors that the check finds.
    let is_foreign = |root: &&PathBuf| {
        read_key(files, root, &mut Report::default())
            .is_some_and(|public| public != key.0.verifying_key())
    };
    roots
        .into_iter()
        .find(is_foreign)
        .map_or(Ok(()), |root| Err(SignError::WrongKey(root.join(KEY_FILE))))
}

fn sidecar(
    files: &dyn Files,
    manifest: &Path,
    key: &SigningKey,
) -> Result<Sidecar, manifest_core::files::ReadError> {
    let (path, text) =
        (layout::sidecar_of(manifest), key.sidecar_text(&files.read(manifest, TEXT_LIMIT)?));
    let is_current = files.read(&path, TEXT_LIMIT).is_ok_and(|old| old == text.as_bytes());
    Ok(Sidecar { path, text, is_current })
}
