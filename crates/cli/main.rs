//! The `manifest` command: arguments, the terminal, and writing files. The rest is `manifest-check`.

mod args;
mod clock;
mod commands;
mod context;
#[cfg(windows)]
mod double_click;
mod formats;
mod global;
mod session;
#[cfg(windows)]
mod windows;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use manifest_check::Status;
use manifest_core::panics;

use crate::args::{Arguments, Command};
use crate::context::Context;

// Checking is mostly small allocations on several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Room for parsers that recurse up to their limits on nesting. Untouched pages cost nothing.
const STACK_SIZE: usize = 16 << 20;

/// Idle threads look for work among each other, which takes seconds with thousands of them.
const MOST_THREADS: usize = 256;

#[cfg(not(windows))]
fn main() -> ExitCode {
    run_to_the_end(Arguments::parse())
}

#[cfg(windows)]
fn main() -> ExitCode {
    if !double_click::has_started_this() {
        return run_to_the_end(Arguments::parse_from(windows::arguments(&Arguments::command())));
    }
    let status = run_to_the_end(Arguments::parse_from(double_click::ARGUMENTS));
    double_click::wait_for_a_key();
    status
}

fn run_to_the_end(arguments: Arguments) -> ExitCode {
    // A panic during a check becomes a finding, and any other is reported below.
    panics::record();
    let status = match std::panic::catch_unwind(|| start(arguments)) {
        Ok(Ok(status)) => status,
        Ok(Err(error)) => context::fail(format_args!("{error:#}")),
        Err(panic) => context::fail(format_args!(
            "`manifest` stopped on a bug of its own: {}\nhint: please report it",
            panics::describe(&*panic)
        )),
    };
    ExitCode::from(status as u8)
}

fn start(arguments: Arguments) -> Result<Status> {
    let context = Context::new(&arguments.global)?;
    let threads = arguments.global.jobs.min(MOST_THREADS);
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build()?;
    pool.install(|| run(arguments.command, &context))
}

fn run(command: Command, context: &Context) -> Result<Status> {
    match command {
        Command::Check(check) => check.run(context),
        Command::Doctor(doctor) => doctor.run(context),
        Command::Explain(explain) => explain.run(context),
        Command::Show(show) => show.run(context),
        Command::Init(init) => init.run(context),
        Command::Bump(bump) => bump.run(context),
        Command::Stage(stage) => stage.run(context),
        Command::Server(server) => server.run(context),
        Command::Schema(schema) => schema.run(context),
        Command::Completions(completions) => completions.run(Arguments::command(), context),
        Command::Man(man) => man.run(Arguments::command(), context),
        Command::Espanso(command) => command.run(context),
        Command::Typy(command) => command.run(context),
        Command::Kintsu(command) => command.run(context),
        Command::Crosspack(command) => command.run(context),
        Command::Foton(command) => command.run(context),
    }
}
