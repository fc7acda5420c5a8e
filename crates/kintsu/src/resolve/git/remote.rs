//! Decides whether git may be pointed at an address from a manifest, and points it there.

use std::ffi::OsString;
use std::net::{IpAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::process::Command;

use manifest_core::files::{Disk, normalize};
use manifest_core::words::quote;
use manifest_download::http::{Settings, is_offline, is_public};
use url::Url;

use super::complaint::OFFLINE;
use super::process::{Repository, run};
use super::request::{GitFailure, GitRequest, Problem};
use crate::git_syntax::{Address, SCHEMES};
use crate::graph::edges::as_written;

const ALLOW: &str = "if you trust this package, pass `--allow-private-hosts`";

pub(super) struct Remote {
    /// What git is given, always after `--`.
    pub(super) address: OsString,
    /// Its folder, if it is on this machine.
    pub(super) local: Option<PathBuf>,
}

/// A remote that may be contacted, and the settings that keep git to it.
pub(super) struct Connection<'c> {
    remote: &'c Remote,
    repository: &'c Repository,
    settings: Vec<String>,
    has_proxy: bool,
}

impl Remote {
    pub(super) fn new(request: &GitRequest<'_>, http: &Settings) -> Result<Self, Problem> {
        let text = request.address;
        let path = match Address::parse(text) {
            Ok(Address::Local) => Some(PathBuf::from(text)),
            Ok(Address::Remote { scheme: "file", .. }) => {
                // To git, these two are a part of the path.
                let text = text.replace('#', "%23").replace('?', "%3F");
                Url::parse(&text).ok().and_then(|url| url.to_file_path().ok())
            }
            Ok(Address::Remote { scheme, .. }) if SCHEMES.contains(&scheme) => {
                return Ok(Self { address: text.into(), local: None });
            }
            _ => None,
        };
        let Some(path) = path else {
            return Err(Problem::new(
                "its scheme is not allowed",
                "use `https`, `http`, `ssh`, `git` or a local path",
            ));
        };
        let path = match request.base {
            Some(base) => base.join(path),
            None if http.allow_private_hosts && path.is_absolute() => path,
            None => {
                return Err(Problem::new(
                    "a package from the network may not name a local repository",
                    ALLOW,
                ));
            }
        };
        let path = std::path::absolute(&path).unwrap_or(path);
        let path = as_written(&Disk::default(), &path).unwrap_or_else(|| normalize(&path));
        Ok(Self { address: path.clone().into(), local: Some(path) })
    }

    pub(super) fn connect<'c>(
        &'c self,
        repository: &'c Repository,
        http: &Settings,
    ) -> Result<Connection<'c>, Problem> {
        let stall = format!("http.lowSpeedTime={}", http.stall.as_secs().max(1));
        let mut settings = vec!["http.lowSpeedLimit=1".to_owned(), stall];
        if self.local.is_none() && !http.allow_private_hosts {
            let written = self.address.to_string_lossy();
            let used =
                run(repository.outside().args(["ls-remote", "--get-url", "--", &written]), b"")?;
            let (used, host) = (String::from_utf8_lossy(&used), Host::of(&written)?);
            // The user's own `insteadOf` may send it to another host.
            if Host::of(used.trim()).is_ok_and(|other| other.name == host.name) {
                settings.extend(host.guard(http)?);
            }
        }
        let url = Url::parse(&self.address.to_string_lossy()).ok();
        let has_proxy = url.is_some_and(|url| {
            url.scheme().starts_with("http") && http.proxies.for_url(&url).is_some()
        });
        Ok(Connection { remote: self, repository, settings, has_proxy })
    }
}

struct Host {
    name: String,
    /// The whole address, if it is on the web.
    web: Option<Url>,
}

impl Host {
    /// Refuses every spelling in which git, curl or ssh might see another host than we do.
    fn of(address: &str) -> Result<Self, Problem> {
        let unclear = || Problem::new("it is not clear which host that names", ALLOW);
        let Ok(Address::Remote { scheme, authority, path }) = Address::parse(address) else {
            return Err(unclear());
        };
        let web = matches!(scheme, "http" | "https").then(|| Url::parse(address).ok()).flatten();
        let (user, host) = authority.split_once('@').unwrap_or(("", authority));
        let is_plain = |text: &str, extra: &str| {
            text.chars()
                .all(|c| c.is_ascii_alphanumeric() || "-._~:".contains(c) || extra.contains(c))
        };
        let escapes = if web.is_some() { "%" } else { "" };
        let hides_host = web.is_none() && path.contains(['[', '%']);
        if !is_plain(user, escapes) || !is_plain(host, "[]") || hides_host {
            return Err(unclear());
        }
        let name = match host.strip_prefix('[') {
            Some(rest) => rest.split(']').next(),
            None => host.split(':').next(),
        };
        Ok(Self { name: name.unwrap_or_default().to_owned(), web })
    }

    /// Fails if the name is not found because no name server can be asked.
    fn check_network(&self) -> Result<(), Problem> {
        match (self.name.as_str(), 0).to_socket_addrs() {
            Err(why) if is_offline(&why) => {
                let reason = "this machine has no network that leads to it";
                Err(Problem::new(reason, OFFLINE).caused_by(GitFailure::Machine))
            }
            _ => Ok(()),
        }
    }

    /// Gives the settings that hold git to the public addresses which were found.
    fn guard(&self, http: &Settings) -> Result<Vec<String>, Problem> {
        let found = (self.name.as_str(), 0).to_socket_addrs().into_iter().flatten();
        let addresses: Vec<_> = found.map(|socket| socket.ip()).collect();
        if let Some(private) = addresses.iter().find(|address| !is_public(**address)) {
            return Err(Problem::new(
                format!(
                    "it leads to {private}, which is a loopback, private or link-local address"
                ),
                ALLOW,
            ));
        }
        let mut settings = vec!["http.followRedirects=false".to_owned()];
        let has_proxy = self.web.as_ref().is_some_and(|url| http.proxies.for_url(url).is_some());
        if addresses.is_empty() && !has_proxy {
            self.check_network()?;
            let hint =
                "check the address; an alias from your SSH settings needs `--allow-private-hosts`";
            return Err(Problem::new(
                format!("the host {} was not found", quote(&self.name)),
                hint,
            ));
        }
        if let Some(url) =
            self.web.as_ref().filter(|url| url.domain().is_some() && !addresses.is_empty())
        {
            let shown = addresses.iter().map(|address| match address {
                IpAddr::V4(address) => address.to_string(),
                IpAddr::V6(address) => format!("[{address}]"),
            });
            let (port, list) =
                (url.port_or_known_default().unwrap_or_default(), Vec::from_iter(shown).join(","));
            settings.push(format!("http.curloptResolve={}:{port}:{list}", self.name));
        }
        Ok(settings)
    }
}

impl Connection<'_> {
    /// Brings every branch and tag up to date.
    pub(super) fn refresh(&self) -> Result<(), Problem> {
        if self.repository.exists() {
            return self.fetch(&["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"]);
        }
        let mut command = self.configure(self.repository.outside());
        command.args(["clone", "--quiet", "--bare", "--no-local", "--template=", "--"]);
        self.run(command.arg(&self.remote.address).arg(&self.repository.path))
    }

    pub(super) fn fetch(&self, refspecs: &[&str]) -> Result<(), Problem> {
        let mut command = self.configure(self.repository.inside());
        command.args(["fetch", "--quiet", "--prune", "--no-tags", "--no-recurse-submodules"]);
        // Without this, git passes over what a shallow source has gained, and reports success.
        command.args(["--update-shallow", "--"]);
        self.run(command.arg(&self.remote.address).args(refspecs))
    }

    /// Git's words do not tell a wrong address from a fault on this side.
    fn run(&self, command: &mut Command) -> Result<(), Problem> {
        let Err(problem) = run(command, b"") else { return Ok(()) };
        if self.has_proxy && problem.reason.contains("Failed to connect") {
            return Err(Problem::new(problem.reason, OFFLINE).caused_by(GitFailure::Machine));
        }
        if problem.reason.contains("Could not resolve host")
            && let Ok(host) = Host::of(&self.remote.address.to_string_lossy())
        {
            host.check_network()?;
        }
        Err(problem)
    }

    fn configure(&self, mut command: Command) -> Command {
        command.args(self.settings.iter().flat_map(|setting| ["-c", setting]));
        command
    }
}
