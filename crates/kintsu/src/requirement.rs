use std::fmt;
use std::str::FromStr;

use manifest_core::values::{Invalid, version};
use semver::{Comparator, Op, Prerelease, Version, VersionReq};
use serde::{Serialize, Serializer};

/// The versions of a dependency that will do. It is shown, and serialized, as it was written.
///
/// ```
/// use manifest_kintsu::{Fit, Requirement};
///
/// let later = "1.4.0".parse().unwrap();
/// assert_eq!("1.2".parse::<Requirement>().unwrap().fit(&later), Fit::Met);
/// assert_eq!("1.2.0".parse::<Requirement>().unwrap().fit(&later), Fit::OnlyAsCaret);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    text: String,
    parsed: VersionReq,
}

/// How a version stands to a [`Requirement`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// It meets it.
    Met,
    /// The requirement is three bare numbers. The specification reads those as one exact version,
    /// which this is not; the compiler reads them with a `^`, which this meets.
    OnlyAsCaret,
    /// It fails either reading.
    Failed,
}

impl Requirement {
    /// Judges `version`.
    pub fn fit(&self, version: &Version) -> Fit {
        let is_bare = self.text.trim_start().starts_with(|c: char| c.is_ascii_digit());
        match &self.parsed.comparators[..] {
            _ if !self.parsed.matches(version) => Fit::Failed,
            [only @ Comparator { op: Op::Caret, patch: Some(_), .. }] if is_bare => {
                let exact = Comparator { op: Op::Exact, ..only.clone() };
                if exact.matches(version) { Fit::Met } else { Fit::OnlyAsCaret }
            }
            _ => Fit::Met,
        }
    }

    pub(crate) fn names_a_pre_release(&self) -> bool {
        self.parsed.comparators.iter().any(|comparator| !comparator.pre.is_empty())
    }

    /// If any version meets it, so does the lowest that passes one of its bounds.
    pub(crate) fn can_be_met(&self) -> bool {
        let bounds = self.parsed.comparators.iter().flat_map(versions_at);
        bounds.chain([Version::new(0, 0, 0)]).any(|version| self.parsed.matches(&version))
    }
}

/// The version that a comparator names, and those next to it.
fn versions_at(comparator: &Comparator) -> impl Iterator<Item = Version> {
    let Comparator { major, minor, patch, pre, .. } = comparator;
    let (major, minor, patch) = (*major, minor.unwrap_or(0), patch.unwrap_or(0));
    let tags = ["0".to_owned(), pre.to_string(), format!("{pre}.0")];
    let tags = tags.into_iter().filter_map(|tag| Prerelease::new(&tag).ok());
    tags.map(move |pre| Version { pre, ..Version::new(major, minor, patch) }).chain([
        Version::new(major, minor, patch),
        Version::new(major, minor, patch.saturating_add(1)),
        Version::new(major, minor.saturating_add(1), 0),
        Version::new(major.saturating_add(1), 0, 0),
    ])
}

impl FromStr for Requirement {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        Ok(Self { parsed: version::parse_requirement(text)?, text: text.to_owned() })
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Serialize for Requirement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}
