//! `manifest espanso doctor`.

use std::env;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::Subcommand;
use manifest_check::{Disk, Status};
use manifest_core::words::quote;
use manifest_espanso::Machine;

use super::check::{Check, Common};
use crate::context::Context;

/// The folder, in the user's, for the old content of fixed files. Espanso does not look there.
const COPIES: &str = "backups";

const EXAMPLES: &str = "\
Examples:
  manifest espanso doctor                        Say what is wrong, and change nothing
  manifest espanso doctor --fix --unsafe-fixes   Mend it, typing slips too; the old files are kept in `backups`";

#[derive(Subcommand)]
pub(crate) enum EspansoCommand {
    /// Find your Espanso folder, and check it with its links followed
    #[command(after_help = EXAMPLES)]
    Doctor(Common),
}

impl EspansoCommand {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let Self::Doctor(common) = self;
        let places = machine().espanso_folders();
        let Some(folder) = places.iter().map(|it| context.absolute(it)).find(|it| it.is_dir())
        else {
            let tried: String = places.iter().map(|it| format!("\n  {}", it.display())).collect();
            bail!(
                "found no Espanso folder. These were tried:{tried}\nhint: `espanso path` shows it as \"Config\"; pass that to `manifest check --follow-links`"
            );
        };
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
        let copies = folder.join(COPIES);
        Check::of_folder(folder, "espanso", copies, common).run(&context)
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
