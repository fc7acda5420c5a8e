//! `cargo xtask bench`: the release binary beside a baseline, in one run.

mod baseline;
mod change;
mod growth;
mod measure;
mod own_folder;
mod process;
mod trees;
mod typing;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::Result;
pub(crate) use baseline::Baseline;
use growth::Growth;
pub(crate) use measure::run_once;
use measure::{Cost, Meter};
use typing::{KEYSTROKES, SETTLED_AFTER, Typing};

const SINCE_HEADER: &str = "\n| Change | Checking all | `--since` | Ratio | With the page | Ratio |\n| --- | --- | --- | --- | --- | --- |";

const BESIDE_HEADER: &str =
    "\n| Harder work | Time | Plain work | Time | Ratio |\n| --- | --- | --- | --- | --- |";

struct Bench {
    manifest: PathBuf,
    xtask: PathBuf,
    meter: Meter,
}

pub(crate) fn run(tree: Option<&Path>, runs: usize) -> Result<()> {
    let [manifest, xtask] = crate::cargo::build("release", ["manifest", "xtask"])?;
    let bench = Bench { manifest, meter: Meter::new(xtask.clone(), runs), xtask };
    println!(
        "Median wall time of {runs} runs on {} threads, and peak memory.\n",
        std::thread::available_parallelism()?
    );
    println!("| Work | `manifest check` | Baseline | Ratio |\n| --- | --- | --- | --- |");
    if let Some(tree) = tree {
        bench.compare(&tree.display().to_string(), tree)?;
        bench.name_every_file(tree)?;
        bench.type_into(largest_yaml(tree)?.as_slice())?;
        if !matches!(Baseline::for_tree(tree)?, Some(Baseline::Yaml)) {
            return Ok(());
        }
        println!("{BESIDE_HEADER}");
        bench.own_folder(tree)?;
        own_folder::run(&bench.manifest, &bench.meter, &std::path::absolute(tree)?)?;
        println!("{SINCE_HEADER}");
        return bench.since("One new package", tree, trees::one_more_espanso_package);
    }
    let scratch = tempfile::tempdir()?;
    let tree = |name: &str, generate: trees::Generator, size: usize| -> Result<PathBuf> {
        let root = scratch.path().join(format!("{name}-{size}").replace(' ', "-"));
        generate(&root, size)?;
        Ok(root)
    };
    let hub = tree("hub", trees::espanso_hub, 200)?;
    bench.compare("Espanso hub of 200 packages", &hub)?;
    let registry = tree("registry", trees::crosspack_registry, 10_000)?;
    bench.compare("10,000 signed Crosspack manifests", &registry)?;

    bench.name_every_file(&hub)?;

    println!("{SINCE_HEADER}");
    bench.since("A new package in that hub", &hub, trees::one_more_espanso_package)?;
    bench.since(
        "A new version among those manifests",
        &registry,
        trees::one_more_crosspack_version,
    )?;

    // With their variables, 480 matches take a little over 1,000 lines.
    let small = tree("typing", trees::espanso_matches, 480)?;
    let typed = [largest_yaml(&small)?, largest_yaml(&hub)?];
    bench.type_into(&Vec::from_iter(typed.into_iter().flatten()))?;

    println!("{BESIDE_HEADER}");
    bench.own_folder(&hub)?;
    let [clean, slips] = [0, 20].map(|slips| tree("slips", trees::espanso_slips, slips));
    bench.beside(("2 MB of YAML with 20 slips", &slips?), ("the clean file", &clean?))?;
    own_folder::run(&bench.manifest, &bench.meter, &hub)?;

    println!("\n| One small package | `manifest check` |\n| --- | --- |");
    for format in manifest_check::formats(&manifest_check::Options::default()) {
        let root = scratch.path().join(format.name()).join("demo");
        format
            .scaffold("demo")
            .iter()
            .try_for_each(|file| trees::write(&root.join(&file.path), &file.text))?;
        println!("| {} | {} |", format.name(), bench.check(&root)?);
    }

    bench.reports(&tree("findings", trees::espanso_misspelt, 50_000)?)?;
    bench.growth()
}

fn largest_yaml(tree: &Path) -> Result<Option<PathBuf>> {
    let files = trees::files_of(tree)?.into_iter();
    let files = files.filter(|path| path.extension().is_some_and(|ending| ending == "yml"));
    Ok(files.max_by_key(|path| path.metadata().map_or(0, |it| it.len())))
}

impl Bench {
    /// Compares a keystroke in each of `files` with a run of `check` on it.
    fn type_into(&self, files: &[PathBuf]) -> Result<()> {
        println!(
            "\n| Median and 95th percentile | A keystroke | `manifest check` | \
             Memory after {SETTLED_AFTER} and {KEYSTROKES} |\n| --- | --- | --- | --- |"
        );
        for file in files {
            let lines = std::fs::read_to_string(file)?.lines().count();
            println!("| {lines} lines | {} |", Typing::measure(&self.manifest, file)?);
        }
        Ok(())
    }

    fn check(&self, tree: &Path) -> Result<Cost> {
        let [cost] = self.check_each([&[tree.into()]])?;
        Ok(cost)
    }

    /// Runs `manifest check` with each list of arguments, in turns.
    fn check_each<const N: usize>(&self, arguments: [&[OsString]; N]) -> Result<[Cost; N]> {
        let commands = arguments.map(|own| {
            let start = [self.manifest.as_os_str(), "check".as_ref()].into_iter();
            Vec::from_iter(start.chain(own.iter().map(OsString::as_os_str)))
        });
        self.meter.measure(commands.each_ref().map(Vec::as_slice))
    }

    /// Compares the cost of the two largest reports of the findings in `tree`.
    fn reports(&self, tree: &Path) -> Result<()> {
        let [json, sarif] = ["--format=json", "--format=sarif"].map(|it| [tree.into(), it.into()]);
        let [json, sarif] = self.check_each([&json, &sarif])?;
        println!("\n| Report | JSON | SARIF | Memory |\n| --- | --- | --- | --- |");
        println!(
            "| 50,000 findings | {json} | {sarif} | ×{:.2} |",
            sarif.megabytes / json.megabytes
        );
        Ok(())
    }

    /// Compares each kind of work with ten times as much of it.
    fn growth(&self) -> Result<()> {
        println!(
            "\n| Growth | Size | At that size | At ten times | Time | Memory |\n| --- | --- | --- | --- | --- | --- |"
        );
        for growth @ Growth { name, size, .. } in &growth::ALL {
            let scratch = tempfile::tempdir()?;
            let small = growth.prepare(&scratch.path().join("small"), *size)?;
            let large = growth.prepare(&scratch.path().join("large"), size * 10)?;
            let [small, large] = self.check_each([&small, &large])?;
            let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
            println!("| {name} | {size} | {small} | {large} | ×{time:.1} | ×{memory:.1} |");
        }
        Ok(())
    }

    /// Compares the check of one tree with that of another.
    fn beside(&self, harder: (&str, &Path), plain: (&str, &Path)) -> Result<()> {
        let [first, second] = self.check_each([&[harder.1.into()], &[plain.1.into()]])?;
        println!(
            "| {} | {first} | {} | {second} | {:.2} |",
            harder.0,
            plain.0,
            first.seconds / second.seconds
        );
        Ok(())
    }

    /// Compares a user's folder that has every package of `hub` installed with those packages alone.
    fn own_folder(&self, hub: &Path) -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let [installed, own] = ["installed", "espanso"].map(|name| scratch.path().join(name));
        for packages in [&installed, &own.join("match/packages")] {
            trees::espanso_installed(&std::path::absolute(hub)?, packages)?;
        }
        trees::espanso_own_files(&own, 50)?;
        self.beside(
            ("A user's folder with those packages installed", &own),
            ("the packages alone", &installed),
        )
    }

    /// Compares a hook that names each file of `tree` with a walk of it.
    fn name_every_file(&self, tree: &Path) -> Result<()> {
        let files = trees::files_of(tree)?;
        let walk = [self.manifest.as_os_str(), "check".as_ref(), "--skip-unknown".as_ref()];
        let hook: Vec<_> =
            walk.into_iter().chain(files.iter().map(|path| path.as_os_str())).collect();
        let [walk, hook] = self.meter.measure([&[&walk[..], &[tree.as_ref()]].concat(), &hook])?;
        let [walk, hook] = [walk, hook].map(|cost| cost.processor_seconds * 1e3);
        println!(
            "\n| Processor time | A walk | Naming each file | Ratio |\n| --- | --- | --- | --- |"
        );
        println!("| {} files | {walk:.0} ms | {hook:.0} ms | {:.2} |", files.len(), hook / walk);
        Ok(())
    }

    /// Compares judging one `change` to a copy of `tree` with checking all of it.
    fn since(&self, name: &str, tree: &Path, change: fn(&Path) -> Result<()>) -> Result<()> {
        let root = tempfile::tempdir()?;
        change::repository(tree, root.path(), change)?;
        let [all, since, page] = change::commands(&self.manifest, root.path());
        let [all, since, page] = self.meter.measure([&all, &since, &page])?;
        let [since_ratio, page_ratio] = [&since, &page].map(|it| it.seconds / all.seconds);
        println!("| {name} | {all} | {since} | {since_ratio:.2} | {page} | {page_ratio:.2} |");
        Ok(())
    }

    fn compare(&self, name: &str, tree: &Path) -> Result<()> {
        let Some(baseline) = Baseline::for_tree(tree)? else {
            println!("| {name} | {} | none | |", self.check(tree)?);
            return Ok(());
        };
        let ours: &[&OsStr] = &[self.manifest.as_ref(), "check".as_ref(), tree.as_ref()];
        let theirs: &[&OsStr] =
            &[self.xtask.as_ref(), "baseline".as_ref(), baseline.name().as_ref(), tree.as_ref()];
        let [ours, theirs] = self.meter.measure([ours, theirs])?;
        println!(
            "| {name} | {ours} | {theirs}: {} | {:.2} |",
            baseline.description(),
            ours.seconds / theirs.seconds
        );
        Ok(())
    }
}
