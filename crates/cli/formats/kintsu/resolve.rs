//! `manifest kintsu resolve`.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use clap::{Args, ValueEnum};
use manifest_check::output::json;
use manifest_check::{Options, Status};
use manifest_core::files::{name_of, parent_of, write};
use manifest_core::values::link;
use manifest_core::words::quote;
use manifest_kintsu::LOCKFILE;
use manifest_kintsu::resolve::{LockfileUse, Outcome, Resolved, Resolver, UserSettings};
use serde::Serialize;
use url::Url;

use super::tree;
use crate::context::{self, Context};
use crate::formats::downloads;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  manifest kintsu resolve shop --lock      Print the tree, and write schema.lock.toml
  manifest kintsu resolve shop --locked    In CI: fail if the lockfile would change
  manifest kintsu resolve shop --registry corp=https://schemas.example.com";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Resolve {
    /// The folder with `schema.toml`
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Write the choices to `schema.lock.toml`
    #[arg(long)]
    lock: bool,
    /// Fail where the lockfile's choices would have to change
    #[arg(long, conflicts_with = "update")]
    locked: bool,
    /// Choose anew, whatever the lockfile holds
    #[arg(long)]
    update: bool,
    /// Resolve as a registry would on publishing; the version must be new
    #[arg(long)]
    publish: bool,
    /// The address of a named registry; the default one is `kintsu-public`; repeatable
    #[arg(long, value_name = "NAME=URL", value_parser = registry)]
    registry: Vec<(String, Url)>,
    /// Let a package's URLs reach loopback, private and link-local addresses
    #[arg(long)]
    allow_private_hosts: bool,
    /// The form of the result on standard output
    #[arg(long, value_enum, default_value = "human")]
    format: Form,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    /// The findings, and a tree of the packages
    Human,
    /// The report of `check`, with `resolved`
    Json,
}

#[derive(Serialize)]
struct JsonResult<'j, Report> {
    #[serde(flatten)]
    report: Report,
    resolved: &'j [Resolved],
}

impl Resolve {
    pub(super) fn run(self, context: &Context) -> Result<Status> {
        let path = context.absolute(&self.folder);
        let folder = if name_of(&path) == "schema.toml" { parent_of(&path) } else { &path };
        ensure!(folder.is_dir(), "{} is not a folder", quote(self.folder.to_string_lossy()));
        let session = Session::new(&[&self.folder], context);
        let resolver = self.resolver(context)?;
        let outcome = session.checker(Options::default())?.resolve(resolver, folder);
        self.print(&outcome, &session)?;
        let status = context.status(&outcome.report);
        match &outcome.resolution {
            _ if status != Status::Passed => return Ok(status),
            None => {
                return Ok(context::fail(
                    "an error that your settings allow stopped the resolution",
                ));
            }
            Some(resolution) if self.lock && resolution.has_unread_lockfile => {
                return Ok(context::fail(format_args!(
                    "`{LOCKFILE}` was not understood, so it was kept; add `--update` to replace it"
                )));
            }
            Some(resolution) if self.lock && !self.locked => {
                save(&folder.join(LOCKFILE), &resolution.lockfile, &session)?
            }
            Some(_) => {}
        }
        Ok(status)
    }

    fn resolver(&self, context: &Context) -> Result<Resolver> {
        let mut resolver = Resolver::new(downloads::cache_folder()?);
        resolver.publish = self.publish;
        resolver.http = downloads::http_settings(self.allow_private_hosts);
        resolver.user = user_settings(context)?;
        resolver.user.registries.clone_from(&self.registry);
        resolver.lockfile = match (self.locked, self.update) {
            (true, _) => LockfileUse::Require,
            (_, true) => LockfileUse::Ignore,
            _ => LockfileUse::Prefer,
        };
        Ok(resolver)
    }

    fn print(&self, outcome: &Outcome, session: &Session<'_>) -> Result<()> {
        let (output, context) = (session.output(&outcome.report), session.context);
        if self.format == Form::Json {
            let resolved = outcome.resolution.as_ref().map_or(&[][..], |it| &it.packages);
            return context
                .print(|out| json::write(&JsonResult { report: output.to_json(), resolved }, out));
        }
        session.print_findings(&outcome.report)?;
        outcome.resolution.iter().try_for_each(|it| context.print(|out| tree::write(it, out)))
    }
}

fn save(path: &Path, text: &str, session: &Session<'_>) -> Result<()> {
    let (shown, context) = (session.shown(path), session.context);
    if std::fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        context.tell(format_args!("{shown} is up to date"));
        return Ok(());
    }
    write::replace(path, text.as_bytes()).with_context(|| format!("cannot write {shown}"))?;
    context.tell(format_args!("Wrote {shown}"));
    Ok(())
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn user_settings(context: &Context) -> Result<UserSettings> {
    let named = variable("KINTSU_CONFIG").map(PathBuf::from);
    if let Some(path) = &named {
        ensure!(
            path.is_file(),
            "`KINTSU_CONFIG` is {}, which is not a file",
            quote(path.to_string_lossy())
        );
    }
    let usual = || match (variable("KINTSU_HOME"), cfg!(windows)) {
        (Some(home), _) => Some(Path::new(&home).join("kintsu.toml")),
        (None, true) => Some(Path::new(&variable("APPDATA")?).join("kintsu/config.toml")),
        (None, false) => Some(std::env::home_dir()?.join(".config/kintsu.toml")),
    };
    let mut settings = UserSettings::default();
    settings.file = named.or_else(usual).map(|path| context.absolute(&path));
    settings.default_registry = variable("KINTSU_DEFAULT_REGISTRY");
    settings.token = variable("KINTSU_REGISTRY_TOKEN");
    settings.variable = variable;
    Ok(settings)
}

fn registry(text: &str) -> Result<(String, Url), String> {
    let parts = text.split_once('=').filter(|(name, _)| !name.is_empty() && !name.contains("://"));
    let (name, url) = parts.ok_or("write NAME=URL, such as `corp=https://schemas.example.com`")?;
    let url = link::parse_web(url).map_err(|fault| format!("the URL is not valid: {fault}"))?;
    Ok((name.to_owned(), url))
}
