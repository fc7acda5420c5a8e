//! The commands for a user's own Espanso files.

mod doctor;
mod list;
mod own_folder;
mod subject;
mod typing;

use anyhow::Result;
use clap::Subcommand;
use manifest_check::Status;

pub(crate) use self::doctor::Doctor;
use crate::context::Context;

#[derive(Subcommand)]
pub(crate) enum EspansoCommand {
    /// Find your Espanso folder, and check it with its links followed
    Doctor(Doctor),
    /// Show what typing some keys will do, or why a trigger does nothing; it runs no command
    Try(typing::Try),
    /// Find snippets by trigger, label or text, and mark those that cannot work
    List(list::ListMatches),
}

impl EspansoCommand {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        match self {
            Self::Doctor(doctor) => doctor.run(context),
            Self::Try(typing) => typing.run(context),
            Self::List(list) => list.run(context),
        }
    }
}
