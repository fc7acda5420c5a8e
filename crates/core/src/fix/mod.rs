//! Automatic fixes, and the proof that they do no harm.

mod edit;
mod patch;
mod plan;
#[doc(hidden)]
pub mod proof;

pub use edit::{Edit, Fix, Offer, Safety};
#[doc(hidden)]
pub use edit::{apply, string_literal};
#[cfg(feature = "testing")]
pub(crate) use plan::plan_up_to;
pub use plan::{Plan, plan};
