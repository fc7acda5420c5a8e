//! What every command needs: the working directory, the global options, and the two streams.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use clap::ColorChoice;
use manifest_check::{Disk, Report, Status};
use manifest_core::files;
use manifest_core::words::printable;

use crate::global::Global;

pub(crate) struct Context {
    pub(crate) working_directory: PathBuf,
    pub(crate) warnings_as_errors: bool,
    pub(crate) quiet: bool,
    pub(crate) verbose: bool,
    pub(crate) follow_links: bool,
    pub(crate) disk: Disk,
    /// Whether standard output takes colour.
    pub(crate) color: bool,
}

impl Context {
    pub(crate) fn new(global: &Global) -> Result<Self> {
        let color = match global.color {
            ColorChoice::Always => {
                anstyle_query::windows::enable_ansi_colors();
                true
            }
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                let is_set =
                    |name| std::env::var_os(name).is_some_and(|it| !it.is_empty() && it != "0");
                let is_capable = io::stdout().is_terminal() && terminal_has_color();
                (is_capable || is_set("CLICOLOR_FORCE"))
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
        };
        let here = std::env::current_dir().context("cannot find the working directory")?;
        Ok(Self {
            working_directory: files::as_stored(&here),
            warnings_as_errors: global.warnings_as_errors,
            quiet: global.quiet,
            verbose: global.verbose,
            follow_links: global.follow_links,
            disk: if global.follow_links { Disk::following_links() } else { Disk::default() },
            color,
        })
    }

    /// The same, for the user's own files, whose links are followed wherever they lead.
    pub(crate) fn following_links(&self) -> Self {
        let working_directory = self.working_directory.clone();
        Self { disk: Disk::following_links(), working_directory, ..*self }
    }

    /// An argument in the form that the library uses: absolute, and spelled as it is stored.
    pub(crate) fn absolute(&self, argument: &Path) -> PathBuf {
        let path = self.working_directory.join(argument);
        // On Windows `D:demo` is still relative: each drive has a working directory of its own.
        files::as_stored(&std::path::absolute(&path).unwrap_or(path))
    }

    /// Like [`Context::absolute`], for several arguments.
    pub(crate) fn all_absolute(&self, arguments: &[PathBuf]) -> Vec<PathBuf> {
        arguments.iter().map(|argument| self.absolute(argument)).collect()
    }

    /// The exit status that `report` calls for.
    pub(crate) fn status(&self, report: &Report) -> Status {
        Status::of(report, self.warnings_as_errors)
    }

    /// Writes to standard output. A reader that leaves early, as `head` does, is no failure.
    pub(crate) fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            other => other.context("cannot write to standard output"),
        }
    }

    /// Says on standard error what was done, unless the user asked for quiet.
    pub(crate) fn tell(&self, message: impl Display) {
        if !self.quiet {
            to_standard_error("", message);
        }
    }

    /// Says on standard error why something was done, if the user asked for that.
    pub(crate) fn explain(&self, message: impl Display) {
        if self.verbose {
            to_standard_error("", message);
        }
    }

    /// Warns on standard error about the run itself.
    pub(crate) fn warn(&self, message: impl Display) {
        to_standard_error("warning: ", message);
    }
}

/// A Windows console shows colours only once it is asked to, and an old one never does.
fn terminal_has_color() -> bool {
    let is_willing = anstyle_query::windows::enable_ansi_colors().unwrap_or(true);
    std::env::var_os("TERM").map_or(is_willing, |name| name != "dumb")
}

/// Whether a person or a CI runner reads `stream`, and not a program such as `patch`.
pub(crate) fn is_read(stream: &dyn IsTerminal) -> bool {
    stream.is_terminal() || std::env::var_os("GITHUB_ACTIONS").is_some()
}

/// Reports on standard error that something could not be done.
pub(crate) fn fail(message: impl Display) -> Status {
    to_standard_error("error: ", message);
    Status::CouldNotRun
}

fn to_standard_error(prefix: &str, message: impl Display) {
    let lines: Vec<_> = message.to_string().lines().map(printable).collect();
    // A path with a line break in it must not start a command for GitHub's runner.
    let text = lines.join("\n").replace("\n::", "\n\\::");
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{prefix}{text}");
}
