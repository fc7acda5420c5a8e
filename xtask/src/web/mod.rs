//! `cargo xtask web`: builds the page, and serves, tests or times it.

mod expected;
mod faults;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use clap::Args;

use crate::cross::CrossTarget;
use crate::licenses::{bundled_scripts, third_party};
use crate::metadata::Metadata;
use crate::npm::NpmProject;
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
    let page = NpmProject::installed("crates/web/page")?;
    build(&page, &metadata.target_directory, &site)?;
    std::fs::write(site.join("licenses-rust.txt"), crates)?;
    std::fs::write(
        site.join("licenses.txt"),
        bundled_scripts(&page.folder, "generated/bundle.json")?,
    )?;
    println!("Wrote {}", site.display());
    if then.serve {
        tools::run(page.node().arg("scripts/serve.js").arg(&site))?;
    } else if then.bench {
        tools::run(with_browser(&page, &site)?.arg("test/bench.js"))?;
    } else if then.test {
        page.run("lint")?;
        page.run("types")?;
        let cases = tempfile::tempdir()?;
        let [reports, faults] = expected::write(cases.path())?;
        let mut node = with_browser(&page, &site)?;
        node.env("CASES", reports).env("FAULTS", faults).args(["--test", "--test-reporter=spec"]);
        tools::run(node.args(TESTS.map(|name| format!("test/{name}.test.js"))))?;
    }
    Ok(())
}

fn build(page: &NpmProject, target: &Path, site: &Path) -> Result<()> {
    let mut rustc = CrossTarget::Wasm.cargo("rustc")?;
    rustc.args(["--locked", "--package", PACKAGE, "--profile", "wasm"]);
    rustc.args(["--crate-type", "cdylib", "--"]);
    tools::run(rustc.arg(format!("-Clink-arg=-zstack-size={STACK_BYTES}")))?;

    let module = target.join(CrossTarget::Wasm.triple()).join("wasm/manifest_web.wasm");
    let mut bind = cargo::command("run");
    bind.args(["--locked", "--package", "manifest-web-bind", "--features", "generator", "--"]);
    tools::run(bind.args([module, page.folder.join("generated")]))?;
    tools::run(page.node().arg("scripts/build.js").arg(site))
}

/// Node.js, for a script that opens `site` in Chromium.
fn with_browser(page: &NpmProject, site: &Path) -> Result<Command> {
    if std::env::var_os("CHROMIUM").is_none()
        && !tools::succeeds(Command::new("chromium").arg("--version"))
    {
        tools::install_debian(&["chromium"]).context("set CHROMIUM to the browser's program")?;
    }
    let mut node = page.node();
    node.env("SITE", site);
    Ok(node)
}
