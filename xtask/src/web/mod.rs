//! `cargo xtask web`: builds the page, and serves, tests or times it.

mod expected;
mod faults;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use clap::Args;

use crate::cross::CrossTarget;
use crate::licenses::third_party;
use crate::metadata::Metadata;
use crate::{cargo, tools};

const PACKAGE: &str = "manifest-web";

const TESTS: [&str; 8] =
    ["page", "repairs", "saving", "verdicts", "trying", "safety", "cases", "law"];

/// As much as a native thread has. The default is too small for the nesting that the limits allow.
const STACK_BYTES: usize = 8 << 20;

#[derive(Args)]
#[group(multiple = false)]
pub(crate) struct Then {
    /// Then show it on loopback
    #[arg(long)]
    serve: bool,
    /// Then lint it, and test it in headless Chromium
    #[arg(long)]
    test: bool,
    /// Then measure its size, and how soon it answers a key
    #[arg(long)]
    bench: bool,
}

pub(crate) fn run(then: &Then) -> Result<()> {
    let metadata = Metadata::read()?;
    let site = metadata.target_directory.join("web");
    let crates = third_party(&metadata.linked(PACKAGE, CrossTarget::Wasm.triple())?)?;
    build(&metadata.target_directory, &site)?;
    std::fs::write(site.join("licenses-rust.txt"), crates)?;
    println!("Wrote {}", site.display());
    if then.serve {
        tools::run(in_page("node").arg("scripts/serve.js").arg(&site))?;
    } else if then.bench {
        tools::run(with_browser(&site)?.arg("test/bench.js"))?;
    } else if then.test {
        tools::run(npm().args(["run", "lint"]))?;
        tools::run(npm().args(["run", "types"]))?;
        let cases = tempfile::tempdir()?;
        let [reports, faults] = expected::write(cases.path())?;
        let mut node = with_browser(&site)?;
        node.env("CASES", reports).env("FAULTS", faults).args(["--test", "--test-reporter=spec"]);
        tools::run(node.args(TESTS.map(|name| format!("test/{name}.test.js"))))?;
    }
    Ok(())
}

fn build(target: &Path, site: &Path) -> Result<()> {
    install_packages()?;
    let mut rustc = CrossTarget::Wasm.cargo("rustc")?;
    rustc.args(["--locked", "--package", PACKAGE, "--profile", "wasm"]);
    rustc.args(["--crate-type", "cdylib", "--"]);
    tools::run(rustc.arg(format!("-Clink-arg=-zstack-size={STACK_BYTES}")))?;

    let module = target.join(CrossTarget::Wasm.triple()).join("wasm/manifest_web.wasm");
    let mut bind = cargo::command("run");
    bind.args(["--locked", "--package", "manifest-web-bind", "--features", "generator", "--"]);
    tools::run(bind.args([module, page_folder().join("generated")]))?;
    tools::run(in_page("node").arg("scripts/build.js").arg(site))
}

fn install_packages() -> Result<()> {
    if !tools::succeeds(npm().arg("--version")) {
        tools::install_debian(&["nodejs", "npm"]).context("the page needs Node.js and npm")?;
    }
    let changed = |name| page_folder().join(name).metadata().and_then(|it| it.modified()).ok();
    if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
        tools::run(npm().args(["ci", "--ignore-scripts"]))?;
    }
    Ok(())
}

/// Node.js, for a script that opens `site` in Chromium.
fn with_browser(site: &Path) -> Result<Command> {
    if std::env::var_os("CHROMIUM").is_none()
        && !tools::succeeds(Command::new("chromium").arg("--version"))
    {
        tools::install_debian(&["chromium"]).context("set CHROMIUM to the browser's program")?;
    }
    let mut node = in_page("node");
    node.env("SITE", site);
    Ok(node)
}

fn page_folder() -> PathBuf {
    xtask::root().join("crates/web/page")
}

fn in_page(program: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(page_folder());
    command
}

fn npm() -> Command {
    in_page(if cfg!(windows) { "npm.cmd" } else { "npm" })
}
