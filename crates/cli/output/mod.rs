//! Reports, in each style.

pub(crate) mod diff;
mod github;
pub(crate) mod json;
mod sarif;
mod summary;
mod text;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ValueEnum;
use manifest_core::render::Renderer;
use manifest_core::render::termcolor::{Ansi, NoColor, WriteColor};
use manifest_core::{Report, Severity};

use crate::context::Context;
use crate::selection::Spelling;

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub(crate) enum Style {
    /// Each finding with its source line and a hint
    #[default]
    Human,
    /// One line for each finding
    Short,
    /// Every finding, for programs
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations for GitHub Actions
    Github,
}

impl Style {
    /// Parses `FORMAT=FILE`.
    pub(crate) fn with_file(text: &str) -> Result<(Self, PathBuf), String> {
        let (style, file) = text
            .split_once('=')
            .filter(|(_, file)| !file.is_empty())
            .ok_or("write FORMAT=FILE, such as `json=report.json`")?;
        let style = Self::from_str(style, true)
            .map_err(|_| "the format must be human, short, json, sarif or github")?;
        Ok((style, file.into()))
    }

    pub(crate) fn is_for_people(self) -> bool {
        matches!(self, Self::Human | Self::Short)
    }
}

/// A settled report, ready to be written.
pub(crate) struct Output<'o> {
    report: &'o Report,
    spelling: &'o Spelling,
    /// How many findings `--fix` has cured.
    pub(crate) fixed: Option<usize>,
}

impl<'o> Output<'o> {
    pub(crate) fn new(report: &'o Report, spelling: &'o Spelling) -> Self {
        Self { report, spelling, fixed: None }
    }

    /// Writes the report on standard output.
    pub(crate) fn print(&self, style: Style, context: &Context) -> Result<()> {
        context.print(|out| match context.color {
            true => self.write(style, context.quiet, context, &mut Ansi::new(out)),
            false => self.write(style, context.quiet, context, &mut NoColor::new(out)),
        })
    }

    /// Writes the findings alone, for a command whose standard output is something else.
    pub(crate) fn print_to_standard_error(&self, context: &Context) {
        // With standard error gone there is nobody left to tell.
        let _ = self.write(Style::Human, true, context, &mut NoColor::new(io::stderr().lock()));
    }

    /// Writes the whole report for a file.
    pub(crate) fn save(
        &self,
        style: Style,
        context: &Context,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.write(style, false, context, &mut NoColor::new(out))
    }

    fn write(
        &self,
        style: Style,
        quiet: bool,
        context: &Context,
        out: &mut dyn WriteColor,
    ) -> io::Result<()> {
        let spell = |path: &Path| self.spelling.spell(path);
        let renderer = Renderer::new(&spell);
        let least = if quiet { Severity::Warning } else { Severity::Note };
        match style {
            Style::Json => return json::write(&self.to_json(), out),
            Style::Sarif => return json::write(&sarif::log(self.report, self.spelling), out),
            Style::Human => text::human(self.report, least, &renderer, out)?,
            Style::Short => text::short(self.report, least, &renderer, out)?,
            Style::Github => github::write(self.report, least, self.spelling, out)?,
        }
        // With nothing checked, standard error has said why.
        let is_empty = self.report.packages().is_empty() && self.report.diagnostics().is_empty();
        if !quiet && !is_empty {
            self.summary(context.warnings_as_errors)
                .iter()
                .try_for_each(|line| writeln!(out, "{line}"))?;
        }
        Ok(())
    }
}
