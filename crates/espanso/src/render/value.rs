//! What a variable stands for once it is evaluated.

use rustc_hash::FxHashSet;

/// Text that was worked out.
#[derive(Clone, Default)]
pub(super) struct Filled {
    pub(super) text: String,
    /// Whether it holds a [placeholder].
    pub(super) is_open: bool,
}

pub(super) enum Evaluated {
    Plain(Filled),
    /// The names of a form's boxes, or `None` if a placeholder may add some to its layout.
    Form(Option<FxHashSet<String>>),
}

impl Filled {
    pub(super) fn known(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_open: false }
    }

    pub(super) fn open(kind: &str, name: &str) -> Self {
        Self { text: placeholder(kind, name), is_open: true }
    }
}

/// What stands on the screen for something that only the user's machine can give: `«shell: host»`.
pub(crate) fn placeholder(kind: &str, name: &str) -> String {
    if kind == name { format!("«{kind}»") } else { format!("«{kind}: {name}»") }
}
