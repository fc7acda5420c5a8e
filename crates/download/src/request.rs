use manifest_core::values::Digest;
use url::Url;

use crate::{Download, Failure};

/// One file that a manifest names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// Where it is.
    pub url: Url,
    /// The digest that it should have.
    pub digest: Digest,
    /// The most bytes that it may have.
    pub limit: u64,
}

impl Request {
    /// Asks for `url`, which should have `digest` and at most `limit` bytes.
    pub fn new(url: Url, digest: Digest, limit: u64) -> Self {
        Self { url, digest, limit }
    }
}

/// What became of a [`Request`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The file has the digest.
    Verified(Download),
    /// The source folder does not have it, and the network may not be used. This is no fault.
    Absent(Failure),
    /// The file has another digest.
    Mismatch {
        /// The digest that it really has.
        actual: Digest,
        /// What it really is, which may explain the difference.
        content: crate::Content,
    },
    /// The file could not be got.
    Failed(Failure),
}
