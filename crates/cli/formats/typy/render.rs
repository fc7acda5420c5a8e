//! `manifest typy render`.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context as _, Result, anyhow, ensure};
use clap::{Args, ValueEnum};
use manifest_check::output::Style;
use manifest_check::{Options, Status};
use manifest_core::files::{View, name_of, parent_of};
use manifest_core::words::{printable, quote};
use manifest_typy::{PdfRenderer, Rendered};

use super::python;
use crate::context::Context;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  manifest typy render price-list                      With typy's sample data, to price-list.pdf
  manifest typy render price-list.typy --data spring.json -o spring.pdf";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Render {
    /// The folder with `manifest.json` and `template.py`, or a `.typy` archive
    path: PathBuf,

    /// The PDF to write [default: the name of PATH, with `.pdf`]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// A JSON file with the fields' values [default: typy's sample data]
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,

    /// A Python that has typy [default: that of the `typy` on the path]
    #[arg(long, value_name = "PROGRAM")]
    python: Option<PathBuf>,

    /// Give up after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    time_limit: u64,

    /// The form of the findings on standard output
    #[arg(long, value_enum, default_value = "human")]
    format: Shown,
}

#[derive(Clone, Copy, ValueEnum)]
enum Shown {
    /// The findings, if there are any
    Human,
    /// The report of `check`
    Json,
}

impl Render {
    pub(super) fn run(self, context: &Context) -> Result<Status> {
        let path = package_at(context.absolute(&self.path));
        ensure!(path.exists(), "{} does not exist", quote(self.path.to_string_lossy()));
        let named = self.output.clone().unwrap_or_else(|| default_output(&path));
        let (output, shown) = (context.absolute(&named), quote(named.to_string_lossy()));
        ensure!(
            !holds_something_else(&output),
            "{shown} is not a PDF, so it is not overwritten\nhint: name another file with `-o`"
        );

        let session = Session::new(&Vec::from_iter(self.data.iter().chain([&self.path])), context);
        let checker = session.checker(Options::default())?;
        let mut renderer = self.renderer(context)?;
        renderer.levels = checker.settings().levels.clone();
        let files = View::of_package(&context.disk, &path);
        let Rendered { pdf, typy_version, report, .. } = if path.is_dir() {
            let packed = checker.packed(&path, &path.with_added_extension("typy"));
            let is_own = packed
                .files
                .iter()
                .any(|it| it.name.contains('/') && it.source.as_ref() == Some(&output));
            ensure!(
                !is_own,
                "{shown} is a file of the package\nhint: write the PDF beside `template.py`, or outside the folder"
            );
            renderer.render_packed(&*files, &path, packed)?
        } else {
            renderer.render_archive(&*files, &path)?
        };

        match self.format {
            Shown::Human => session.print_findings(&report)?,
            Shown::Json => {
                context.print(|out| session.output(&report).write(Style::Json, false, out))?
            }
        }
        let (Status::Passed, Some(pdf), Some(version)) =
            (context.status(&report), pdf, typy_version)
        else {
            context.tell(format_args!("Did not write {shown}"));
            return Ok(context.status(&report).max(Status::Faults));
        };
        super::save(&output, &pdf).with_context(|| format!("cannot write {shown}"))?;
        let data = match self.data.map(|path| quote(path.to_string_lossy())) {
            Some(name) if renderer.uses_sample_data() => {
                format!("its sample data, since {name} holds no value")
            }
            Some(name) => name,
            None => "its sample data".to_owned(),
        };
        context
            .tell(format_args!("Rendered {shown}, with typy {} and {data}", printable(&version)));
        Ok(Status::Passed)
    }

    fn renderer(&self, context: &Context) -> Result<PdfRenderer> {
        let python = self.python.clone().map_or_else(python::of_typy, Ok);
        let python =
            python.map_err(|reason| anyhow!("{reason}\nhint: {}", PdfRenderer::HOW_TO_INSTALL))?;
        context.explain(format_args!("Using the Python {}", quote(python.to_string_lossy())));
        let mut renderer = PdfRenderer::new(python);
        renderer.time_limit = Duration::from_secs(self.time_limit);
        if let Some(data) = &self.data {
            let content = fs::read(data)
                .with_context(|| format!("cannot read {}", quote(data.to_string_lossy())))?;
            renderer.data = Some((context.absolute(data), content));
        }
        Ok(renderer)
    }
}

/// Either of a package's two root files stands for its folder.
fn package_at(path: PathBuf) -> PathBuf {
    match name_of(&path) {
        "manifest.json" | "template.py" if path.is_file() => parent_of(&path).to_owned(),
        _ => path,
    }
}

fn default_output(package: &Path) -> PathBuf {
    let name = name_of(package);
    PathBuf::from(format!("{}.pdf", name.strip_suffix(".typy").unwrap_or(name)))
}

/// Whether `path` is a file with content that is no PDF, such as the data after a slip in `-o`.
fn holds_something_else(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(4).read_to_end(&mut start)).is_ok()
        && !b"%PDF".starts_with(&start)
}
