use std::fmt;

use serde::{Serialize, Serializer};

use super::Invalid;
use crate::words::quote;

/// A SHA-256 digest. It is shown, and serialized, as 64 lower-case hex digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    /// Whether it is all zeros, as in a new package whose author has yet to fill it in.
    pub fn is_placeholder(&self) -> bool {
        self.0 == [0; 32]
    }

    /// Reads exactly 64 hex digits, in either letter case.
    pub fn from_hex(text: &str) -> Result<Self, Invalid> {
        let mut bytes = [0; 32];
        if hex::decode_to_slice(text, &mut bytes).is_ok() {
            return Ok(Self(bytes));
        }
        let reason = match text.chars().find(|c| !c.is_ascii_hexdigit()) {
            Some(other) => format!("{} is not a hex digit", quote(other.to_string())),
            None => format!("it has {} hex digits, not 64", text.len()),
        };
        Err(Invalid::new(reason, "`sha256sum FILE` prints the digest of a download"))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(self.0))
    }
}

impl Serialize for Digest {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
