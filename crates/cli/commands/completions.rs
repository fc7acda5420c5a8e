//! `manifest completions`.

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::args::Arguments;
use crate::context::{Context, Status};

#[derive(Args)]
#[command(
    after_help = "Example:\n  manifest completions fish > ~/.config/fish/completions/manifest.fish"
)]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "manifest", &mut script);
        context.print(|out| out.write_all(&script))?;
        Ok(Status::Passed)
    }
}
