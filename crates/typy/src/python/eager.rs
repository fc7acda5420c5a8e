//! Which parts of a statement Python evaluates whenever it runs that statement.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, Stmt};

/// The expressions of `stmt` itself, without the statements in it. Outer ones come first.
pub(super) fn expressions(stmt: &Stmt, postpones_annotations: bool) -> Vec<&Expr> {
    let mut eager = Eager { found: Vec::new(), postpones_annotations };
    if !matches!(stmt, Stmt::TypeAlias(_) | Stmt::Assert(_)) {
        visitor::walk_stmt(&mut eager, stmt);
    }
    eager.found
}

struct Eager<'a> {
    found: Vec<&'a Expr>,
    postpones_annotations: bool,
}

impl<'a> Visitor<'a> for Eager<'a> {
    fn visit_stmt(&mut self, _: &'a Stmt) {}
    fn visit_elif_else_clause(&mut self, _: &'a ast::ElifElseClause) {}
    fn visit_except_handler(&mut self, _: &'a ast::ExceptHandler) {}
    fn visit_match_case(&mut self, _: &'a ast::MatchCase) {}
    fn visit_type_params(&mut self, _: &'a ast::TypeParams) {}

    fn visit_annotation(&mut self, expr: &'a Expr) {
        if !self.postpones_annotations {
            self.visit_expr(expr);
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        self.found.push(expr);
        let first_source = |loops: &'a [ast::Comprehension]| loops.first().map(|it| &it.iter);
        let sure_part = match expr {
            Expr::Lambda(_) => None,
            Expr::BoolOp(it) => it.values.first(),
            Expr::If(it) => Some(&*it.test),
            Expr::ListComp(it) => first_source(&it.generators),
            Expr::SetComp(it) => first_source(&it.generators),
            Expr::DictComp(it) => first_source(&it.generators),
            Expr::Generator(it) => first_source(&it.generators),
            _ => return visitor::walk_expr(self, expr),
        };
        sure_part.into_iter().for_each(|it| self.visit_expr(it));
    }
}
