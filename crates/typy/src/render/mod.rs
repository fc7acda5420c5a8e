//! Has an installed typy render a package. This runs the package's Python, so nothing that checks
//! leads here.

#[cfg(feature = "render")]
mod findings;
#[cfg(feature = "render")]
mod outcome;
#[cfg(feature = "render")]
mod process;
#[cfg(feature = "render")]
mod renderer;

use manifest_core::declare_rules;

#[cfg(feature = "render")]
pub use self::renderer::{PdfRenderer, Rendered};

declare_rules! {
    FAILED = Rule::error("typy/render-failed", "typy fails to render the template.")
        .why("Only `manifest typy render` finds this, since it runs the package's Python and Typst. \
              The message is theirs.")
        .conditional();
    UNFIT_DATA = Rule::error("typy/unfit-data", "The data for a render does not fit the template's model.")
        .why("typy refuses it, and renders nothing. Its own sample data has no value for some \
              types, such as a date: the template may then be sound, and needs `--data`.")
        .conditional();
}
