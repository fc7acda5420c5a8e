/// The form of a report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Style {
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
    /// A page for a pull request; with `--since`, it also says what the change does
    Markdown,
}

impl Style {
    /// Whether people read it, and not programs.
    pub fn is_for_people(self) -> bool {
        matches!(self, Self::Human | Self::Short)
    }
}
