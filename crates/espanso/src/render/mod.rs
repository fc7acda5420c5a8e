//! Espanso's renderer, which makes the text of a match that has fired. It runs nothing.
//!
//! The rules about variables use the same [scope], [references](reference), [parameters](params) and
//! [dates](date). They look at every match at once, and go on past a fault.

pub(crate) mod case;
pub(crate) mod citation;
pub(crate) mod date;
mod desktop;
mod failure;
mod order;
mod outside;
pub(crate) mod params;
mod question;
pub(crate) mod reference;
mod renderer;
pub(crate) mod scope;
mod value;

pub use self::desktop::{Clock, Desktop};
pub use self::failure::{Caveat, FailureKind, TypingFailure};
pub use self::question::{Question, QuestionKind};
pub(crate) use self::renderer::Renderer;
pub(crate) use self::value::placeholder;

/// Says where the cursor goes.
pub(crate) const CURSOR_HINT: &str = "$|$";
