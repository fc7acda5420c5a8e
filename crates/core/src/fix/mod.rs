//! Automatic fixes, and the proof that they do no harm.

mod edit;
mod moves;
mod patch;
mod plan;
#[doc(hidden)]
pub mod proof;

pub use edit::{Edit, Fix, Offer, Safety};
#[doc(hidden)]
pub use edit::{apply, string_literal};
pub(crate) use moves::Moves;
#[cfg(feature = "testing")]
pub(crate) use plan::plan_up_to;
pub use plan::{Plan, plan};
