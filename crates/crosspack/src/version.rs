use std::fmt;

use manifest_core::values::{Invalid, version};
use serde::Serialize;

use crate::Dialect;

/// A version, as it is written and as it is compared.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Version {
    text: String,
    #[serde(skip)]
    semver: semver::Version,
}

impl Version {
    /// Parses SemVer 2.0. The split layout also allows zeros in front of the three numbers.
    ///
    /// ```
    /// use manifest_crosspack::{Dialect, Version};
    ///
    /// assert_eq!(Version::parse("24.04.0", Dialect::Split).unwrap().semver().minor, 4);
    /// assert!(Version::parse("24.04.0", Dialect::Index).is_err());
    /// ```
    pub fn parse(text: &str, dialect: Dialect) -> Result<Self, Invalid> {
        let padded = |text| if dialect == Dialect::Split { without_padding(text) } else { None };
        let semver = version::parse(text).or_else(|fault| {
            let bare = version::without_v(text);
            match padded(bare) {
                Some(semver) if bare == text => Ok(semver),
                Some(_) => Err(Invalid::certain(fault.reason, bare)),
                None => Err(fault),
            }
        })?;
        Ok(Self { text: text.to_owned(), semver })
    }

    /// The version as it is written, and as its file is named.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The version as it is compared.
    pub fn semver(&self) -> &semver::Version {
        &self.semver
    }

    /// Whether a user who names no version can get it.
    pub(crate) fn is_stable(&self) -> bool {
        self.semver.pre.is_empty()
    }

    /// The highest by this is a package's newest version: a pre-release only if it has no other.
    pub(crate) fn rank(&self) -> (bool, &semver::Version) {
        (self.is_stable(), &self.semver)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn without_padding(text: &str) -> Option<semver::Version> {
    let (numbers, suffix) = text.split_at(text.find(['-', '+']).unwrap_or(text.len()));
    let numbers = numbers.split('.').map(|number| number.parse::<u64>().ok());
    let [major, minor, patch] = numbers.collect::<Option<Vec<_>>>()?[..] else { return None };
    format!("{major}.{minor}.{patch}{suffix}").parse().ok()
}

/// A range of versions in Cargo's syntax, as it is written and as it is matched.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Requirement {
    text: String,
    #[serde(skip)]
    semver: semver::VersionReq,
}

impl Requirement {
    pub(crate) fn parse(text: &str) -> Result<Self, Invalid> {
        Ok(Self { semver: version::parse_requirement(text)?, text: text.to_owned() })
    }

    /// The range as it is written.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Whether `version` is in the range.
    pub fn matches(&self, version: &Version) -> bool {
        self.semver.matches(&version.semver)
    }

    /// Whether `version` is a rebuild, such as `2.1.0-1`, of a version in the range. SemVer takes
    /// it for a pre-release, but some clients may not.
    pub(crate) fn matches_rebuild(&self, version: &Version) -> bool {
        let semver::Version { major, minor, patch, pre, .. } = &version.semver;
        !pre.is_empty()
            && pre.bytes().all(|byte| byte.is_ascii_digit())
            && self.semver.matches(&semver::Version::new(*major, *minor, *patch))
    }
}
