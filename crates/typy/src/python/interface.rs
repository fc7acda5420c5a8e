//! Reads the [`Interface`] of a template from its classes.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use manifest_core::Source;
use ruff_python_ast::{Expr, ExprCall, ExprSubscript, Operator};

use super::common::{assignment, literal_text, span_of};
use super::model::{Field, Model, TYPE_LIMIT, calls_pydantic, last_name, pydantic_name};
use super::module::Module;
use super::options::ModelOption;
use super::value::Value;
use crate::interface::{Demand, Input, Interface, TypeChoice};

/// The parser has no limit on nesting, so a longer type in quotes is not parsed.
const LONGEST_QUOTED: usize = 200;

pub(super) fn read(module: &Module<'_>, template: usize, source: &Source) -> Option<Interface> {
    let mut reader = InterfaceReader { module, source, waiting: vec![template], budget: 0 };
    let mut models = BTreeMap::new();
    while let Some(class) = reader.waiting.pop() {
        if let Entry::Vacant(entry) = models.entry(class) {
            let model = readable_model(module, class)?;
            entry.insert(model.fields().map(|it| reader.input(it, &model)).collect());
        }
    }
    Some(Interface { source: source.clone(), template, models })
}

fn readable_model<'m, 'a>(module: &'m Module<'a>, class: usize) -> Option<Model<'m, 'a>> {
    let model = Model::of(module, class)?;
    (model.is_known && !ModelOption::GeneratesAliases.may_be_on(&model, module)).then_some(model)
}

struct InterfaceReader<'r, 'a> {
    module: &'r Module<'a>,
    source: &'r Source,
    /// The models that the types so far have named.
    waiting: Vec<usize>,
    /// How many more parts of the current type are read.
    budget: usize,
}

impl<'a> InterfaceReader<'_, 'a> {
    fn input(&mut self, field: Field<'a>, model: &Model<'_, 'a>) -> Input {
        let (settings, mut demand) = self.settings(field);
        let mut aliases = Vec::new();
        for call in settings {
            let arguments = &call.arguments;
            let default = arguments.find_argument_value("default", 0);
            let has_default = default.is_some_and(|it| !it.is_ellipsis_literal_expr())
                || arguments.find_keyword("default_factory").is_some();
            if has_default && demand == Demand::Required {
                demand = Demand::Optional;
            }
            let alias = arguments.find_keyword("validation_alias");
            let alias = alias.or_else(|| arguments.find_keyword("alias"));
            match alias.map_or(Some(Vec::new()), |it| self.aliases(&it.value)) {
                Some(names) if arguments.keywords.iter().all(|it| it.arg.is_some()) => {
                    aliases.extend(names);
                }
                _ => demand = self.unclear(field),
            }
        }
        let by_name = [ModelOption::PopulatesByName, ModelOption::ValidatesByName];
        if aliases.is_empty() || by_name.iter().any(|it| it.may_be_on(model, self.module)) {
            aliases.push(field.name.to_owned());
        }
        self.budget = TYPE_LIMIT;
        let choices = self.choices(&field.written.annotation, self.source.text());
        Input { keys: aliases, span: span_of(&*field.written.target), demand, choices }
    }

    /// `expr`, or what it is an alias of.
    fn expanded(&self, mut expr: &'a Expr) -> &'a Expr {
        for _ in 0..TYPE_LIMIT {
            let Some(long) = self.module.overview.alias(expr) else { break };
            expr = long;
        }
        expr
    }

    /// The calls of `Field` in the type and the default, and what follows from the rest.
    fn settings(&self, field: Field<'a>) -> (Vec<&'a ExprCall>, Demand) {
        let module = self.module;
        let as_setting =
            |it: &'a Expr| self.expanded(it).as_call_expr().filter(|it| self.is_field(it));
        let mut calls = Vec::new();
        if let Expr::Subscript(it) = self.expanded(&field.written.annotation)
            && last_name(&it.value, module).as_deref() == Some("Annotated")
            && let Expr::Tuple(parts) = &*it.slice
        {
            calls.extend(parts.elts.iter().skip(1).filter_map(as_setting));
        }
        let demand = match field.written.value.as_deref().map(|it| self.expanded(it)) {
            None | Some(Expr::EllipsisLiteral(_)) => Demand::Required,
            Some(Expr::Call(call)) if self.is_field(call) => {
                calls.push(call);
                Demand::Required
            }
            // A function of the author's own may call `Field`.
            Some(Expr::Call(call))
                if matches!(module.evaluate(&call.func), Value::Function | Value::Unknown) =>
            {
                self.unclear(field)
            }
            Some(_) => Demand::Optional,
        };
        (calls, demand)
    }

    fn is_field(&self, call: &ExprCall) -> bool {
        pydantic_name(&self.module.evaluate(&call.func)) == Some("Field")
    }

    fn unclear(&self, field: Field<'_>) -> Demand {
        Demand::Unclear(squashed(self.source.slice(span_of(field.written))))
    }

    /// The keys that an alias stands for, if they are written out.
    fn aliases(&self, alias: &Expr) -> Option<Vec<String>> {
        let texts = match alias {
            Expr::Call(call) if calls_pydantic(alias, "AliasChoices", self.module) => {
                &call.arguments.args[..]
            }
            _ => std::slice::from_ref(alias),
        };
        texts.iter().map(|it| literal_text(it).map(str::to_owned)).collect()
    }

    /// What a value of the type `expr` may be. `text` is what `expr` was parsed from.
    fn choices(&mut self, expr: &Expr, text: &str) -> Vec<TypeChoice> {
        let unclear = || vec![TypeChoice::Unclear(squashed(&text[span_of(expr).range()]))];
        let Some(budget) = self.budget.checked_sub(1) else { return unclear() };
        self.budget = budget;
        if let Some(long) = self.module.overview.alias(expr) {
            return self.choices(long, self.source.text());
        }
        match expr {
            Expr::NoneLiteral(_) => vec![none()],
            Expr::BinOp(it) if it.op == Operator::BitOr => {
                [self.choices(&it.left, text), self.choices(&it.right, text)].concat()
            }
            Expr::StringLiteral(quoted) if quoted.value.len() <= LONGEST_QUOTED => {
                let inner = quoted.value.to_str();
                match ruff_python_parser::parse_expression(inner) {
                    Ok(parsed) => self.choices(parsed.expr(), inner),
                    Err(_) => unclear(),
                }
            }
            Expr::Subscript(subscript) => self.subscripted(subscript, text).unwrap_or_else(unclear),
            Expr::EllipsisLiteral(_) => vec![value_of(expr, text)],
            Expr::Name(_) | Expr::Attribute(_) => match self.module.evaluate(expr) {
                Value::Class(index) => self.own_class(index),
                Value::Imported(name) => vec![TypeChoice::Named(plain_name(&name), Vec::new())],
                _ => unclear(),
            },
            _ => unclear(),
        }
    }

    fn subscripted(&mut self, subscript: &ExprSubscript, text: &str) -> Option<Vec<TypeChoice>> {
        let Value::Imported(name) = self.module.evaluate(&subscript.value) else { return None };
        let parts = match &*subscript.slice {
            Expr::Tuple(parts) => &parts.elts[..],
            only => std::slice::from_ref(only),
        };
        let name = plain_name(&name);
        Some(match name.as_str() {
            _ if self.module.overview.alias(&subscript.value).is_some() => return None,
            "Literal" => parts.iter().map(|it| value_of(it, text)).collect(),
            "Annotated" | "Final" => self.choices(parts.first()?, text),
            "Optional" => [self.choices(parts.first()?, text), vec![none()]].concat(),
            "Union" => parts.iter().flat_map(|it| self.choices(it, text)).collect(),
            _ => vec![TypeChoice::Named(
                name,
                parts.iter().map(|it| self.choices(it, text)).collect(),
            )],
        })
    }

    fn own_class(&mut self, index: usize) -> Vec<TypeChoice> {
        let (class, text) = (&self.module.classes[index], self.source.text());
        let is_enum =
            |base: &Value| matches!(base, Value::Imported(name) if name.starts_with("enum."));
        let members = || class.definition.body.iter().filter_map(assignment).map(|(_, it)| it);
        if readable_model(self.module, index).is_some() {
            self.waiting.push(index);
            vec![TypeChoice::Model(index, class.definition.name.to_string())]
        } else if class.bases.iter().any(is_enum) && members().all(Expr::is_literal_expr) {
            members().map(|it| value_of(it, text)).collect()
        } else {
            vec![TypeChoice::Unclear(squashed(self.source.slice(span_of(class.definition))))]
        }
    }
}

fn none() -> TypeChoice {
    TypeChoice::Value("None".to_owned())
}

/// One value of a `Literal` or an `Enum`, whichever quotes it has.
fn value_of(expr: &Expr, text: &str) -> TypeChoice {
    let written = || squashed(&text[span_of(expr).range()]);
    TypeChoice::Value(literal_text(expr).map_or_else(written, |it| format!("{it:?}")))
}

/// `typing.List` and `list` are one type.
fn plain_name(full: &str) -> String {
    match full.rsplit('.').next().unwrap_or(full) {
        old @ ("List" | "Dict" | "Set" | "FrozenSet" | "Tuple") => old.to_lowercase(),
        name => name.to_owned(),
    }
}

fn squashed(code: &str) -> String {
    code.split_whitespace().collect()
}
