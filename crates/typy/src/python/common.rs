//! The names and helpers that every Python check uses.

use manifest_core::Span;
use ruff_text_size::Ranged;

pub(super) const NAME_ATTRIBUTE: &str = "__template_name__";

pub(super) const PATH_ATTRIBUTE: &str = "__template_path__";

pub(super) const CORRECT_FIRST: &str =
    "correct this first; the class and its Typst files were not checked";

pub(super) fn span_of(node: &impl Ranged) -> Span {
    Span::new(node.start().into(), node.end().into())
}

/// A `template.py` whose class has this line, for the examples.
macro_rules! model_with {
    ($line:literal) => {
        concat!(
            "from datetime import date\nfrom typy.templates import Template\n\n",
            "class Demo(Template):\n    ",
            $line
        )
    };
}

pub(super) use model_with;
