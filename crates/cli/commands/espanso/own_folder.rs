//! Finds the folder that Espanso runs from on this machine.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use manifest_core::words::quote;
use manifest_espanso::Machine;

use crate::context::Context;

/// The folder. If there is none, the user is told to pass its path to the command `instead`.
pub(super) fn find(context: &Context, instead: &str) -> Result<PathBuf> {
    let machine = machine(&context.working_directory);
    if let Some(chosen) = machine.chosen.as_ref().filter(|it| !context.absolute(it).is_dir()) {
        bail!(
            "`ESPANSO_CONFIG_DIR` is {}, which is no folder, so Espanso does not start\nhint: correct that variable, or remove it",
            quote(chosen.to_string_lossy())
        );
    }
    let places = machine.espanso_folders();
    let Some(folder) = places.iter().map(|it| context.absolute(it)).find(|it| it.is_dir()) else {
        let tried: String = places.iter().map(|it| format!("\n  {}", it.display())).collect();
        bail!(
            "found no Espanso folder. These were tried:{tried}\nhint: `espanso path` shows it as \"Config\"; pass that to `{instead}`"
        );
    };
    Ok(folder)
}

pub(super) fn require_files(folder: &Path) -> Result<()> {
    ensure!(
        ["config", "match", "default.yml"].iter().any(|name| folder.join(name).exists()),
        "your Espanso folder {} has no `config` and no `match`\nhint: start Espanso once, and it writes them",
        quote(folder.to_string_lossy())
    );
    Ok(())
}

fn machine(working_directory: &Path) -> Machine {
    let path = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let mut machine = Machine::default();
    machine.system = env::consts::OS;
    machine.home = env::home_dir();
    machine.chosen = path("ESPANSO_CONFIG_DIR");
    machine.program_folder = program_folder(working_directory);
    machine.settings = path(if cfg!(windows) { "APPDATA" } else { "XDG_CONFIG_HOME" });
    machine
}

/// Where Espanso's program lies: here, or on the `PATH`. A link there counts as its target.
fn program_folder(working_directory: &Path) -> Option<PathBuf> {
    let on_path = env::var_os("PATH").unwrap_or_default();
    let folders = [working_directory.to_owned()].into_iter().chain(env::split_paths(&on_path));
    let mut programs =
        folders.flat_map(|it| ["espansod.exe", "espanso.exe", "espanso"].map(|name| it.join(name)));
    let program = programs.find(|program| program.is_file())?;
    Some(program.canonicalize().unwrap_or(program).parent()?.to_owned())
}
