//! What the generators and the end-to-end tests share.

pub mod cases;

use std::path::Path;

use manifest_core::Format;

/// The root of the checkout.
pub fn root() -> &'static Path {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    here.parent().unwrap_or(here)
}

/// Every format, with its default options.
pub fn formats() -> Vec<Box<dyn Format>> {
    vec![
        Box::new(manifest_crosspack::Crosspack::default()),
        Box::new(manifest_espanso::Espanso::default()),
        Box::new(manifest_foton::Foton::default()),
        Box::new(manifest_kintsu::Kintsu::default()),
        Box::new(manifest_typy::Typy::default()),
    ]
}
