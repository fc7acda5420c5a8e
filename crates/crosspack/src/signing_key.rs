//! A registry's private key.

use std::fmt;

use ed25519_dalek::pkcs8::spki::der::pem::LineEnding;
use ed25519_dalek::pkcs8::{DecodePrivateKey, EncodePrivateKey, KeypairBytes};
use ed25519_dalek::{Signer, VerifyingKey};
use manifest_core::Digest;
use manifest_download::digest_of;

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

    /// What users pin when they add the registry: the digest of its `registry.pub`.
    pub fn fingerprint(&self) -> Digest {
        digest_of(self.public_text())
    }

    pub(crate) fn public(&self) -> VerifyingKey {
        self.0.verifying_key()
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
