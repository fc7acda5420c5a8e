//! Version specifiers as Python's `packaging` reads them.
//!
//! `pep440_rs` parses and orders versions. Its verdicts on whole specifiers differ from those of
//! `packaging`, which typy uses, so clauses are read and matched here.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use manifest_core::values::Invalid;
use manifest_core::words::quote;
use pep440_rs::{Prerelease, Version};

const ADVICE: &str = "write an operator and a version, such as `>=0.7` or `>=0.7,<1`";

/// A version of typy itself, in the form of PEP 440.
///
/// ```
/// assert!("0.9.0rc1".parse::<manifest_typy::TypyVersion>().is_ok());
/// assert!("latest".parse::<manifest_typy::TypyVersion>().is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypyVersion(Version);

/// Text that is not a [`TypyVersion`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not a PEP 440 version, such as `0.8.4` or `0.9.0rc1`")]
#[non_exhaustive]
pub struct InvalidTypyVersion;

impl FromStr for TypyVersion {
    type Err = InvalidTypyVersion;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        version(text).map(Self).ok_or(InvalidTypyVersion)
    }
}

impl TypyVersion {
    pub(crate) fn number(&self) -> &Version {
        &self.0
    }
}

impl fmt::Display for TypyVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Clauses that must all hold.
pub(crate) struct Specifiers(Vec<Clause>);

enum Clause {
    Text(String),
    Prefix { version: Version, wanted: bool },
    Equal { version: Version, wanted: bool },
    Compatible(Version),
    AtLeast(Version),
    AtMost(Version),
    Above(Version),
    Below(Version),
}

impl Specifiers {
    pub(crate) fn parse(text: &str) -> Result<Self, Invalid> {
        Self::parse_plainly(text).map_err(|reason| suggest(text, reason))
    }

    fn parse_plainly(text: &str) -> Result<Self, String> {
        let clauses = text.split(',').map(str::trim).filter(|clause| !clause.is_empty());
        clauses.map(Clause::parse).collect::<Result<_, _>>().map(Self)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn admits(&self, version: &TypyVersion) -> bool {
        self.0.iter().all(|clause| clause.admits(&version.0))
    }

    /// Whether some version from `least` on may meet every clause.
    pub(crate) fn can_be_met_from(&self, least: [u64; 3]) -> bool {
        /// Each clause is tried on the neighbours of every other.
        const MOST_CLAUSES: usize = 32;
        let least = Version::new(least);
        let bounds = self.0.iter().filter_map(Clause::bound).chain([least.clone()]);
        self.0.len() > MOST_CLAUSES
            || bounds.flat_map(|bound| neighbours(&bound)).any(|candidate| {
                base(&candidate) >= least && self.0.iter().all(|clause| clause.admits(&candidate))
            })
    }
}

impl Clause {
    fn parse(clause: &str) -> Result<Self, String> {
        let operators = ["===", "==", "!=", "~=", ">=", "<=", ">", "<"];
        let split =
            operators.into_iter().find_map(|it| Some((it, clause.strip_prefix(it)?.trim())));
        let Some((operator, rest)) = split else {
            return Err(format!("{} does not start with a PEP 440 operator", quote(clause)));
        };
        let malformed = || match rest {
            "" => format!("no version follows `{operator}`"),
            _ => format!("{} is not a version", quote(rest)),
        };
        if operator == "===" {
            let is_one_word = !rest.contains(|c: char| c.is_whitespace() || ";)".contains(c));
            return is_one_word.then(|| Self::Text(rest.to_owned())).ok_or_else(malformed);
        }
        let prefix = rest.strip_suffix(".*");
        let written = Some(prefix.unwrap_or(rest)).filter(|it| !it.contains(char::is_whitespace));
        let version = written.and_then(version).ok_or_else(malformed)?;
        let wanted = operator == "==";
        Ok(match operator {
            "==" | "!=" if prefix.is_none() => Self::Equal { version, wanted },
            "==" | "!=" if version == base(&version) => Self::Prefix { version, wanted },
            "==" | "!=" => return Err("`.*` may follow only plain numbers".to_owned()),
            _ if prefix.is_some() => return Err("`.*` goes only with `==` and `!=`".to_owned()),
            _ if version.is_local() => return Err("`+` goes only with `==` and `!=`".to_owned()),
            "~=" if version.release().len() < 2 => return Err("`~=` needs two numbers".to_owned()),
            "~=" => Self::Compatible(version),
            ">=" => Self::AtLeast(version),
            "<=" => Self::AtMost(version),
            ">" => Self::Above(version),
            _ => Self::Below(version),
        })
    }

    fn bound(&self) -> Option<Version> {
        match self {
            Self::Text(text) => version(text),
            Self::Prefix { version, .. }
            | Self::Equal { version, .. }
            | Self::Compatible(version)
            | Self::AtLeast(version)
            | Self::AtMost(version)
            | Self::Above(version)
            | Self::Below(version) => Some(version.clone()),
        }
    }

    fn admits(&self, given: &Version) -> bool {
        let public = given.clone().without_local();
        let is_sibling = |bound: &Version| base(bound) == base(given);
        match self {
            Self::Text(text) => given.to_string().eq_ignore_ascii_case(text),
            Self::Prefix { version, wanted } => {
                shares(given, version, version.release().len()) == *wanted
            }
            Self::Equal { version, wanted } => {
                (version == if version.is_local() { given } else { &public }) == *wanted
            }
            Self::Compatible(low) => public >= *low && shares(given, low, low.release().len() - 1),
            Self::AtLeast(low) => public >= *low,
            Self::AtMost(high) => public <= *high,
            Self::Above(low) => {
                public > *low && !(is_sibling(low) && given.is_post() && !low.is_post())
            }
            Self::Below(high) => {
                public < *high
                    && !(is_sibling(high) && given.any_prerelease() && !high.any_prerelease())
            }
        }
    }
}

/// `bound`, and a version just above it in each of its parts. A range that holds any version holds
/// one of these for one of its bounds.
fn neighbours(bound: &Version) -> Vec<Version> {
    const PARTS: usize = 8;
    let next = |number: u64| number.saturating_add(1).min(u64::MAX - 1);
    let mut found = vec![bound.clone(), base(bound)];
    let numbers = Vec::from_iter(bound.release().iter().copied().chain([0; PARTS]).take(PARTS));
    for (at, number) in numbers.iter().enumerate() {
        found.push(base(bound).with_release(numbers[..at].iter().copied().chain([next(*number)])));
    }
    found.extend(
        bound
            .pre()
            .map(|pre| base(bound).with_pre(Some(Prerelease { number: next(pre.number), ..pre }))),
    );
    found.extend(bound.post().map(|post| bound.clone().with_post(Some(next(post)))));
    found.extend(bound.dev().map(|dev| bound.clone().with_dev(Some(next(dev)))));
    found
}

fn base(version: &Version) -> Version {
    version.only_release().with_epoch(version.epoch())
}

/// Whether two versions agree in their first `count` numbers, where a missing one is zero.
fn shares(a: &Version, b: &Version, count: usize) -> bool {
    let number = |version: &Version, index| version.release().get(index).copied().unwrap_or(0);
    a.epoch() == b.epoch() && (0..count).all(|index| number(a, index) == number(b, index))
}

fn version(text: &str) -> Option<Version> {
    Version::from_str(&with_small_numbers(text)).ok()
}

pub(crate) fn is_version(text: &str) -> bool {
    version(text).is_some()
}

/// Python's numbers have no upper bound. This puts a stand-in for each that Rust's parsers refuse.
pub(crate) fn with_small_numbers(text: &str) -> Cow<'_, str> {
    const HUGE: &str = "9999999999999999999";
    let is_huge = |digits: &str| digits.trim_start_matches('0').len() > HUGE.len();
    let is_separator = |c: char| !c.is_ascii_digit();
    if !text.split(is_separator).any(is_huge) {
        return Cow::Borrowed(text);
    }
    let pieces = text.split_inclusive(is_separator).flat_map(|piece| {
        let (digits, separator) = piece.split_at(piece.trim_end_matches(is_separator).len());
        match is_huge(digits) {
            true => [if digits.starts_with('0') { "0" } else { "" }, HUGE, separator],
            false => ["", digits, separator],
        }
    });
    Cow::Owned(pieces.collect())
}

fn suggest(text: &str, reason: String) -> Invalid {
    let is_valid = |rewrite: &String| Specifiers::parse_plainly(rewrite).is_ok();
    let without_wildcard = |clause| match str::trim_start(clause).starts_with(">=") {
        true => clause.replace(".*", ""),
        false => clause.to_owned(),
    };
    let same = text.split(',').map(without_wildcard).collect::<Vec<_>>().join(",");
    let is_at_ends = text.split(',').all(|it| !it.trim_end().trim_end_matches(".*").contains('*'));
    if is_at_ends && is_valid(&same) {
        return Invalid::certain(reason, &same);
    }
    let guesses = [
        format!(">={}", text.trim()),
        text.replace("=>", ">=").replace("=<", "<=").replace(".x", ".*"),
        text.split_whitespace().collect::<Vec<_>>().join(","),
        text.trim().trim_start_matches("typy").trim_matches(['(', ')', ' ']).to_owned(),
        format!("={}", text.trim()),
    ];
    match guesses
        .into_iter()
        .filter(|guess| !guess.is_empty() && !guess.starts_with("==="))
        .find(is_valid)
    {
        Some(guess) => Invalid::likely(reason, &guess),
        None => Invalid::new(reason, ADVICE),
    }
}
