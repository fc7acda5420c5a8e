//! Kintsu packages, git repositories and a registry to resolve against.

use std::process::Command;

use manifest_download::testing::{Reply, Server};
use serde_json::json;

use crate::support::{Run, Sandbox};

fn manifest(name: &str, version: &str, dependencies: &str) -> String {
    format!(
        "version = 'v1'\n[package]\nname = '{name}'\nversion = '{version}'\n[dependencies]\n{dependencies}\n"
    )
}

/// Packages and git repositories, and a default registry that has only `money` 1.4.0.
pub(crate) struct World {
    pub(crate) sandbox: Sandbox,
    pub(crate) registry: Server,
}

impl World {
    pub(crate) fn new() -> Self {
        let registry = Server::start(|request| {
            let body = match request.target.as_str() {
                "/package/money/1.4.0/download" => {
                    json!({"schema.toml": manifest("money", "1.4.0", ""), "schema/lib.ks": ""})
                }
                "/packages/money/versions?page=1&size=100" => {
                    json!({"items": [{"version": {"qualified_version": "1.4.0"}}]})
                }
                _ => json!({"items": []}),
            };
            Reply::ok(body.to_string())
        });
        Self { sandbox: Sandbox::new(&[]), registry }
    }

    pub(crate) fn package(&self, folder: &str, version: &str, dependencies: &str) {
        let name = folder.rsplit('/').next().unwrap();
        self.sandbox.write(&format!("{folder}/schema.toml"), manifest(name, version, dependencies));
        self.sandbox.write(&format!("{folder}/schema/lib.ks"), format!("namespace {name};"));
    }

    pub(crate) fn git_command(&self, folder: &str, arguments: &str) -> Command {
        let mut command = Command::new("git");
        let usual = self.sandbox.command("");
        command.env_clear().envs(usual.get_envs().filter_map(|(key, value)| Some((key, value?))));
        command.args(["-c", "user.name=Example Author", "-c", "user.email=author@example.com"]);
        command.args(arguments.split(' ')).current_dir(self.sandbox.path(folder));
        command
    }

    pub(crate) fn git(&self, folder: &str, arguments: &str) -> String {
        let run = Run::of(&mut self.git_command(folder, arguments));
        assert_eq!(run.status, 0, "{run:?}");
        run.stdout.trim().to_owned()
    }

    /// Commits a version of a package to its repository, and gives the hash.
    pub(crate) fn commit(&self, name: &str, version: &str, dependencies: &str) -> String {
        self.package(name, version, dependencies);
        self.commit_all(name)
    }

    pub(crate) fn commit_all(&self, name: &str) -> String {
        for arguments in ["init --initial-branch=trunk", "add .", "commit -m release"] {
            self.git(name, arguments);
        }
        self.git(name, "rev-parse HEAD")
    }

    pub(crate) fn command(&self, options: &str) -> Command {
        let registry = self.registry.url("");
        self.sandbox
            .command(&format!("kintsu resolve shop --registry kintsu-public={registry} {options}"))
    }

    pub(crate) fn resolve(&self, options: &str) -> Run {
        Run::of(&mut self.command(options))
    }

    /// Makes `path` a link to `target`, in place of any other.
    #[cfg(unix)]
    pub(crate) fn link(&self, path: &str, target: &str) {
        let path = self.sandbox.path(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::remove_file(&path).ok();
        std::os::unix::fs::symlink(target, path).unwrap();
    }

    pub(crate) fn first_commit(&self, options: &str) -> String {
        let run = self.resolve(&format!("--format json {options}"));
        run.json()["resolved"][0]["source"]["rev"].as_str().map_or(run.stdout, str::to_owned)
    }

    pub(crate) fn first_version(&self, options: &str) -> String {
        let run = self.resolve(&format!("--format json {options}"));
        run.json()["resolved"][0]["version"].as_str().map_or(run.stdout, str::to_owned)
    }
}
