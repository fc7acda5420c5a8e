//! Runs `git` so that it never asks a question, and never runs for ever.

use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use manifest_core::files::parent_of;
use manifest_core::words::printable;

use super::request::Problem;

const TIME_LIMIT: Duration = Duration::from_secs(600);

/// The transports that are built into git. Any other would run a program called `git-remote-NAME`.
pub(super) const PROTOCOLS: &str = "https:http:ssh:git:file";

/// Inside a hook, these point at the user's own repository.
const INHERITED: [&str; 7] = [
    "GIT_DIR",
    "GIT_COMMON_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_NAMESPACE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
];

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
        command.env("GIT_ALLOW_PROTOCOL", PROTOCOLS).env("LC_ALL", "C");
        for name in INHERITED {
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

    /// The full hash of the commit that `name` stands for.
    pub(super) fn commit(&self, name: &str) -> Option<String> {
        let name = format!("{name}^{{commit}}");
        let arguments = ["rev-parse", "--verify", "--quiet", "--end-of-options", &name];
        let output = self.exists().then(|| run(self.inside().args(arguments), b""))?.ok()?;
        Some(String::from_utf8_lossy(&output).trim().to_owned())
    }

    /// Like [`Repository::commit`], but a branch that is named like a hash does not count.
    pub(super) fn commit_by_hash(&self, hash: &str) -> Option<String> {
        let hash = hash.to_ascii_lowercase();
        // The full hash of an annotated tag stands for another, and git never takes it for a name.
        self.commit(&hash).filter(|commit| commit.starts_with(&hash) || commit.len() == hash.len())
    }
}

/// Gives the command's standard output.
pub(super) fn run(command: &mut Command, input: &[u8]) -> Result<Vec<u8>, Problem> {
    match capture(command, input) {
        Ok((Some(status), output, _)) if status.success() => Ok(output),
        Ok((Some(_), _, errors)) => Err(explain(&String::from_utf8_lossy(&errors))),
        Ok((None, ..)) => {
            Err(Problem::new(format!("git did not finish in {TIME_LIMIT:?}"), "try again later"))
        }
        Err(why) => Err(Problem::new(
            format!("git cannot be run: {why}"),
            "install git, and put it on the `PATH`",
        )),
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
    let content = |mut file: std::fs::File| {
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

fn explain(errors: &str) -> Problem {
    let mut lines = errors.lines().filter(|line| !line.is_empty());
    let line = lines.clone().find_map(|line| {
        line.strip_prefix("fatal: ").filter(|it| !it.starts_with("Could not read"))
    });
    let line = line.or_else(|| lines.next()).unwrap_or("git failed");
    let hint = if errors.contains("returned error: 30") {
        "write the address that it redirects to, often with `.git` at the end, or pass `--allow-private-hosts`"
    } else if ["prompts disabled", "Authentication", "Permission denied", "Host key"]
        .iter()
        .any(|it| errors.contains(it))
    {
        "check the address; a private repository needs a credential helper or an SSH agent, as nothing is asked"
    } else {
        "check the address, and that `git clone` works with it"
    };
    Problem::new(printable(line), hint)
}
