//! What the generators and the end-to-end tests share.

pub mod cases;
pub mod editor;

use std::path::Path;

/// The root of the checkout.
pub fn root() -> &'static Path {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    here.parent().unwrap_or(here)
}
