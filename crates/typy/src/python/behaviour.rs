//! What the code does anywhere in the file that a rule must allow for. Only code counts: the text
//! `"install"` calls nothing, and `self.modules` is not `sys.modules`.

use std::collections::HashSet;

use manifest_core::Skipped;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Decorator, Expr, ExprCall, Stmt};

use super::module::Module;
use super::value::Value;

/// A rule that stands down, because the answer is known only once the code has run.
pub(super) const NEEDS_A_RUN: Skipped =
    Skipped::new("Python check", "only running `template.py` can tell; try `manifest typy render`");

/// With one of these, code can bind a name without writing it, as in `globals()["a"] = 1`.
const BINDERS: [&str; 9] = [
    "builtins",
    "builtins.__builtins__",
    "builtins.exec",
    "builtins.globals",
    "builtins.locals",
    "builtins.vars",
    "enum.global_enum",
    "gettext.install",
    "sys.modules",
];

/// The same, as attributes of an object that may be a module or a frame.
const BINDING_ATTRIBUTES: [&str; 4] = ["__dict__", "_convert_", "f_globals", "f_locals"];

pub(super) struct Behaviour<'b, 'a> {
    module: &'b Module<'a>,
    /// The last part of the name of each function that is called, or is taken from a library.
    functions: HashSet<String>,
    /// Whether the code may bind names, or register modules, in a way that its text does not show.
    pub(super) binds_unseen_names: bool,
}

impl<'b, 'a> Behaviour<'b, 'a> {
    pub(super) fn of(body: &'a [Stmt], module: &'b Module<'a>) -> Self {
        let mut behaviour = Self { module, functions: HashSet::new(), binds_unseen_names: false };
        behaviour.visit_body(body);
        behaviour
    }

    /// Whether the code may call a function or a method with one of these `names`.
    pub(super) fn calls(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.functions.contains(*name))
    }

    /// The full name of what `expr` is in a library, such as `sys.modules`.
    fn library_name(&self, expr: &Expr) -> Option<String> {
        match (self.module.evaluate(expr), expr) {
            (Value::Imported(name), _) => Some(name),
            // An import inside a function is not part of the loaded module.
            (Value::Unknown, Expr::Name(name)) => {
                self.module.overview.imported.get(name.id.as_str()).cloned()
            }
            (Value::Unknown, Expr::Attribute(access)) if access.value.is_name_expr() => {
                Some(format!("{}.{}", self.library_name(&access.value)?, access.attr))
            }
            _ => None,
        }
    }

    fn note_library_name(&mut self, name: &str) {
        self.binds_unseen_names |= BINDERS.contains(&name);
        self.functions.extend(name.rsplit('.').next().map(str::to_owned));
    }

    fn note_attribute(&mut self, owner: &Expr, name: &str) {
        if is_self(owner) {
            return;
        }
        // `__import__("sys").modules` is `sys.modules` too.
        self.binds_unseen_names |=
            BINDING_ATTRIBUTES.contains(&name) || name == "modules" && owner.is_call_expr();
    }

    fn note_function(&mut self, function: &Expr) {
        match function {
            Expr::Name(name) => {
                // A field that is called `vars` does not hide the built-in from the rest of the file.
                if self.module.lookup(&name.id).is_none() {
                    self.note_library_name(&format!("builtins.{}", name.id));
                }
                self.functions.insert(name.id.to_string());
            }
            Expr::Attribute(method) => {
                // `gettext.translation(…).install()` binds `_`, on an object that cannot be followed.
                let imports_gettext =
                    || self.module.overview.imported.values().any(|it| it.starts_with("gettext"));
                self.binds_unseen_names |= method.attr.as_str() == "install" && imports_gettext();
                self.functions.insert(method.attr.to_string());
            }
            _ => {}
        }
    }

    /// A few functions take a name as text: `getattr(sys, "modules")`, `__import__("builtins")`.
    fn note_named_by_text(&mut self, call: &ExprCall) {
        let text = |expr| match self.module.evaluate(expr) {
            Value::Text(text) => Some(text),
            _ => None,
        };
        match (self.library_name(&call.func).as_deref(), &*call.arguments.args) {
            (Some("builtins.getattr"), [owner, name, ..]) => {
                let Some(name) = text(name) else { return };
                self.note_attribute(owner, &name);
                let owner = self.library_name(owner).unwrap_or_default();
                self.note_library_name(&format!("{owner}.{name}"));
            }
            (Some("builtins.__import__" | "importlib.import_module"), [name, ..]) => {
                if let Some(name) = text(name) {
                    self.note_library_name(&name);
                }
            }
            _ => {}
        }
    }
}

impl<'a> Visitor<'a> for Behaviour<'_, 'a> {
    fn visit_decorator(&mut self, decorator: &'a Decorator) {
        self.note_function(&decorator.expression);
        visitor::walk_decorator(self, decorator);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Name(name) if !name.ctx.is_load() => return,
            Expr::Call(call) => {
                // `vars(self)` gives an object's attributes, and no names of the module.
                if let (Some(function), [only]) = (call.func.as_name_expr(), &*call.arguments.args)
                    && function.id == "vars"
                    && is_self(only)
                {
                    return;
                }
                self.note_function(&call.func);
                self.note_named_by_text(call);
            }
            Expr::Attribute(access) => self.note_attribute(&access.value, access.attr.as_str()),
            _ => {}
        }
        if matches!(expr, Expr::Name(_) | Expr::Attribute(_))
            && let Some(name) = self.library_name(expr)
        {
            self.note_library_name(&name);
        }
        visitor::walk_expr(self, expr);
    }
}

fn is_self(expr: &Expr) -> bool {
    expr.as_name_expr().is_some_and(|name| name.id == "self" || name.id == "cls")
}
