//! The commands that serve more than one format.

mod backups;
mod bump;
mod check;
mod completions;
mod espanso;
mod explain;
mod fix;
mod init;
mod interactive;
mod levels;
mod man;
mod schema;
mod server;
mod show;
mod stage;

pub(crate) use bump::Bump;
pub(crate) use check::Check;
pub(crate) use completions::Completions;
pub(crate) use espanso::{Doctor, EspansoCommand};
pub(crate) use explain::Explain;
pub(crate) use init::Init;
pub(crate) use man::Man;
pub(crate) use schema::Schema;
pub(crate) use server::Server;
pub(crate) use show::Show;
pub(crate) use stage::Stage;
