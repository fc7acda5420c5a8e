//! Packages as data. A field is `None` if it is absent or was reported as wrong.

use std::sync::Arc;

use manifest_core::{Span, Spanned};
use serde::{Serialize, Serializer};

use crate::pattern::Pattern;

/// The content of `_manifest.yml`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The name that users install.
    pub name: Option<Spanned<String>>,
    /// The name shown to people.
    pub title: Option<Spanned<String>>,
    /// What the package is for.
    pub description: Option<Spanned<String>>,
    /// The version, as written.
    pub version: Option<Spanned<String>>,
    /// Who made it.
    pub author: Option<Spanned<String>>,
    /// Its web site.
    pub homepage: Option<Spanned<String>>,
    /// Words to find it by on the hub.
    pub tags: Vec<Spanned<String>>,
}

/// The content of `package.yml` or another match file.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct MatchFile {
    /// Other files to load, relative to this one.
    pub imports: Vec<Spanned<String>>,
    /// Variables that every match can use.
    pub global_vars: Vec<Variable>,
    /// The matches.
    pub matches: Vec<Match>,
    /// Whether a fault may have hidden a global variable.
    #[serde(skip)]
    pub(crate) may_lack_globals: bool,
    /// Whether a fault may have hidden a trigger.
    #[serde(skip)]
    pub(crate) may_lack_triggers: bool,
    /// The keys at the top that Espanso does not read.
    #[serde(skip)]
    pub(crate) other_keys: Vec<Spanned<String>>,
}

/// One snippet.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Match {
    /// What sets it off; without one it is only in the search bar.
    pub cause: Option<Cause>,
    /// What it inserts.
    pub effect: Option<Effect>,
    /// Its name in the search bar.
    pub label: Option<String>,
    /// Whether a separator must come before the trigger.
    pub left_word: bool,
    /// Whether a separator must come after the trigger.
    pub right_word: bool,
    /// Whether the trigger may be typed in any letter case.
    pub propagate_case: bool,
    /// Its variables, in order. For a `form`, the one variable that it is short for.
    pub vars: Vec<Variable>,
    /// Its regex, if that is its cause.
    #[serde(skip)]
    pub(crate) pattern: Option<Arc<Pattern>>,
    #[serde(skip)]
    pub(crate) uppercase_style: Option<UppercaseStyle>,
    /// The offset of a key before which `word: true` can be written, unless a key says otherwise.
    #[serde(skip)]
    pub(crate) room_for_word: Option<u32>,
    /// Whether a fault may have hidden a variable or a regex group.
    #[serde(skip)]
    pub(crate) may_lack_variables: bool,
    /// Whether its cause, or an option on when it fires, was reported as wrong.
    #[serde(skip)]
    pub(crate) has_faulty_cause: bool,
    /// Equal for two matches with the same label and the same options for their output.
    #[serde(skip)]
    pub(crate) other_options: u64,
    /// Equal for two matches that are written alike, but for their cause and effect.
    #[serde(skip)]
    pub(crate) other_keys: u64,
    /// From its first key to its last value.
    #[serde(skip)]
    pub(crate) span: Span,
}

/// Which letters of a text become capitals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UppercaseStyle {
    All,
    First,
    FirstOfEachWord,
}

/// What sets a match off.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cause {
    /// Typing any of these. Espanso discards a blank one, so none is.
    Triggers(Vec<Spanned<String>>),
    /// Typing text that matches a regular expression.
    #[non_exhaustive]
    Regex {
        /// The expression.
        pattern: Spanned<String>,
        /// Its named groups, which act as variables.
        groups: Vec<String>,
    },
}

/// What a match inserts.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Effect {
    /// How to take the text.
    pub kind: EffectKind,
    /// The text, the form's layout or the image's path.
    pub text: Spanned<String>,
}

/// The key that gives a match its effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EffectKind {
    /// Plain text.
    Replace,
    /// Rich text, written in Markdown.
    Markdown,
    /// Rich text, written in HTML.
    Html,
    /// Text with controls that the user fills in.
    Form,
    /// An image.
    ImagePath,
}

/// A value that is worked out when a match fires.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Variable {
    /// The name that `{{name}}` refers to.
    pub name: Spanned<String>,
    /// Its type, such as `date` or `shell`.
    #[serde(rename = "type")]
    pub kind: Option<Spanned<String>>,
    /// The parameters of that type.
    pub params: Option<Params>,
    /// Whether references in the parameters are filled in.
    pub inject_vars: bool,
    /// Variables to work out first.
    pub depends_on: Vec<Spanned<String>>,
}

/// A mapping of parameters, in the order written.
#[derive(Clone, Debug, Default)]
pub struct Params(pub(crate) Vec<(Spanned<String>, Spanned<Param>)>);

/// The value of a parameter. Unlike elsewhere, an unquoted `42` or `true` is not text here.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Param {
    /// No value.
    Null,
    /// True or false.
    Bool(bool),
    /// A number, as written.
    Number(String),
    /// Text.
    String(String),
    /// A list.
    List(Vec<Spanned<Param>>),
    /// A mapping.
    Mapping(Params),
    /// A value that was reported as wrong.
    Invalid,
}

impl Match {
    /// Its triggers; none for a regex match.
    pub fn triggers(&self) -> &[Spanned<String>] {
        match &self.cause {
            Some(Cause::Triggers(triggers)) => triggers,
            _ => &[],
        }
    }

    /// A match that inserts nothing, for a trigger that Espanso itself listens for.
    pub(crate) fn listening_for(trigger: Spanned<String>) -> Self {
        Self {
            span: trigger.span,
            cause: Some(Cause::Triggers(vec![trigger])),
            effect: None,
            label: None,
            left_word: false,
            right_word: false,
            propagate_case: false,
            vars: Vec::new(),
            pattern: None,
            uppercase_style: None,
            room_for_word: None,
            may_lack_variables: false,
            has_faulty_cause: false,
            other_options: 0,
            other_keys: 0,
        }
    }

    /// The line that the chooser shows for it.
    pub(crate) fn title(&self) -> &str {
        let text = self.effect.as_ref().map_or("", |effect| effect.text.as_str());
        self.label.as_deref().unwrap_or(text)
    }

    /// The effect, if it is text in which references are filled in.
    pub(crate) fn template(&self) -> Option<&Effect> {
        self.effect.as_ref().filter(|effect| effect.kind != EffectKind::ImagePath)
    }
}

impl Variable {
    pub(crate) fn is(&self, kind: &str) -> bool {
        self.kind.as_ref().is_some_and(|own| own.value == kind)
    }

    /// One parameter, if it is text.
    pub(crate) fn text(&self, key: &str) -> Option<Spanned<&str>> {
        self.params.as_ref()?.text(key)
    }

    /// Where to report a fault of the variable as a whole.
    pub(crate) fn span(&self) -> Span {
        self.kind.as_ref().map_or(self.name.span, |kind| kind.span)
    }
}

impl Params {
    /// The value of one parameter.
    pub fn get(&self, key: &str) -> Option<&Spanned<Param>> {
        self.iter().find(|(own, _)| own.value == key).map(|(_, value)| value)
    }

    /// Each key and its value.
    pub fn iter(&self) -> impl Iterator<Item = (&Spanned<String>, &Spanned<Param>)> {
        self.0.iter().map(|(key, value)| (key, value))
    }

    /// One parameter, if it is text.
    pub(crate) fn text(&self, key: &str) -> Option<Spanned<&str>> {
        Param::text(self.get(key)?)
    }

    /// Every string, at any depth.
    pub(crate) fn strings(&self) -> Vec<Spanned<&str>> {
        let mut strings = Vec::new();
        let mut open: Vec<_> = self.0.iter().rev().map(|(_, value)| value).collect();
        while let Some(param) = open.pop() {
            match &param.value {
                Param::List(items) => open.extend(items.iter().rev()),
                Param::Mapping(inner) => open.extend(inner.0.iter().rev().map(|(_, value)| value)),
                _ => strings.extend(Param::text(param)),
            }
        }
        strings
    }
}

impl Serialize for Params {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl Param {
    pub(crate) fn text(param: &Spanned<Self>) -> Option<Spanned<&str>> {
        match &param.value {
            Self::String(text) => Some(param.span.with(text)),
            _ => None,
        }
    }

    /// What to call it in a message.
    pub(crate) fn describe(&self) -> &'static str {
        match self {
            Self::Null | Self::Invalid => "empty",
            Self::Bool(_) => "a boolean",
            Self::Number(_) => "a number",
            Self::String(_) => "text",
            Self::List(_) => "a list",
            Self::Mapping(_) => "a mapping",
        }
    }
}
