//! What the checker does beside checking. Each of these checks first, under the same settings.

mod bump;
mod dependents;
mod migrate;
mod one_package;
mod publish;
mod scaffold;
mod trial;

pub use bump::Bump;
pub use migrate::{Migrations, Move, Rewrite};
pub use one_package::Staged;
pub use scaffold::Scaffold;
