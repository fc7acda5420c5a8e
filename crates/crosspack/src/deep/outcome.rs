//! The limits on a download, and the rules about getting it.

use manifest_core::declare_rules;

pub(crate) const DOWNLOAD_LIMIT: u64 = 4 << 30;

pub(crate) const INFLATED_LIMIT: u64 = 16 << 30;

declare_rules! {
    DOWNLOAD_FAILED = Rule::error("crosspack/download-failed", "An artifact cannot be downloaded.")
        .why("The install fails on that target. A fault of this machine, its network, a proxy or a \
              mirror is `manifest/unreadable` instead.")
        .conditional();
    UNVERIFIED = Rule::warning("crosspack/unverified", "An artifact was not verified.")
        .why("It is not in the source folder, or is compressed in a way that this checker cannot \
              read, so the install may still fail.")
        .conditional();
    DIGEST_MISMATCH = Rule::error("crosspack/digest-mismatch", "A download does not have its digest.")
        .why("The client refuses to install it.")
        .conditional();
    WRONG_SIZE = Rule::warning("crosspack/wrong-size", "`size` is not the download's size.")
        .why("The client does not compare it, but other tools may.")
        .conditional();
}
