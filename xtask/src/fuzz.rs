//! `cargo xtask fuzz`: libFuzzer on each target of `tests/fuzz`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use manifest_fuzz::{TARGET_VARIABLE, TARGETS, Target};

use crate::{cargo, tools};

/// They make the compiler tell libFuzzer which branches an input takes. Telling it of each comparison
/// too would cost far more than it finds, since the seeds already hold every key.
const COVERAGE_FLAGS: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table";

const FUZZER_FLAGS: [&str; 7] = [
    "-max_len=4096",
    // In seconds. An input this small that takes longer is a find.
    "-timeout=5",
    // Otherwise most of the time goes to the few inputs that are slow to check.
    "-entropic_scale_per_exec_time=1",
    // Otherwise an input is kept for merely going round a loop more often, and most are slow.
    "-use_counters=0",
    "-verbosity=0",
    "-print_funcs=0",
    "-print_final_stats=1",
];

/// Runs the named targets, or all, for `seconds` each. It stops at the first find.
pub(crate) fn run(names: &[String], seconds: u32) -> Result<()> {
    let named = |name: &String| {
        let known = Vec::from_iter(TARGETS.iter().map(|target| target.name)).join(", ");
        Target::named(name).with_context(|| format!("`{name}` is none of the targets: {known}"))
    };
    let targets = match names {
        [] => TARGETS.iter().collect(),
        _ => names.iter().map(named).collect::<Result<Vec<_>>>()?,
    };
    let home = xtask::root().join("target/fuzzing");
    let (fuzzer, cases) = (build(&home)?, xtask::cases::in_memory()?);
    for target in targets {
        // What earlier runs have learnt stays here too.
        let inputs = home.join("inputs").join(target.name);
        fs::create_dir_all(&inputs)?;
        for (number, seed) in
            BTreeSet::from_iter(cases.iter().flat_map(target.seeds)).iter().enumerate()
        {
            fs::write(inputs.join(format!("seed-{number}")), seed)?;
        }
        println!("Fuzzing {} for {seconds} s", target.name);
        let mut command = Command::new(&fuzzer);
        command.env(TARGET_VARIABLE, target.name).current_dir(&home).arg(inputs);
        command.args(FUZZER_FLAGS).arg(format!("-max_total_time={seconds}"));
        command.arg(format!("-artifact_prefix={}-", target.name));
        tools::run(&mut command)
            .with_context(|| format!("the input that failed is in {}", home.display()))?;
    }
    Ok(())
}

fn build(home: &Path) -> Result<PathBuf> {
    if !tools::succeeds(Command::new("c++").arg("--version")) {
        tools::install_debian(&["g++"])?;
    }
    // With a target named, the flags do not reach build scripts, which have no fuzzer to tell.
    let host = tools::read(cargo::in_checkout("rustc").args(["--print", "host-tuple"]))?;
    let mut build = cargo::command("build");
    build.env("RUSTFLAGS", COVERAGE_FLAGS).arg("--target-dir").arg(home).args(["--target", &host]);
    tools::run(build.args(["--profile=fuzz", "--package=manifest-fuzz", "--features=libfuzzer"]))?;
    Ok(home.join(host).join("fuzz/manifest-fuzz"))
}
