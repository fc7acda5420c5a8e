//! What may keep a field's value out of the data, or turn it into another.

use std::collections::{HashMap, HashSet};

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, ExprCall, Stmt};

use super::common::{callee, literal_text, may_be_true};
use super::model::{Field, Model, pydantic_name};
use super::module::Module;
use super::origin::Provenance;
use super::value::Value;

/// A field that is made from more names may do anything.
const MOST_NAMES: usize = 64;

/// What may happen to a value on its way into the data, from the least to the most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Treatment {
    #[default]
    AsItIs,
    Converted,
    Excluded,
}

/// Follows a field's type and default through the names that they use: an alias such as
/// `Private = Annotated[dict, Field(exclude=True)]`, or a function that calls `Field`.
pub(super) struct Treatments<'t, 'a> {
    module: &'t Module<'a>,
    by_name: HashMap<&'a str, CodeEffects<'t, 'a>>,
}

impl<'t, 'a> Treatments<'t, 'a> {
    pub(super) fn new(module: &'t Module<'a>) -> Self {
        Self { module, by_name: HashMap::new() }
    }

    pub(super) fn of(&mut self, field: Field<'a>) -> Treatment {
        let module = self.module;
        let mut own = CodeEffects::new(module);
        own.visit_expr(&field.written.annotation);
        if let Some(default) = &field.written.value {
            own.visit_expr(default);
        }
        let (mut most, mut waiting) = (own.most, Vec::from_iter(own.names.iter().copied()));
        let mut seen = own.names;
        while let Some(name) = waiting.pop() {
            let effects = self.by_name.entry(name).or_insert_with(|| {
                let mut effects = CodeEffects::new(module);
                for definition in module.overview.definitions_of(name) {
                    effects.visit_stmt(definition);
                }
                effects
            });
            if seen.len().max(effects.names.len()) > MOST_NAMES {
                return Treatment::Excluded;
            }
            most = most.max(effects.most);
            waiting.extend(effects.names.iter().filter(|name| seen.insert(name)));
        }
        most
    }
}

/// What a piece of code may do by itself, and the names of the file that it uses.
struct CodeEffects<'t, 'a> {
    module: &'t Module<'a>,
    most: Treatment,
    names: HashSet<&'a str>,
}

impl<'t, 'a> CodeEffects<'t, 'a> {
    fn new(module: &'t Module<'a>) -> Self {
        Self { module, most: Treatment::AsItIs, names: HashSet::new() }
    }

    fn note_name(&mut self, name: &'a str) {
        if !self.module.overview.definitions_of(name).is_empty() {
            self.names.insert(name);
        }
    }

    fn of_call(&self, call: &ExprCall) -> Treatment {
        let function = self.module.evaluate(&call.func);
        // A function of the author's own may pass its arguments on to `Field`.
        let may_be_field = pydantic_name(&function) == Some("Field")
            || matches!(function, Value::Function | Value::Unknown);
        let excludes = call.arguments.keywords.iter().any(|keyword| match &keyword.arg {
            Some(key) => {
                matches!(key.as_str(), "exclude" | "exclude_if") && may_be_true(&keyword.value)
            }
            None => may_be_field,
        });
        match pydantic_name(&function) {
            _ if excludes => Treatment::Excluded,
            Some("PlainSerializer" | "WrapSerializer") if !is_only_for_json(call) => {
                Treatment::Converted
            }
            Some("AfterValidator" | "PlainValidator" | "WrapValidator" | "GetPydanticSchema") => {
                Treatment::Converted
            }
            _ => Treatment::AsItIs,
        }
    }

    fn of_value(&self, expr: &Expr) -> Treatment {
        match self.module.evaluate(expr) {
            Value::Imported(name) if name.starts_with("builtins.") => Treatment::AsItIs,
            Value::Imported(name) if Provenance::of(&name) == Provenance::Foreign => {
                Treatment::Excluded
            }
            Value::Class(index) => {
                let attributes = &self.module.classes[index].attributes;
                match attributes.contains_key("__get_pydantic_core_schema__") {
                    true => Treatment::Converted,
                    false => Treatment::AsItIs,
                }
            }
            _ => Treatment::AsItIs,
        }
    }
}

impl<'a> Visitor<'a> for CodeEffects<'_, 'a> {
    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Call(call) => self.most = self.most.max(self.of_call(call)),
            Expr::Name(name) if name.ctx.is_load() => {
                self.most = self.most.max(self.of_value(expr));
                self.note_name(name.id.as_str());
            }
            Expr::Attribute(access)
                if matches!(self.module.evaluate(&access.value), Value::Class(_)) =>
            {
                self.note_name(access.attr.as_str());
            }
            _ => {}
        }
        visitor::walk_expr(self, expr);
    }
}

/// typy asks for Python's values, so a serializer with `when_used="json"` never runs.
fn is_only_for_json(call: &ExprCall) -> bool {
    let when = call.arguments.find_keyword("when_used");
    when.and_then(|it| literal_text(&it.value)).is_some_and(|it| it.starts_with("json"))
}

/// What a model's own methods do to its fields.
#[derive(Default)]
pub(super) struct Methods<'a> {
    /// Whether one may make any value of the whole model.
    pub(super) replace_the_model: bool,
    convert_all: bool,
    converted: HashSet<&'a str>,
}

impl<'a> Methods<'a> {
    pub(super) fn of(model: &Model<'_, 'a>, module: &Module<'a>) -> Self {
        let mut methods = Self::default();
        for stmt in model.statements() {
            match stmt {
                Stmt::FunctionDef(function) => {
                    methods.replace_the_model |= &function.name == "__get_pydantic_core_schema__";
                    for decorator in &function.decorator_list {
                        methods.note_decorator(&decorator.expression, module);
                    }
                }
                // A decorator may be applied by hand: `show = field_serializer("fare")(float)`.
                Stmt::Assign(it) if it.value.is_call_expr() => {
                    let decorator = callee(&it.value);
                    if pydantic_name(&module.evaluate(callee(decorator))).is_some() {
                        methods.note_decorator(decorator, module);
                    }
                }
                _ => {}
            }
        }
        methods
    }

    pub(super) fn convert(&self, field: &str) -> bool {
        self.convert_all || self.converted.contains(field)
    }

    fn note_decorator(&mut self, decorator: &'a Expr, module: &Module<'a>) {
        let (function, call) = (module.evaluate(callee(decorator)), decorator.as_call_expr());
        let is_known =
            matches!(&function, Value::Imported(name) if Provenance::of(name) == Provenance::Known);
        // pydantic makes the field's own type of whatever such a validator gives.
        let runs_first = |call: &ExprCall| {
            let mode = call.arguments.find_keyword("mode");
            mode.and_then(|it| literal_text(&it.value)) == Some("before")
        };
        match (pydantic_name(&function), call) {
            (_, Some(call)) if is_only_for_json(call) || runs_first(call) => {}
            (Some("model_serializer"), _) => self.replace_the_model = true,
            (Some("root_validator"), _) => self.convert_all = true,
            (Some("field_serializer" | "field_validator" | "validator"), Some(call)) => {
                for name in call.arguments.args.iter().map(literal_text) {
                    match name {
                        None | Some("*") => self.convert_all = true,
                        Some(name) => drop(self.converted.insert(name)),
                    }
                }
            }
            // A decorator of the author's own may be any of those.
            _ => self.convert_all |= !is_known,
        }
    }
}
