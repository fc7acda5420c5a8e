//! The two layouts of a registry.

use serde::Serialize;

/// Which of the two layouts a manifest is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub enum Dialect {
    /// v0.2, the specification's: one whole manifest for each version, under `index/`.
    #[serde(rename = "v0.2")]
    Index,
    /// v0.4: a template under `packages/`, and a release for each version under `releases/`.
    #[serde(rename = "v0.4")]
    Split,
}
