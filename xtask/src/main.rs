//! `cargo xtask`: the project's generators and benchmarks.
#![expect(clippy::print_stdout, reason = "this is a command")]

mod api;
mod bench;
mod cargo;
mod cross;
mod dist;
mod docs;
mod fixtures;
mod fuzz;
mod generated;
mod licenses;
mod metadata;
mod npm;
mod tools;
mod web;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

/// The project's generators and benchmarks
#[derive(Parser)]
enum Task {
    /// Regenerate the sample packages and the expected reports
    Fixtures {
        /// Change nothing, and fail if a file is stale
        #[arg(long)]
        check: bool,
    },
    /// Regenerate the rule pages
    Docs {
        /// Change nothing, and fail if a page is stale
        #[arg(long)]
        check: bool,
    },
    /// Compare the libraries with each release; needs `cargo-semver-checks` and Bash
    Api,
    /// Time the release binary beside a baseline
    Bench {
        /// Measure on this tree, not on generated ones
        tree: Option<PathBuf>,
        /// How many times to run each command
        #[arg(long, default_value = "9")]
        runs: NonZeroUsize,
    },
    /// Fuzz the targets of `tests/fuzz`
    Fuzz {
        /// The targets to run [default: all]
        targets: Vec<String>,
        /// How long to run each
        #[arg(long, default_value = "300")]
        seconds: u32,
    },
    /// Build the web page, in `target/web`
    Web(web::Then),
    /// Build the archives, wheels and VS Code extensions of a release, in `target/dist`
    Dist {
        /// Build for this machine alone; x86-64 Linux otherwise builds for Windows too
        #[arg(long)]
        native: bool,
    },
    /// Run Cargo for another system, as in `cross windows test --workspace`
    Cross {
        system: cross::CrossTarget,
        subcommand: String,
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    #[command(hide = true)]
    Baseline { kind: bench::Baseline, tree: PathBuf },
    #[command(hide = true)]
    RunOnce { command: Vec<OsString> },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Fixtures { check } => fixtures::generate(check),
        Task::Docs { check } => docs::generate(check),
        Task::Api => api::compare(),
        Task::Bench { tree, runs } => bench::run(tree.as_deref(), runs.get()),
        Task::Fuzz { targets, seconds } => fuzz::run(&targets, seconds),
        Task::Web(then) => web::run(&then),
        Task::Dist { native } => dist::run(native),
        Task::Cross { system, subcommand, arguments } => {
            cross::run(system, &subcommand, &arguments)
        }
        Task::Baseline { kind, tree } => kind.run(&tree),
        Task::RunOnce { command } => bench::run_once(&command),
    }
}
