//! `manifest espanso doctor`.

use std::env;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::{Args, Subcommand};
use manifest_check::{Disk, Status};
use manifest_core::words::quote;
use manifest_espanso::Machine;

use super::backups::Backups;
use super::check::{Check, Common};
use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  manifest espanso doctor                        Say what is wrong, and change nothing
  manifest espanso doctor --interactive          Show each fix, and ask before making it
  manifest espanso doctor --fix --unsafe-fixes   Mend it, typing slips too; the old files are kept in `backups`
  manifest espanso doctor --undo                 Take back the last run's fixes";

#[derive(Subcommand)]
pub(crate) enum EspansoCommand {
    /// Find your Espanso folder, and check it with its links followed
    #[command(after_help = EXAMPLES)]
    Doctor(Doctor),
}

#[derive(Args)]
pub(crate) struct Doctor {
    #[command(flatten)]
    common: Common,
    /// Take back the last run's fixes, except in a file that was edited since
    #[arg(long, conflicts_with_all = ["fix", "diff", "interactive", "unsafe_fixes", "format", "report"])]
    undo: bool,
}

impl EspansoCommand {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let Self::Doctor(Doctor { common, undo }) = self;
        let places = machine().espanso_folders();
        let Some(folder) = places.iter().map(|it| context.absolute(it)).find(|it| it.is_dir())
        else {
            let tried: String = places.iter().map(|it| format!("\n  {}", it.display())).collect();
            bail!(
                "found no Espanso folder. These were tried:{tried}\nhint: `espanso path` shows it as \"Config\"; pass that to `manifest check --follow-links`"
            );
        };
        if undo {
            return Backups::new(folder).undo(context);
        }
        let shown = quote(folder.to_string_lossy());
        ensure!(
            ["config", "match", "default.yml"].iter().any(|name| folder.join(name).exists()),
            "your Espanso folder {shown} has no `config` and no `match`\nhint: start Espanso once, and it writes them"
        );
        context.tell(format_args!("Checking your Espanso folder {shown}"));
        let context = Context {
            disk: Disk::following_links(),
            working_directory: context.working_directory.clone(),
            ..*context
        };
        Check::by_the_doctor(folder, common).run(&context)
    }
}

fn machine() -> Machine {
    let path = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let mut machine = Machine::default();
    machine.system = env::consts::OS;
    machine.home = env::home_dir();
    machine.chosen = path("ESPANSO_CONFIG_DIR");
    machine.settings = path(if cfg!(windows) { "APPDATA" } else { "XDG_CONFIG_HOME" });
    machine
}
