//! Kinds of value that several formats have. Each function judges text alone; the format decides
//! the rule and the severity.

mod digest;
mod invalid;
pub mod license;
pub mod link;
pub mod name;
pub mod version;

pub use digest::Digest;
pub use invalid::Invalid;
