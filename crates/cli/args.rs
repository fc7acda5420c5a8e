//! The top of the command line. Each command declares its own options beside its code.

use clap::{Parser, Subcommand};

use crate::commands::{
    Bump, Check, Completions, Doctor, EspansoCommand, Explain, Init, Man, Schema, Server, Show,
    Stage,
};
use crate::formats::{crosspack, foton, kintsu, typy};
use crate::global::Global;

const EXAMPLES: &str = "\
Examples:
  manifest check                     Check every package at or below this folder
  manifest espanso doctor            Check your own Espanso files
  manifest espanso try :date         See what typing a trigger does
  manifest check --fix my-package    Apply the safe fixes
  manifest explain foton/wildcard    Say what a rule means
  manifest init espanso my-snippets  Start a package

Exit status: 0 no errors; 1 errors; 2 bad usage, an unreadable path, or nothing to check.";

/// Finds everything wrong with a typy, Kintsu, Espanso, Crosspack or foton package
#[derive(Parser)]
#[command(name = "manifest", version, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(crate) global: Global,
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Report everything wrong with packages
    Check(Box<Check>),
    /// Check your own Espanso files; short for `espanso doctor`
    Doctor(Doctor),
    /// Describe one rule, or list them all
    Explain(Explain),
    /// Print a package's model, and what follows from it, as JSON
    Show(Show),
    /// Make a new package that passes
    Init(Init),
    /// Make the next release of a package
    Bump(Bump),
    /// Write the files that installing a foton or Crosspack package would give
    Stage(Stage),
    /// Run the language server for editors, on standard input and output
    Server(Server),
    /// Print a JSON Schema for editors
    Schema(Schema),
    /// Print a completion script for a shell
    Completions(Completions),
    /// Print the man page
    #[command(hide = true)]
    Man(Man),
    /// Check, try and list your own Espanso snippets
    #[command(subcommand)]
    Espanso(EspansoCommand),
    /// Pack or render a typy template
    #[command(subcommand)]
    Typy(typy::TypyCommand),
    /// Resolve a Kintsu package's dependencies
    #[command(subcommand)]
    Kintsu(kintsu::KintsuCommand),
    /// Sign a Crosspack registry
    #[command(subcommand)]
    Crosspack(crosspack::CrosspackCommand),
    /// Migrate foton manifests
    #[command(subcommand)]
    Foton(foton::FotonCommand),
}
