//! Works out expressions that name a class or build a path.

use manifest_core::Spanned;
use ruff_python_ast::{Expr, ExprBinOp, ExprCall, ExprFString, ExprName, ExprSubscript, Operator};

use super::common::span_of;
use super::module::Module;
use super::value::LONGEST_TEXT;
use super::{Trail, Value};

/// No path is built in more steps, and each takes room on the stack.
const DEEPEST: usize = 64;

/// The names that authors forget to import, and what they mean by them.
const FORGOTTEN: [(&str, &str); 4] = [
    ("Path", "pathlib.Path"),
    ("pathlib", "pathlib"),
    ("os", "os"),
    ("Template", "typy.templates.Template"),
];

impl Module<'_> {
    /// The value of `expr` at this point of the file.
    pub(super) fn evaluate(&self, expr: &Expr) -> Value {
        Evaluator { module: self, depth: 0 }.value(expr)
    }

    /// The path of the file that `call` opens for reading, if it does and that is known.
    pub(super) fn file_read_by(&self, call: &ExprCall) -> Option<Spanned<Trail>> {
        let arguments = &call.arguments;
        let method = call.func.as_attribute_expr();
        let method = method.filter(|it| matches!(self.evaluate(&it.value), Value::Path(_)));
        let (path, mode) =
            match (method.map(|it| (it.attr.as_str(), &*it.value)), self.evaluate(&call.func)) {
                (Some(("read_text" | "read_bytes", path)), _) => (path, None),
                (Some(("open", path)), _) => (path, arguments.find_argument_value("mode", 0)),
                (_, Value::Imported(name)) if matches!(&*name, "builtins.open" | "io.open") => (
                    arguments.find_argument_value("file", 0)?,
                    arguments.find_argument_value("mode", 1),
                ),
                _ => return None,
            };
        let reads = |mode| matches!(self.evaluate(mode), Value::Text(mode) if mode.contains('r'));
        if !mode.is_none_or(reads) {
            return None;
        }
        let trail = self.evaluate(path).trail()?;
        Some(span_of(path).with(trail))
    }
}

struct Evaluator<'m, 'a> {
    module: &'m Module<'a>,
    depth: usize,
}

impl Evaluator<'_, '_> {
    fn value(&mut self, expr: &Expr) -> Value {
        self.depth += 1;
        let value = match expr {
            _ if self.depth > DEEPEST => Value::Unknown,
            Expr::Name(name) => self.name(name),
            Expr::StringLiteral(literal) => text(literal.value.to_str()),
            Expr::FString(literal) => {
                without_fields(literal).map_or(Value::Unknown, |it| text(&it))
            }
            Expr::Attribute(access) => attribute(self.value(&access.value), access.attr.as_str()),
            Expr::Subscript(subscript) => self.subscript(subscript),
            Expr::BinOp(operation) => self.operation(operation),
            Expr::Call(call) => self.call(call),
            Expr::Tuple(_) => Value::Tuple,
            Expr::List(_) | Expr::ListComp(_) => Value::Other("a list"),
            Expr::Dict(_) | Expr::DictComp(_) => Value::Other("a dictionary"),
            Expr::Set(_) | Expr::SetComp(_) => Value::Other("a set"),
            Expr::BooleanLiteral(_) => Value::Other("a boolean"),
            Expr::NoneLiteral(_) => Value::Other("`None`"),
            Expr::NumberLiteral(_) => Value::Other("a number"),
            Expr::BytesLiteral(_) => Value::Other("bytes"),
            _ => Value::Unknown,
        };
        self.depth -= 1;
        value
    }

    fn name(&mut self, name: &ExprName) -> Value {
        let (module, id) = (self.module, name.id.as_str());
        if let Some(binding) = module.lookup(id) {
            return binding.value.clone();
        }
        if id == "__file__" {
            return Value::PathText(Some(Trail::of_this_file()));
        }
        if module.overview.bound.contains(id) || module.has_foreign_star {
            return Value::Unknown;
        }
        let meant = FORGOTTEN.into_iter().find(|(known, _)| *known == id);
        Value::Imported(
            meant.map_or_else(|| format!("builtins.{id}"), |(_, meant)| meant.to_owned()),
        )
    }

    fn subscript(&mut self, subscript: &ExprSubscript) -> Value {
        if let Expr::Attribute(access) = &*subscript.value
            && access.attr.as_str() == "parents"
        {
            let index =
                subscript.slice.as_number_literal_expr().and_then(|it| it.value.as_int()?.as_u8());
            return match (self.value(&access.value), index) {
                (Value::Path(trail), Some(index)) => {
                    Value::Path((0..=index).fold(trail, |it, _| it.parent()))
                }
                _ => Value::Unknown,
            };
        }
        match self.value(&subscript.value) {
            // A generic class with its arguments.
            class @ Value::Class(_) => class,
            Value::Imported(name) if name.starts_with("typing.") => Value::Imported(name),
            _ => Value::Unknown,
        }
    }

    fn operation(&mut self, operation: &ExprBinOp) -> Value {
        use Value::{Path, PathText, Text};
        match (self.value(&operation.left), operation.op, self.value(&operation.right)) {
            (left @ Path(_), Operator::Div, right) | (left, Operator::Div, right @ Path(_)) => {
                Value::path(joined(&[left, right]))
            }
            (Text(_) | PathText(_), Operator::Div, Text(_)) => {
                Value::Other("a string divided by a string")
            }
            (Path(_), Operator::Add, Text(_)) => Value::Other("a `Path` plus a string"),
            (Text(left), Operator::Add, Text(right)) => text(&(left + &right)),
            (left @ PathText(_), Operator::Add, Text(right)) => {
                PathText(right.strip_prefix('/').and_then(|rest| joined(&[left, text(rest)])))
            }
            _ => Value::Unknown,
        }
    }

    fn call(&mut self, call: &ExprCall) -> Value {
        let arguments: Vec<_> = call.arguments.args.iter().map(|it| self.value(it)).collect();
        let function = match &*call.func {
            Expr::Attribute(access) => match self.value(&access.value) {
                Value::Path(trail) => return method(trail, access.attr.as_str(), &arguments),
                owner => attribute(owner, access.attr.as_str()),
            },
            other => self.value(other),
        };
        let Value::Imported(function) = function else { return Value::Unknown };
        match function.as_str() {
            "pathlib.Path" => Value::path(joined(&arguments)),
            "os.path.join" | "builtins.str" | "os.fspath" => Value::PathText(joined(&arguments)),
            "os.path.dirname" => Value::PathText(joined(&arguments).map(Trail::parent)),
            "os.path.abspath" | "os.path.realpath" | "os.path.normpath" => {
                Value::PathText(joined(&arguments).map(Trail::resolved))
            }
            _ => Value::Unknown,
        }
    }
}

fn text(text: &str) -> Value {
    if text.len() <= LONGEST_TEXT { Value::Text(text.to_owned()) } else { Value::Unknown }
}

fn without_fields(literal: &ExprFString) -> Option<String> {
    let elements = literal.as_single_part_fstring()?.elements.iter();
    elements.map(|element| Some(&*element.as_literal()?.value)).collect()
}

fn attribute(owner: Value, name: &str) -> Value {
    match owner {
        Value::Imported(module) if module.len() <= LONGEST_TEXT => {
            Value::Imported(format!("{module}.{name}"))
        }
        Value::Path(trail) if name == "parent" => Value::Path(trail.parent()),
        _ => Value::Unknown,
    }
}

fn method(trail: Trail, name: &str, arguments: &[Value]) -> Value {
    match (name, arguments) {
        ("resolve", _) => Value::Path(trail.resolved()),
        ("absolute", []) => Value::Path(trail),
        ("joinpath", _) => Value::path(joined(arguments).and_then(|rest| trail.join(rest))),
        ("with_name", [Value::Text(last)]) => Value::path(trail.parent().join(Trail::parse(last))),
        ("as_posix", []) => Value::PathText(Some(trail)),
        _ => Value::Unknown,
    }
}

fn joined(parts: &[Value]) -> Option<Trail> {
    parts.iter().try_fold(Trail::parse(""), |so_far, part| so_far.join(part.trail()?))
}
