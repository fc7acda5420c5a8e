//! Verified downloads, and the archives inside them.
//!
//! [`Downloads`] gets files by URL and digest, from a folder or, with the `fetch` feature, from
//! the network through a cache. [`archive`] reads them without unpacking, and [`Staging`] writes
//! what an install would give.
//!
//! ```
//! use manifest_download::{Content, Downloads, Outcome, Request, digest_of};
//!
//! let folder = tempfile::tempdir()?;
//! let page = b"<!DOCTYPE html>Sign in to continue";
//! std::fs::write(folder.path().join("tool.zip"), page)?;
//!
//! let downloads = Downloads::builder().source_dir(folder.path()).build();
//! let request = Request::new("https://example.com/tool.zip".parse()?, digest_of(page), 1 << 20);
//! let [Outcome::Verified(file)] = &downloads.get_all(&[request])[..] else { unreachable!() };
//! assert_eq!(file.content(), Content::Html);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod archive;
#[cfg(feature = "fetch")]
mod cache;
mod content;
mod downloads;
mod failure;
mod file;
#[cfg(feature = "fetch")]
pub mod http;
mod request;
mod source_dir;
mod staging;
#[cfg(feature = "testing")]
pub mod testing;

#[cfg(feature = "fetch")]
pub use cache::Progress;
pub use content::Content;
pub use downloads::{Builder, Downloads, NOT_VERIFIED, UNCHANGED};
pub use failure::Failure;
pub use file::{Download, digest_of};
pub use request::{Outcome, Request};
pub use staging::{Staged, Staging};
