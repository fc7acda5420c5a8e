//! The download options, which `check`, `stage`, `bump` and `init` share.

use std::collections::HashMap;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use manifest_check::GivenUrl;
use manifest_core::Invalid;
use manifest_core::values::link::last_segment;
use manifest_core::words::quote;
use manifest_download::http::{Client, Mirror, Proxies, Settings};
use manifest_download::{Downloads, Progress};
use url::Url;

use crate::context::Context;

#[derive(Args, Default)]
#[group(skip)]
#[command(next_help_heading = "Downloads")]
pub(crate) struct DownloadFlags {
    /// Download the sources, and verify that an install would work
    #[arg(long)]
    fetch: bool,
    /// Take downloads from this folder, each under the last segment of its URL
    #[arg(long, value_name = "DIR")]
    source_dir: Option<PathBuf>,
    /// Download from TO where a URL starts with FROM; repeatable
    #[arg(long, value_name = "FROM=TO", value_parser = mirror)]
    mirror: Vec<Mirror>,
    /// Let a package's URLs reach loopback, private and link-local addresses
    #[arg(long)]
    allow_private_hosts: bool,
    /// Look at no download, whatever the other options say
    #[arg(long)]
    no_source_checks: bool,
}

impl DownloadFlags {
    /// Where downloads come from, or `None` if the user gave no way to get them.
    pub(crate) fn open(&self, context: &Context) -> Result<Option<Downloads>> {
        let is_wanted = !self.no_source_checks && (self.fetch || self.source_dir.is_some());
        is_wanted.then(|| self.build(self.fetch, context)).transpose()
    }

    /// For a command that needs the download: it fetches, unless only a folder is given.
    pub(crate) fn require(&self, context: &Context) -> Result<Downloads> {
        ensure!(!self.no_source_checks, "this needs the download, so drop `--no-source-checks`");
        self.build(self.fetch || self.source_dir.is_none(), context)
    }

    fn build(&self, may_fetch: bool, context: &Context) -> Result<Downloads> {
        let mut builder = Downloads::builder();
        if let Some(folder) = &self.source_dir {
            let shown = quote(folder.to_string_lossy());
            ensure!(folder.is_dir(), "the source folder {shown} is not a folder");
            builder = builder.source_dir(context.absolute(folder));
        }
        if may_fetch {
            let mut settings = http_settings(self.allow_private_hosts);
            settings.mirrors.clone_from(&self.mirror);
            let bars = (!context.quiet && io::stderr().is_terminal()).then(Bars::default);
            let show = move |url: &Url, step| bars.iter().for_each(|bars| bars.show(url, step));
            builder = builder.network(Client::new(settings), cache_folder()?, show);
            builder = builder.confirm_cached(self.fetch);
        }
        Ok(builder.build())
    }
}

/// The settings for any request, with the proxies that the environment names.
pub(crate) fn http_settings(allow_private_hosts: bool) -> Settings {
    let mut settings = Settings::default();
    settings.proxies = Proxies::from_variables(|name| std::env::var(name).ok());
    settings.allow_private_hosts = allow_private_hosts;
    settings
}

/// `MANIFEST_CACHE_DIR`, or else our folder in the user's cache.
pub(crate) fn cache_folder() -> Result<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|v| !v.is_empty()).map(PathBuf::from);
    let in_home = |path| std::env::home_dir().map(|home| home.join(path));
    let of_user = || match std::env::consts::OS {
        "windows" => variable("LOCALAPPDATA"),
        "macos" => in_home("Library/Caches"),
        _ => variable("XDG_CACHE_HOME").or_else(|| in_home(".cache")),
    };
    variable("MANIFEST_CACHE_DIR")
        .or_else(|| Some(of_user()?.join("manifest")))
        .context("cannot find a cache folder\nhint: set `MANIFEST_CACHE_DIR`")
}

/// Parses `[TARGET=]URL`.
pub(crate) fn given_url(text: &str) -> Result<GivenUrl, String> {
    text.parse().map_err(with_hint)
}

fn mirror(text: &str) -> Result<Mirror, String> {
    text.parse().map_err(with_hint)
}

fn with_hint(fault: Invalid) -> String {
    format!("{fault}; {}", fault.hint)
}

/// One progress bar for each download that is under way.
#[derive(Default)]
struct Bars {
    screen: MultiProgress,
    by_url: Mutex<HashMap<Url, ProgressBar>>,
}

impl Bars {
    fn show(&self, url: &Url, step: Progress) {
        let mut bars = self.by_url.lock().unwrap_or_else(PoisonError::into_inner);
        if let Progress::Received { bytes, total } = step {
            bars.entry(url.clone()).or_insert_with(|| self.add(url, total)).set_position(bytes);
        } else if let Some(bar) = bars.remove(url) {
            bar.finish_and_clear();
        }
    }

    fn add(&self, url: &Url, total: Option<u64>) -> ProgressBar {
        let template = match total {
            Some(_) => "{msg:32!} {wide_bar} {bytes}/{total_bytes}",
            None => "{msg:32!} {bytes}",
        };
        let style = ProgressStyle::with_template(template);
        let bar = ProgressBar::new(total.unwrap_or_default())
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(last_segment(url).to_owned());
        self.screen.add(bar)
    }
}
