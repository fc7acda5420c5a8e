//! What Espanso would ask of its user, or of their machine.

use manifest_core::Spanned;
use serde::Serialize;

use super::reference::boxes;
use crate::{Param, Params};

/// A value that a match needs from outside the user's files.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// What to call its answer among the [values](super::Desktop::values).
    pub name: String,
    /// The name of the field or the variable, such as `who`.
    pub label: String,
    /// Who would answer it.
    pub kind: QuestionKind,
    /// The answers to pick from. Without any, it takes any text.
    pub options: Vec<String>,
    /// What a field holds at first.
    pub default: Option<String>,
    /// Whether a field takes several lines.
    pub is_multiline: bool,
}

/// Who answers a [`Question`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum QuestionKind {
    /// The user, in a field of a form.
    Field,
    /// The user, from a list.
    Choice,
    /// The clipboard.
    Clipboard,
    /// A command.
    Shell,
    /// A script.
    Script,
}

impl QuestionKind {
    /// What its placeholder is called, and why there is one.
    pub(super) fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Field => ("field", "Espanso would ask you"),
            Self::Choice => ("choice", "Espanso would ask you"),
            Self::Clipboard => ("clipboard", "the clipboard is not read"),
            Self::Shell => ("shell", "no command is run"),
            Self::Script => ("script", "no script is run"),
        }
    }
}

impl Question {
    /// The question of the variable `name`.
    pub(super) fn new(kind: QuestionKind, name: &str) -> Self {
        let (name, label) = (name.to_owned(), name.to_owned());
        Self { name, label, kind, options: Vec::new(), default: None, is_multiline: false }
    }

    /// One for each box in the `layout` of the variable `form`.
    pub(super) fn of_form(form: &str, layout: Spanned<&str>, params: &Params) -> Vec<Self> {
        let fields = mapping(params, "fields");
        let of_box = |field: &str| {
            let mut question = Self::new(QuestionKind::Field, field);
            question.name = format!("{form}.{field}");
            if let Some(settings) = fields.and_then(|it| mapping(it, field)) {
                if settings.text("type").is_some_and(|kind| ["choice", "list"].contains(&kind)) {
                    question.options = options(settings);
                }
                question.default = settings.text("default").map(|it| it.value.to_owned());
                let multiline = settings.get("multiline").map(|it| &it.value);
                question.is_multiline = matches!(multiline, Some(Param::Bool(true)));
            }
            question
        };
        boxes(layout).map(|it| of_box(it.name)).collect()
    }
}

/// What a list shows for the `values` of `params`: each line of a text, or each item or its label.
pub(super) fn options(params: &Params) -> Vec<String> {
    let label = |item: &Spanned<Param>| match &item.value {
        Param::Mapping(it) => it.text("label").map(|label| label.value.to_owned()),
        _ => Param::text(item).map(|text| text.value.to_owned()),
    };
    match params.get("values").map(|values| &values.value) {
        Some(Param::List(items)) => items.iter().filter_map(label).collect(),
        Some(Param::String(text)) => {
            text.lines().map(str::trim).filter(|it| !it.is_empty()).map(str::to_owned).collect()
        }
        _ => Vec::new(),
    }
}

fn mapping<'p>(params: &'p Params, key: &str) -> Option<&'p Params> {
    match &params.get(key)?.value {
        Param::Mapping(inner) => Some(inner),
        _ => None,
    }
}
