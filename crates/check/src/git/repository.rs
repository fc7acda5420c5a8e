//! Running `git` in a repository that may be a stranger's.

use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use manifest_core::files::as_stored;
use manifest_core::git_variables;

pub(super) struct Repository<'r> {
    pub(super) root: &'r Path,
    /// Settings that override the repository's own.
    overrides: Vec<String>,
}

impl<'r> Repository<'r> {
    pub(super) fn at(root: &'r Path) -> Self {
        // A repository's own settings may name a program to ask about changed files.
        Self { root, overrides: vec!["core.fsmonitor=false".to_owned()] }
    }

    /// Switches off every filter, which git would run whenever it reads a file of the working tree.
    pub(super) fn without_filters(root: &'r Path) -> io::Result<Self> {
        let mut repository = Self::at(root);
        let keys = repository.ask(&["config", "--list", "--name-only", "-z"])?;
        for key in records(&keys).filter(|key| key.starts_with(b"filter.")) {
            // `-c` would cut the name at its first `=`.
            let key = str::from_utf8(key).ok().filter(|key| !key.contains('='));
            let key = key.ok_or_else(|| {
                io::Error::other("it has a filter whose name cannot be passed on")
            })?;
            repository.overrides.push(format!("{key}="));
        }
        Ok(repository)
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        command.current_dir(self.root).arg("--work-tree=.");
        command.args(self.overrides.iter().flat_map(|setting| ["-c", setting])).args(arguments);
        for variable in git_variables::OF_ONE_REPOSITORY {
            command.env_remove(variable);
        }
        // A partial clone would fetch what it lacks, by whatever program its settings name.
        command.env("GIT_ALLOW_PROTOCOL", "none").env("GIT_NO_LAZY_FETCH", "1");
        command.env("GIT_OPTIONAL_LOCKS", "0");
        // If `.git` is damaged, a repository further up must not answer in its place.
        command.envs(self.root.parent().map(|above| ("GIT_CEILING_DIRECTORIES", above)));
        command
    }

    /// Runs a command, whether or not it succeeds.
    pub(super) fn run(&self, arguments: &[&str]) -> io::Result<Output> {
        self.command(arguments).stdin(Stdio::null()).output()
    }

    /// What a command prints, or its complaint.
    pub(super) fn ask(&self, arguments: &[&str]) -> io::Result<Vec<u8>> {
        let output = self.run(arguments)?;
        if output.status.success() { Ok(output.stdout) } else { Err(complaint(&output)) }
    }

    /// Starts a command, with pipes for its input and its answers.
    pub(super) fn start(&self, arguments: &[&str]) -> io::Result<Child> {
        let mut command = self.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()
    }

    /// Feeds `input` to a command while `read` takes its answers.
    pub(super) fn converse<T>(
        &self,
        arguments: &[&str],
        input: &[u8],
        read: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut child = self.start(arguments)?;
        let (mut questions, answers) =
            child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let result = std::thread::scope(|scope| {
            // If git ends early, the missing answers show that.
            std::thread::Builder::new().spawn_scoped(scope, move || questions.write_all(input))?;
            read(&mut BufReader::new(answers))
        });
        child.wait()?;
        result
    }
}

pub(super) fn complaint(output: &Output) -> io::Error {
    let text = String::from_utf8_lossy(&output.stderr);
    io::Error::other(text.trim().trim_start_matches("fatal: ").to_owned())
}

/// The parts of what a command prints with `-z`.
pub(super) fn records(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split(|byte| *byte == 0).filter(|record| !record.is_empty())
}

/// The place of a file that git calls `name`.
pub(super) fn path_from(root: &Path, name: &[u8]) -> PathBuf {
    let name = name.strip_suffix(b"/").unwrap_or(name);
    let is_ascii = name.is_ascii();
    #[cfg(unix)]
    let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name);
    #[cfg(not(unix))]
    let name = String::from_utf8_lossy(name).replace('/', std::path::MAIN_SEPARATOR_STR);
    // On macOS git says `é` as one character, even if the disk has `e` and a separate accent.
    if is_ascii { root.join(name) } else { as_stored(&root.join(name)) }
}
