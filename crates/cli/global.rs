//! The options that every command takes.

use clap::{Args, ColorChoice};

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Global {
    /// Fail on warnings too
    #[arg(long, global = true)]
    pub(crate) warnings_as_errors: bool,
    /// When to use colour; `auto` honours NO_COLOR and CLICOLOR_FORCE
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: ColorChoice,
    /// Print errors and warnings only: no notes, progress or summary
    #[arg(long, short, global = true)]
    pub(crate) quiet: bool,
    /// Say which settings were read, and why each path was or was not taken
    #[arg(long, short, global = true)]
    pub(crate) verbose: bool,
    /// Also read symbolic links that lead out of the checked folders; only for files that you trust
    #[arg(long, global = true)]
    pub(crate) follow_links: bool,
    /// How many threads to use; 0 is one for each core
    #[arg(long, short, global = true, value_name = "N", default_value_t = 0)]
    pub(crate) jobs: usize,
}
