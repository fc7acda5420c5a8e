//! What Espanso does when you type: a model of its loader, matchers and renderer.
//!
//! It follows Espanso 2.4, and takes each file as Espanso does, typing slips and all. It runs no
//! command or script, and reads no clipboard. Those show as placeholders, unless the [`Desktop`] has a
//! value for them. Whatever else it cannot tell is a [`Caveat`].
//!
//! ```
//! use manifest_espanso::engine::{Desktop, Engine, MissKind};
//!
//! let engine = Engine::from_text(r#"
//! matches:
//!   - {trigger: ":mail", replace: "home@example.com"}
//!   - {trigger: ":mail2", replace: "work@example.com"}
//! "#);
//! let typed = engine.type_keys("To :mail2", &Desktop::default());
//!
//! assert_eq!(typed.text, "To home@example.com2");
//! assert_eq!((&*typed.misses[0].trigger, typed.misses[0].kind), (":mail2", MissKind::Hidden));
//! ```

mod closeness;
mod listing;
mod loading;
mod misses;
mod samples;
mod screen;
mod session;
mod stage;
mod transcript;

pub use self::listing::{SharedTrigger, Snippet};
pub use self::loading::Engine;
pub use self::samples::Sample;
pub use self::transcript::{ChooserLine, Fired, Miss, MissKind, Transcript};
pub use crate::render::{
    Caveat, Clock, Desktop, FailureKind, Question, QuestionKind, TypingFailure,
};
