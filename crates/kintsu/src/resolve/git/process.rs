//! Runs `git` so that it never asks a question, and never runs for ever.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use manifest_core::files::parent_of;
use manifest_core::git_variables;
use manifest_core::words::{list, quote};

use super::complaint::{OFFLINE, explain};
use super::request::{GitFailure, Problem};
use crate::git_syntax::{SCHEMES, is_hash};

const TIME_LIMIT: Duration = Duration::from_secs(600);

const NO_PROMPTS: [(&str, &str); 5] = [
    ("GIT_TERMINAL_PROMPT", "0"),
    ("GIT_ASKPASS", ""),
    ("GCM_INTERACTIVE", "never"),
    ("SSH_ASKPASS", "false"),
    ("SSH_ASKPASS_REQUIRE", "force"),
];

/// A bare repository in the cache. It may not exist yet.
pub(super) struct Repository {
    pub(super) path: PathBuf,
}

impl Repository {
    pub(super) fn exists(&self) -> bool {
        self.path.join("HEAD").exists()
    }

    /// A command that belongs to no repository.
    pub(super) fn outside(&self) -> Command {
        let mut command = Command::new("git");
        command.current_dir(parent_of(&self.path)).envs(NO_PROMPTS);
        command.env("GIT_ALLOW_PROTOCOL", SCHEMES.join(":")).env("LC_ALL", "C");
        for name in git_variables::OF_ONE_REPOSITORY {
            command.env_remove(name);
        }
        command.args(["-c", "gc.auto=0", "-c", "maintenance.auto=false"]);
        command
    }

    pub(super) fn inside(&self) -> Command {
        let mut command = self.outside();
        command.arg("--git-dir").arg(&self.path);
        command
    }

    /// What a command in the repository prints; nothing if there is none yet.
    fn ask(&self, arguments: &[&str], input: &str) -> Result<String, Problem> {
        if !self.exists() {
            return Ok(String::new());
        }
        let output = run(self.inside().args(arguments), input.as_bytes())?;
        Ok(String::from_utf8_lossy(&output).into_owned())
    }

    /// The full hashes of the commits that `objects` are, or are tags of.
    fn commits<'o>(
        &self,
        objects: impl Iterator<Item = &'o str>,
    ) -> Result<BTreeSet<String>, Problem> {
        let names: String = objects.map(|hash| format!("{hash}^{{commit}}\n")).collect();
        let found = self.ask(&["cat-file", "--batch-check=%(objectname)"], &names)?;
        Ok(found.lines().filter(|line| is_hash(line)).map(str::to_owned).collect())
    }

    /// The commit of the ref with exactly this full name.
    pub(super) fn commit_of(&self, name: &str) -> Result<Option<String>, Problem> {
        let listed = self.ask(&["for-each-ref", "--format=%(objectname) %(refname)", name], "")?;
        let exact = listed.lines().filter_map(|line| line.strip_suffix(name)?.strip_suffix(' '));
        Ok(self.commits(exact)?.pop_first())
    }

    /// The commit whose hash, or whose tag's hash, starts with `start`.
    pub(super) fn commit_by_hash(&self, start: &str) -> Result<Option<String>, Problem> {
        let option = format!("--disambiguate={}", start.to_ascii_lowercase());
        let mut commits = self.commits(self.ask(&["rev-parse", &option], "")?.lines())?;
        if commits.len() > 1 {
            let reason =
                format!("{} is ambiguous: it starts {}", quote(start), list(&commits, "and"));
            return Err(Problem::new(reason, "write the whole hash"));
        }
        Ok(commits.pop_first())
    }

    /// Throws the copy away, whatever stands in its place.
    pub(super) fn remove(&self) -> io::Result<()> {
        if self.path.is_dir() {
            fs::remove_dir_all(&self.path)
        } else {
            fs::remove_file(&self.path)
        }
    }
}

/// Gives the command's standard output.
pub(super) fn run(command: &mut Command, input: &[u8]) -> Result<Vec<u8>, Problem> {
    match capture(command, input) {
        Ok((Some(status), output, _)) if status.success() => Ok(output),
        Ok((Some(_), _, errors)) => Err(explain(&String::from_utf8_lossy(&errors))),
        Ok((None, ..)) => {
            Err(Problem::new(format!("git did not finish in {TIME_LIMIT:?}"), OFFLINE)
                .caused_by(GitFailure::Machine))
        }
        Err(why) => Err(Problem::new(
            format!("git cannot be run: {why}"),
            "install git, and put it on the `PATH`",
        )
        .caused_by(GitFailure::Machine)),
    }
}

/// The streams are files, since a full pipe would block git while it is waited for.
fn capture(
    command: &mut Command,
    input: &[u8],
) -> io::Result<(Option<ExitStatus>, Vec<u8>, Vec<u8>)> {
    let (mut stdin, stdout, stderr) =
        (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
    stdin.write_all(input)?;
    stdin.rewind()?;
    let status = wait(
        command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn()?,
    )?;
    let content = |mut file: fs::File| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map(|_| bytes)
    };
    Ok((status, content(stdout)?, content(stderr)?))
}

fn wait(mut child: Child) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    while start.elapsed() < TIME_LIMIT {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep((start.elapsed() / 8).min(Duration::from_millis(100)));
    }
    child.kill()?;
    child.wait().map(|_| None)
}
