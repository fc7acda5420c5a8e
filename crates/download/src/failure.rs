use manifest_core::words::size;

/// Why something could not be got, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct Failure {
    /// What happened, as a clause: "the server answered 404 Not Found".
    pub reason: String,
    /// What to do about it.
    pub hint: String,
}

impl Failure {
    pub(crate) fn new(reason: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { reason: reason.into(), hint: hint.into() }
    }

    pub(crate) fn too_large(limit: u64) -> Self {
        Self::new(
            format!("it is larger than the limit of {}", size(limit)),
            "check that the address names the right file",
        )
    }
}
