//! A scratch folder to run the binary in.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_manifest");

pub(crate) struct Sandbox {
    root: TempDir,
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Sandbox {
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        let sandbox = Self { root: tempfile::tempdir().unwrap() };
        std::fs::create_dir(sandbox.path("")).unwrap();
        files.iter().for_each(|(path, text)| sandbox.write(path, text));
        sandbox
    }

    /// A path in the working directory. The home folder and the cache are beside that.
    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.root.path().join("work").join(path)
    }

    pub(crate) fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        std::fs::write(self.path(path), content).unwrap();
    }

    pub(crate) fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.path(path)).unwrap()
    }

    /// The binary with `arguments`, split at spaces, and none of the user's settings or proxies.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(self.path("")).env_clear();
        command.envs(
            ["PATH", "SYSTEMROOT"]
                .into_iter()
                .filter_map(|key| Some((key, std::env::var_os(key)?))),
        );
        command.env("HOME", self.path("../home")).env("MANIFEST_CACHE_DIR", self.path("../cache"));
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs the binary from a shell, once `script` has set limits. Death by a signal gives a status over 128.
    #[cfg(unix)]
    pub(crate) fn run_after(&self, script: &str, arguments: &str) -> Run {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -c 0; {script}; \"$0\" {arguments}; exit $?"), BINARY]);
        shell.current_dir(self.path("")).env_remove("ESPANSO_CONFIG_DIR");
        Run::of(shell.env("HOME", self.path("../home")).env("TMPDIR", self.path("..")))
    }
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON in {self:#?}"))
    }

    /// The status and both streams, for a snapshot.
    pub(crate) fn shown(&self) -> String {
        format!("exit {}\n{}{}", self.status, self.stdout, self.stderr)
    }
}

/// Every file below `folder` with its content, in order of path.
pub(crate) fn contents(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let mut found = Vec::new();
    for path in std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()) {
        match path.is_dir() {
            true => found.extend(contents(&path)),
            false => found.push((path.clone(), std::fs::read(path).unwrap())),
        }
    }
    found.sort();
    found
}

/// A foton manifest with no finding.
pub(crate) const CLEAN: &str = r#"name = "sans"
version = "1.0"
description = "A sans serif"
license = "OFL-1.1"

[[sources]]
url = "https://example.com/1.0/Sans.ttf"
hash = "sha256:ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb"
contents.type = "font-file"
"#;

/// The files of an Espanso package in `demo`, with these matches.
pub(crate) fn espanso(matches: &str) -> [(&str, &str); 3] {
    let manifest =
        "name: demo\ntitle: Demo\ndescription: Snippets\nversion: 0.1.0\nauthor: Example Author\n";
    [("demo/_manifest.yml", manifest), ("demo/README.md", "Demo"), ("demo/package.yml", matches)]
}

/// Writing past the limit on a file's size kills the process, or fails if that signal is ignored.
#[cfg(unix)]
pub(crate) const FULL_DISKS: [&str; 2] = ["ulimit -f 64", "trap '' XFSZ; ulimit -f 64"];

/// Runs git for each of `commands`, split at spaces, with none of the user's settings.
pub(crate) fn git(sandbox: &Sandbox, commands: &[&str]) {
    for arguments in commands {
        let mut git = Command::new("git");
        git.current_dir(sandbox.path(""))
            .env_clear()
            .envs(sandbox.command("").get_envs().filter_map(|(key, value)| Some((key, value?))));
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.com"])
            .args(arguments.split(' '));
        let output = git.output().unwrap();
        assert!(output.status.success(), "git {arguments}: {output:?}");
    }
}
