//! Code that parses, but that Python refuses to compile.

use std::cell::OnceCell;

use manifest_core::Span;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, PythonVersion, Stmt};
use ruff_python_parser::semantic_errors::{
    LazyImportContext, SemanticSyntaxChecker, SemanticSyntaxContext, SemanticSyntaxError,
    SemanticSyntaxErrorKind as Kind,
};
use ruff_text_size::TextRange;

use super::common::span_of;

pub(super) struct SyntaxFault {
    pub(super) span: Span,
    pub(super) cause: String,
    pub(super) hint: &'static str,
}

/// The first fault of that kind in `body`, which was parsed from `text`.
pub(super) fn first_refusal(body: &[Stmt], text: &str) -> Option<SyntaxFault> {
    let surroundings =
        Surroundings { text, scope: ScopeKind::Module, in_loop: false, first: OnceCell::new() };
    let mut walk = Walk { checker: SemanticSyntaxChecker::new(), surroundings };
    walk.visit_body(body);
    let error = walk.surroundings.first.into_inner()?;
    let hint = match error.kind {
        Kind::LateFutureImport | Kind::NonModuleImportStar(_) => "move it to the top of the file",
        Kind::FutureFeatureNotDefined(_) => "correct its name",
        Kind::DuplicateKeywordArgument(_) | Kind::DuplicateParameter(_) => "keep one of the two",
        Kind::ReturnOutsideFunction
        | Kind::YieldOutsideFunction(_)
        | Kind::BreakOutsideLoop
        | Kind::ContinueOutsideLoop => "correct its indentation",
        _ => super::common::CORRECT_FIRST,
    };
    Some(SyntaxFault { span: span_of(&error.range), cause: error.to_string(), hint })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ScopeKind {
    Module,
    Class,
    Function,
    Coroutine,
    /// A lambda or a generator, in which `yield` and `await` get the benefit of the doubt.
    Expression,
}

struct Surroundings<'t> {
    text: &'t str,
    scope: ScopeKind,
    in_loop: bool,
    first: OnceCell<SemanticSyntaxError>,
}

struct Walk<'t> {
    checker: SemanticSyntaxChecker,
    surroundings: Surroundings<'t>,
}

impl<'a> Visitor<'a> for Walk<'_> {
    fn visit_stmt(&mut self, stmt: &'a Stmt) {
        self.checker.visit_stmt(stmt, &self.surroundings);
        let outer = (self.surroundings.scope, self.surroundings.in_loop);
        (self.surroundings.scope, self.surroundings.in_loop) = match stmt {
            Stmt::FunctionDef(function) if function.is_async => (ScopeKind::Coroutine, false),
            Stmt::FunctionDef(_) => (ScopeKind::Function, false),
            Stmt::ClassDef(_) => (ScopeKind::Class, false),
            Stmt::For(_) | Stmt::While(_) => (outer.0, true),
            _ => outer,
        };
        match stmt {
            // What stands before these bodies runs in the outer scope.
            Stmt::FunctionDef(function) => self.visit_body(&function.body),
            Stmt::ClassDef(class) => self.visit_body(&class.body),
            _ => visitor::walk_stmt(self, stmt),
        }
        (self.surroundings.scope, self.surroundings.in_loop) = outer;
        if let Stmt::FunctionDef(function) = stmt {
            function.decorator_list.iter().for_each(|it| self.visit_decorator(it));
            self.visit_parameters(&function.parameters);
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        let outer = self.surroundings.scope;
        if matches!(expr, Expr::Lambda(_) | Expr::Generator(_)) {
            self.surroundings.scope = ScopeKind::Expression;
        }
        self.checker.visit_expr(expr, &self.surroundings);
        visitor::walk_expr(self, expr);
        self.surroundings.scope = outer;
    }
}

/// What is not tracked gets the answer that raises no error.
impl SemanticSyntaxContext for Surroundings<'_> {
    fn report_semantic_error(&self, error: SemanticSyntaxError) {
        // What an annotation may hold depends on the version of Python.
        if !matches!(error.kind, Kind::InvalidExpression(..)) {
            self.first.get_or_init(|| error);
        }
    }

    fn source(&self) -> &str {
        self.text
    }

    fn python_version(&self) -> PythonVersion {
        PythonVersion::PY311
    }

    fn in_module_scope(&self) -> bool {
        self.scope == ScopeKind::Module
    }

    fn in_function_scope(&self) -> bool {
        !matches!(self.scope, ScopeKind::Module | ScopeKind::Class)
    }

    fn in_async_context(&self) -> bool {
        self.scope == ScopeKind::Coroutine
    }

    fn in_await_allowed_context(&self) -> bool {
        self.in_function_scope()
    }

    fn in_yield_allowed_context(&self) -> bool {
        self.in_function_scope()
    }

    fn in_generator_context(&self) -> bool {
        self.scope == ScopeKind::Expression
    }

    fn in_loop_context(&self) -> bool {
        self.in_loop
    }

    fn future_annotations_or_stub(&self) -> bool {
        false
    }

    fn lazy_import_context(&self) -> Option<LazyImportContext> {
        None
    }

    fn global(&self, _: &str) -> Option<TextRange> {
        None
    }

    fn has_nonlocal_binding(&self, _: &str) -> bool {
        true
    }

    fn is_bound_parameter(&self, _: &str) -> bool {
        false
    }

    fn in_sync_comprehension(&self) -> bool {
        false
    }

    fn in_class_body_comprehension(&self) -> bool {
        false
    }

    fn in_notebook(&self) -> bool {
        false
    }
}
