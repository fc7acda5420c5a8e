//! Reports, in each style.

pub mod changes;
pub mod diff;
mod excuses;
mod github;
pub mod json;
mod markdown;
mod run;
mod sarif;
mod shown;
mod spelling;
mod stream;
mod style;
mod summary;
mod text;

use std::io::{self, Write};
use std::path::Path;

use manifest_core::render::Renderer;
use manifest_core::render::termcolor::{Ansi, NoColor, WriteColor};
pub use run::Output;
pub use sarif::MOST_SARIF_RESULTS;
pub use spelling::Spelling;
pub use style::Style;

impl Output<'_> {
    /// Writes the report, with or without a terminal's colours.
    pub fn write(&self, style: Style, has_color: bool, out: &mut dyn Write) -> io::Result<()> {
        match has_color {
            true => self.write_to(style, &mut Ansi::new(out)),
            false => self.write_to(style, &mut NoColor::new(out)),
        }
    }

    fn write_to(&self, style: Style, out: &mut dyn WriteColor) -> io::Result<()> {
        let spell = |path: &Path| self.spelling.spell(path);
        let renderer = Renderer::new(&spell);
        match style {
            Style::Json => return json::write(&self.to_json(), out),
            Style::Sarif => return json::write(&sarif::log(self), out),
            Style::Markdown => return out.write_all(markdown::page(self).as_bytes()),
            Style::Human => text::human(self, &renderer, out)?,
            Style::Short => text::short(self, &renderer, out)?,
            Style::Github => github::write(self, out)?,
        }
        // With nothing checked, the front end has said why.
        let is_empty = self.report.packages().is_empty() && self.report.diagnostics().is_empty();
        let has_verdict = (self.since.is_some() || self.has_targets) && !self.is_incomplete;
        if !self.is_quiet && (!is_empty || has_verdict) {
            self.summary().iter().try_for_each(|line| writeln!(out, "{line}"))?;
        }
        Ok(())
    }
}
