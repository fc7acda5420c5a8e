//! Package names.

use super::Invalid;
use crate::words::quote;

/// The shape of a name made of lower-case ASCII letters, digits and hyphens.
///
/// ```
/// use manifest_core::values::name::Kebab;
///
/// let fault = Kebab::new().letter_first().check("My Package").unwrap_err();
/// assert_eq!(fault.hint, "write `my-package`");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Kebab {
    letter_first: bool,
    inner_hyphens: bool,
    shortest: usize,
    longest: usize,
}

impl Default for Kebab {
    fn default() -> Self {
        Self::new()
    }
}

impl Kebab {
    /// One or more of those characters, in any order.
    pub const fn new() -> Self {
        Self { letter_first: false, inner_hyphens: false, shortest: 1, longest: usize::MAX }
    }

    /// The first character must be a letter.
    pub const fn letter_first(mut self) -> Self {
        self.letter_first = true;
        self
    }

    /// A hyphen may be neither first nor last.
    pub const fn inner_hyphens(mut self) -> Self {
        self.inner_hyphens = true;
        self
    }

    /// The length must lie between these two, inclusive.
    pub const fn length(mut self, shortest: usize, longest: usize) -> Self {
        (self.shortest, self.longest) = (shortest, longest);
        self
    }

    /// Judges `name`. A rewrite is only ever a hint: a name is a package's identity.
    pub fn check(self, name: &str) -> Result<(), Invalid> {
        let Some(reason) = self.fault(name) else { return Ok(()) };
        let rewrite = to_kebab(name);
        if self.fault(&rewrite).is_none() {
            return Err(Invalid::likely(reason, &rewrite));
        }
        if rewrite.len() > self.longest {
            return Err(Invalid::new(reason, format!("shorten it to {}", self.longest)));
        }
        if (1..self.shortest).contains(&rewrite.len()) {
            return Err(Invalid::new(reason, "choose a longer name"));
        }
        let start = if self.letter_first { ", starting with a letter" } else { "" };
        Err(Invalid::new(reason, format!("use lower-case letters, digits and hyphens{start}")))
    }

    /// A valid name that is as close to `text` as can be, for a new package.
    pub fn closest(self, text: &str) -> String {
        let plain = to_kebab(text);
        let prefixed = to_kebab(&format!("my-{plain}"));
        let mut tries = [plain, prefixed].into_iter().filter(|name| name != "my");
        tries.find(|name| self.fault(name).is_none()).unwrap_or_else(|| "my-package".to_owned())
    }

    fn fault(self, name: &str) -> Option<String> {
        let is_allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        Some(match name.chars().find(|c| !is_allowed(*c)) {
            Some(' ') => "it has a space".to_owned(),
            Some('A'..='Z') => "it has a capital letter".to_owned(),
            Some(other) => format!("it has {}", quote(other.to_string())),
            None if name.is_empty() => "it is empty".to_owned(),
            None if self.letter_first && !name.starts_with(char::is_alphabetic) => {
                "it does not start with a letter".to_owned()
            }
            None if self.inner_hyphens && (name.starts_with('-') || name.ends_with('-')) => {
                "it starts or ends with a hyphen".to_owned()
            }
            None if name.len() < self.shortest => {
                format!("it has fewer than {} characters", self.shortest)
            }
            None if name.len() > self.longest => {
                format!("it has more than {} characters", self.longest)
            }
            None => return None,
        })
    }
}

/// Lower-cases `text`, and joins its words with hyphens: `MyPackage v2` gives `my-package-v2`.
pub fn to_kebab(text: &str) -> String {
    let mut kebab = String::new();
    let mut previous = ' ';
    for character in text.chars() {
        if character.is_ascii_alphanumeric() {
            let starts_word = !previous.is_alphanumeric()
                || (previous.is_lowercase() && character.is_uppercase());
            if starts_word && !kebab.is_empty() {
                kebab.push('-');
            }
            kebab.push(character.to_ascii_lowercase());
        }
        previous = character;
    }
    kebab
}
