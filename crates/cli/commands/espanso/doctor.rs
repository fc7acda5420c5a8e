//! `manifest espanso doctor`.

use anyhow::Result;
use clap::Args;
use manifest_check::Status;
use manifest_core::words::quote;

use super::own_folder;
use crate::commands::backups::Backups;
use crate::commands::check::{Check, Common};
use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  manifest espanso doctor                        Say what is wrong, and change nothing
  manifest espanso doctor --interactive          Show each fix, and ask before making it
  manifest espanso doctor --fix --unsafe-fixes   Mend all that it can, and keep the old files
  manifest espanso doctor --undo                 Take back the last run's fixes";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Doctor {
    #[command(flatten)]
    common: Common,
    /// Take back the last run's fixes, except in a file that was edited since
    #[arg(long, conflicts_with_all = ["fix", "diff", "interactive", "unsafe_fixes", "format", "report"])]
    undo: bool,
}

impl Doctor {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let folder = own_folder::find(context, "manifest check --follow-links")?;
        if self.undo {
            return Backups::new(folder).undo(context);
        }
        own_folder::require_files(&folder)?;
        context
            .tell(format_args!("Checking your Espanso folder {}", quote(folder.to_string_lossy())));
        Check::by_the_doctor(folder, self.common).run(&context.following_links())
    }
}
