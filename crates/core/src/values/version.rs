//! Semantic versions, and Cargo's requirements on them.

use semver::{Version, VersionReq};

use super::Invalid;

/// Parses a SemVer 2.0.0 version. Dropping a `v` or surrounding space is a certain correction.
///
/// ```
/// use manifest_core::values::version;
///
/// assert_eq!(version::parse("v1.2.3").unwrap_err().correction.unwrap(), "1.2.3");
/// assert_eq!(version::parse("1.2").unwrap_err().hint, "write `1.2.0`");
/// ```
pub fn parse(text: &str) -> Result<Version, Invalid> {
    let error = match Version::parse(text) {
        Ok(version) => return Ok(version),
        Err(error) => error,
    };
    let bare = without_v(text.trim());
    let numbers = bare.split(['-', '+']).next().unwrap_or_default();
    let parts = numbers.split('.').count();
    let reason = if text.trim().is_empty() {
        "it is empty".to_owned()
    } else if text.trim() != text {
        "it has white space around it".to_owned()
    } else if bare != text {
        "it starts with `v`".to_owned()
    } else if !bare.starts_with(|c: char| c.is_ascii_digit()) {
        "it does not start with a number".to_owned()
    } else if parts != 3 && numbers.chars().all(|c| c.is_ascii_digit() || c == '.') {
        format!("it has {}, not three", crate::words::count(parts, "number"))
    } else {
        error.to_string()
    };
    Err(match rewrite(bare) {
        Some(rewritten) if rewritten == bare => Invalid::certain(reason, bare),
        Some(rewritten) => Invalid::likely(reason, &rewritten),
        None => Invalid::new(reason, "write MAJOR.MINOR.PATCH, such as `1.0.0` or `1.0.0-rc.1`"),
    })
}

/// Which of a version's three numbers rises, from the smallest step to the largest.
///
/// ```
/// use manifest_core::values::version::{self, Step};
///
/// let old = version::parse("1.4.2").unwrap();
/// assert_eq!(Step::named("minor").unwrap().after(&old).to_string(), "1.5.0");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// The third.
    Patch,
    /// The second.
    Minor,
    /// The first.
    Major,
}

impl Step {
    /// The step called `major`, `minor` or `patch`, in any letter case.
    pub fn named(word: &str) -> Option<Self> {
        match word.to_ascii_lowercase().as_str() {
            "major" => Some(Self::Major),
            "minor" => Some(Self::Minor),
            "patch" => Some(Self::Patch),
            _ => None,
        }
    }

    /// The next release of this size. After `2.0.0-rc.1` that is `2.0.0`, which it led up to.
    pub fn after(self, old: &Version) -> Version {
        let &Version { major, minor, patch, .. } = old;
        let (own, next) = match self {
            Self::Major => ([major, 0, 0], [major.saturating_add(1), 0, 0]),
            Self::Minor => ([major, minor, 0], [major, minor.saturating_add(1), 0]),
            Self::Patch => ([major, minor, patch], [major, minor, patch.saturating_add(1)]),
        };
        let leads_up_to_it = !old.pre.is_empty() && own == [major, minor, patch];
        let [major, minor, patch] = if leads_up_to_it { own } else { next };
        Version::new(major, minor, patch)
    }
}

/// Parses a requirement in Cargo's syntax. Adding a missing comma is a certain correction.
pub fn parse_requirement(text: &str) -> Result<VersionReq, Invalid> {
    let reason = match VersionReq::parse(text) {
        Ok(requirement) => return Ok(requirement),
        Err(_) if text.trim().is_empty() => "it is empty".to_owned(),
        Err(_) if text.contains("||") => "alternatives with `||` do not exist".to_owned(),
        Err(error) => error.to_string(),
    };
    let is_valid = |rewrite: &String| VersionReq::parse(rewrite).is_ok();
    if let Some(rewrite) = Some(with_commas(text)).filter(is_valid) {
        return Err(Invalid::certain("its parts need a comma between them", &rewrite));
    }
    let rewrites = [
        text.split_once(" - ").map(|(low, high)| format!(">={low}, <={high}")),
        Some(text.replace("==", "=").replace("~>", "~").replace("=>", ">=").replace("=v", "=")),
        Some(without_v(text).to_owned()),
        matches!(text.trim(), "" | "latest" | "any").then(|| "*".to_owned()),
    ];
    Err(match rewrites.into_iter().flatten().find(is_valid) {
        Some(rewrite) => Invalid::likely(reason, &rewrite),
        None => Invalid::new(reason, "write a requirement such as `^1.2` or `>=1.2, <2`"),
    })
}

/// Drops the `v` of `v1.2`.
pub fn without_v(text: &str) -> &str {
    let rest = text.strip_prefix(['v', 'V']);
    rest.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())).unwrap_or(text)
}

/// Pads to three numbers, drops their leading zeros, and sets off a suffix with `-`.
fn rewrite(text: &str) -> Option<String> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let (numbers, suffix) = text.split_at(end);
    let numbers = numbers.trim_end_matches('.').split('.').map(|part| part.parse::<u64>().ok());
    let (major, minor, patch) = match numbers.collect::<Option<Vec<_>>>()?[..] {
        [major] => (major, 0, 0),
        [major, minor] => (major, minor, 0),
        [major, minor, patch] => (major, minor, patch),
        _ => return None,
    };
    let dash = if suffix.starts_with(char::is_alphabetic) { "-" } else { "" };
    Some(format!("{major}.{minor}.{patch}{dash}{suffix}")).filter(|new| Version::parse(new).is_ok())
}

/// Puts a comma between a version and the operator that follows it after a space.
fn with_commas(text: &str) -> String {
    let mut result = String::new();
    for word in text.split_whitespace() {
        let follows_version = result.ends_with(|c: char| c.is_ascii_alphanumeric() || c == '*');
        if follows_version && word.starts_with(['<', '>', '=', '^', '~']) {
            result.push(',');
        }
        if !result.is_empty() {
            result.push(' ');
        }
        result.push_str(word);
    }
    result
}
