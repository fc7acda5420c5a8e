//! What a key or a rule's code means.

use manifest_core::editing::{Gloss, Part};
use manifest_core::keys::Document;
use manifest_core::words::list;
use manifest_core::{Rule, Span};

use super::types;

/// An explanation of some text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Help {
    /// What it explains.
    pub span: Span,
    /// A few short paragraphs, with names in backticks.
    pub text: String,
    /// Text of the user's to show below those, just as it is.
    pub sample: Option<String>,
}

impl From<Gloss> for Help {
    fn from(Gloss { span, text, sample, .. }: Gloss) -> Self {
        Self { span, text, sample }
    }
}

pub(super) fn of_key(part: Part<'_>, document: &Document) -> Option<Help> {
    let key = types::declaration(part, document)?;
    let need = if key.is_required { " (required)" } else { "" };
    let mut text = format!("`{}`{need}\n\n{}", key.name, key.about);
    let choices = key.value.choices();
    if !choices.is_empty() {
        text += &format!("\n\nValues: {}.", list(choices, "or"));
    }
    Some(Help { span: part.span(), text, sample: None })
}

pub(super) fn of_rule(rule: &Rule, span: Span) -> Help {
    Help {
        span,
        text: format!("`{}` ({})\n\n{} {}", rule.code, rule.level(), rule.summary, rule.why),
        sample: None,
    }
}
