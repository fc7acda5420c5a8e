//! foton's versions, which are not SemVer.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use manifest_core::values::Invalid;
use manifest_core::values::version::without_v;
use serde::Serialize;

/// Numbers joined by dots, and an optional suffix that marks a pre-release: `2024.05.11-rc-1`.
///
/// Only identical text is equal, and numbers may have any size.
///
/// ```
/// use manifest_foton::Version;
///
/// let version = |text: &str| text.parse::<Version>().unwrap();
/// assert!(version("1.9") < version("1.10-rc-1"));
/// assert!(version("1.10-rc-1") < version("1.10"));
/// assert!(version("1.10-rc-1").is_prerelease() && !version("1.10").is_prerelease());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Version(String);

/// The derived order is foton's: by value, then by fewer leading zeros.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Number<'v> {
    magnitude: usize,
    digits: &'v str,
    width: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Word<'v> {
    Number(Number<'v>),
    Letters(&'v str),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Suffix<'v> {
    PreRelease(Vec<Word<'v>>),
    None,
}

impl Version {
    /// The version as written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether it has a suffix. foton skips such versions unless asked.
    pub fn is_prerelease(&self) -> bool {
        self.0.contains('-')
    }

    /// The numeric parts, as written.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &str> {
        self.0.split('-').next().unwrap_or_default().split('.')
    }

    fn parts(&self) -> impl Iterator<Item = (Number<'_>, Suffix<'_>)> {
        let word =
            |text| if is_number(text) { Word::Number(number(text)) } else { Word::Letters(text) };
        self.0.split('.').map(move |part| match part.split_once('-') {
            Some((digits, rest)) => {
                (number(digits), Suffix::PreRelease(rest.split('-').map(word).collect()))
            }
            None => (number(part), Suffix::None),
        })
    }
}

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        self.parts().cmp(other.parts())
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl FromStr for Version {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let Some(reason) = fault(text) else { return Ok(Self(text.to_owned())) };
        Err(match rewrite(text).filter(|rewrite| fault(rewrite).is_none()) {
            Some(rewrite) => Invalid::likely(reason, &rewrite),
            None => {
                Invalid::new(reason, "write a version such as `2.010`, `2024.05.11` or `1.4-rc-1`")
            }
        })
    }
}

fn number(text: &str) -> Number<'_> {
    let digits = text.trim_start_matches('0');
    Number { magnitude: digits.len(), digits, width: text.len() }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_lowercase())
}

fn fault(text: &str) -> Option<&'static str> {
    let mut pieces = text.split('-');
    if text.is_empty() {
        Some("it is empty")
    } else if without_v(text) != text {
        Some("it starts with `v`")
    } else if !pieces.next()?.split('.').all(is_number) {
        Some("it must start with numbers joined by dots")
    } else if !pieces.clone().all(|piece| is_word(piece) || is_number(piece)) {
        Some("a suffix is lower-case words and numbers, each after its own `-`")
    } else {
        pieces.next().filter(|first| !is_word(first)).map(|_| "a suffix must start with a word")
    }
}

/// Joins the leading numbers with dots, and the words and numbers after them with hyphens.
fn rewrite(text: &str) -> Option<String> {
    let text = without_v(text.trim()).to_ascii_lowercase();
    let (numbers, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    // Build metadata, or a letter as in `3.028R`, would turn into a pre-release.
    if text.contains('+') || suffix.len() == 1 {
        return None;
    }
    let numbers: Vec<_> = numbers.split(['.', '-', '_']).filter(|part| !part.is_empty()).collect();
    let mut result = numbers.join(".");
    let mut previous = '-';
    for character in suffix.chars() {
        if character.is_alphanumeric() {
            if !previous.is_alphanumeric() || previous.is_numeric() != character.is_numeric() {
                result.push('-');
            }
            result.push(character);
        }
        previous = character;
    }
    Some(result)
}
