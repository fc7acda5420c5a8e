//! What a template's own `get_data` makes of the data.

use std::collections::HashSet;

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, ExprCall, Operator, Stmt};

use super::common::{assignment, callee, literal_text, written_name};
use super::model::Model;
use super::module::Module;

/// typy calls the first of these, which calls the second.
const METHODS: [&str; 2] = ["get_data", "model_dump"];

pub(super) enum Reshaping<'a> {
    Nothing,
    /// It takes the usual data, and sets or removes only these keys.
    Keys(HashSet<&'a str>),
    Anything,
}

impl<'a> Reshaping<'a> {
    pub(super) fn of(template: &Model<'_, 'a>, module: &Module<'a>) -> Self {
        let is_ours = |name: &str| METHODS.contains(&name);
        let owners = template.lineage.iter().flat_map(|class| class.attributes.keys());
        let count = owners.filter(|name| is_ours(name)).count();
        let mut functions = template.statements().filter_map(Stmt::as_function_def_stmt);
        let function = functions.find(|it| it.name.as_str() == METHODS[0]);
        match (count, function) {
            _ if METHODS.iter().any(|it| module.overview.assigned.contains(it)) => Self::Anything,
            (0, _) => Self::Nothing,
            (1, Some(function)) if function.decorator_list.is_empty() => {
                let mut edits = DataEdits::default();
                edits.visit_body(&function.body);
                if edits.returns && !edits.is_unclear {
                    Self::Keys(edits.keys)
                } else {
                    Self::Anything
                }
            }
            _ => Self::Anything,
        }
    }

    pub(super) fn may_change(&self, key: &str) -> bool {
        match self {
            Self::Nothing => false,
            Self::Keys(keys) => keys.contains(key),
            Self::Anything => true,
        }
    }
}

/// Follows `data = super().get_data()` through a method.
#[derive(Default)]
struct DataEdits<'a> {
    /// The names that hold the data.
    holders: HashSet<&'a str>,
    keys: HashSet<&'a str>,
    returns: bool,
    /// Whether the method does something to the data that is not followed.
    is_unclear: bool,
}

impl<'a> DataEdits<'a> {
    fn holds(&self, expr: &Expr) -> bool {
        expr.as_name_expr().is_some_and(|name| self.holders.contains(name.id.as_str()))
    }

    /// Whether `expr` is all of the usual data, perhaps with some keys set.
    fn is_whole(&mut self, expr: &'a Expr) -> bool {
        match expr {
            Expr::Name(_) => self.holds(expr),
            Expr::BinOp(it) if it.op == Operator::BitOr => {
                self.is_whole(&it.left) && self.sets_keys(&it.right)
            }
            Expr::Dict(dict) => {
                let [first, rest @ ..] = &dict.items[..] else { return false };
                first.key.is_none()
                    && self.is_whole(&first.value)
                    && rest.iter().all(|item| self.note_key(item.key.as_ref()))
            }
            Expr::Call(call) => {
                let Expr::Attribute(method) = &*call.func else { return false };
                METHODS.contains(&method.attr.as_str())
                    && matches!(written_name(callee(&method.value)), Some("super" | "self"))
                    && call.arguments.is_empty()
            }
            _ => false,
        }
    }

    /// Notes a key, and says whether it is written out.
    fn note_key(&mut self, key: Option<&'a Expr>) -> bool {
        let key = key.and_then(literal_text);
        self.keys.extend(key);
        key.is_some()
    }

    fn sets_keys(&mut self, table: &'a Expr) -> bool {
        let Expr::Dict(dict) = table else { return false };
        dict.items.iter().all(|item| self.note_key(item.key.as_ref()))
    }

    /// Whether `call` is a method of the data that changes only keys which are written out.
    fn edits_keys(&mut self, call: &'a ExprCall) -> bool {
        let Expr::Attribute(method) = &*call.func else { return false };
        let arguments = &call.arguments;
        match method.attr.as_str() {
            _ if !self.holds(&method.value) => false,
            "get" | "pop" | "setdefault" => self.note_key(arguments.args.first()),
            "update" => {
                let names = arguments.keywords.iter().map(|it| it.arg.as_ref());
                self.keys.extend(names.clone().flatten().map(|it| it.as_str()));
                names.clone().all(|it| it.is_some())
                    && arguments.args.iter().all(|it| self.sets_keys(it))
            }
            _ => false,
        }
    }
}

impl<'a> Visitor<'a> for DataEdits<'a> {
    fn visit_stmt(&mut self, stmt: &'a Stmt) {
        match (stmt, assignment(stmt)) {
            (Stmt::Return(it), _) => {
                self.returns = true;
                self.is_unclear |= !it.value.as_ref().is_some_and(|value| self.is_whole(value));
            }
            (_, Some((name, value))) if self.is_whole(value) => drop(self.holders.insert(name)),
            (Stmt::AugAssign(it), _) if self.holds(&it.target) => {
                self.is_unclear |= !self.sets_keys(&it.value);
            }
            _ => visitor::walk_stmt(self, stmt),
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            // Reading a key counts too, since its value may then be changed in place.
            Expr::Subscript(it) if self.holds(&it.value) => {
                self.is_unclear |= !self.note_key(Some(&it.slice));
            }
            Expr::Call(call) if self.edits_keys(call) => {}
            _ if self.holds(expr) => self.is_unclear = true,
            _ => visitor::walk_expr(self, expr),
        }
    }
}
