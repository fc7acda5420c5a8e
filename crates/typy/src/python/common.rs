//! The names and helpers that every Python check uses.

use manifest_core::Span;
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::Ranged;

pub(super) const NAME_ATTRIBUTE: &str = "__template_name__";

pub(super) const PATH_ATTRIBUTE: &str = "__template_path__";

pub(super) const CORRECT_FIRST: &str =
    "correct this first; the class and its Typst files were not checked";

pub(super) fn span_of(node: &impl Ranged) -> Span {
    Span::new(node.start().into(), node.end().into())
}

/// The name and the value of `name = value`, with or without a type, or of `type name = value`.
pub(super) fn assignment(stmt: &Stmt) -> Option<(&str, &Expr)> {
    let (target, value) = match stmt {
        Stmt::Assign(it) => (it.targets.first()?, &*it.value),
        Stmt::AnnAssign(it) => (&*it.target, it.value.as_deref()?),
        Stmt::TypeAlias(it) => (&*it.name, &*it.value),
        _ => return None,
    };
    Some((target.as_name_expr()?.id.as_str(), value))
}

/// The last part of a name as it is written: `b` of `a.b`.
pub(super) fn written_name(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::Name(name) => Some(name.id.as_str()),
        Expr::Attribute(access) => Some(access.attr.as_str()),
        _ => None,
    }
}

/// The function that `expr` calls, or `expr` itself: a decorator may be written both ways.
pub(super) fn callee(expr: &Expr) -> &Expr {
    expr.as_call_expr().map_or(expr, |call| &call.func)
}

/// The text of a string literal.
pub(super) fn literal_text(expr: &Expr) -> Option<&str> {
    Some(expr.as_string_literal_expr()?.value.to_str())
}

pub(super) fn may_be_true(value: &Expr) -> bool {
    !value.is_none_literal_expr() && value.as_boolean_literal_expr().is_none_or(|it| it.value)
}

/// Whether `stmt` is `try` or `with suppress(…)`.
pub(super) fn expects_failure(stmt: &Stmt) -> bool {
    let Stmt::With(with) = stmt else { return stmt.is_try_stmt() };
    with.items.iter().any(|item| written_name(callee(&item.context_expr)) == Some("suppress"))
}

/// A `template.py` whose class has this line, for the examples.
macro_rules! model_with {
    ($line:literal) => {
        concat!(
            "from datetime import date\nfrom pydantic import Field\nfrom typy.templates import Template\n\n",
            "class Demo(Template):\n    ",
            $line
        )
    };
}

pub(super) use model_with;
