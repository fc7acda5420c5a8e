//! `manifest completions`.

use anyhow::Result;
use clap::{Args, Command};
use clap_complete::Shell;
use manifest_check::Status;

use crate::context::Context;

#[derive(Args)]
#[command(
    after_help = "Example:\n  manifest completions fish > ~/.config/fish/completions/manifest.fish"
)]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self, mut command: Command, context: &Context) -> Result<Status> {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "manifest", &mut script);
        context.print(|out| out.write_all(&script))?;
        Ok(Status::Passed)
    }
}
