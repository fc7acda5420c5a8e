//! What pydantic 1 accepted, and the pydantic 2 that typy needs refuses.

use manifest_core::words::quote;
use manifest_core::{Report, Severity, Source, Span, SpanSet, declare_rules};
use ruff_python_ast::{Expr, ExprCall, Stmt};

use super::common::{assignment, callee, may_be_true, model_with, span_of};
use super::model::{Model, pydantic_name};
use super::module::Module;
use super::options::ModelOption;
use super::value::Value;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    OLD_PYDANTIC = Rule::error("typy/old-pydantic", "A model is written in a way that only pydantic 1 accepts.")
        .why("typy needs pydantic 2, so loading the file fails. It is only a warning in code that \
              may not run.")
        .example(PYTHON_FILE, model_with!("code: str = Field(regex=\"^[A-Z]+$\")"), model_with!("code: str = Field(pattern=\"^[A-Z]+$\")"));
}

/// Each argument that is gone: its functions, its name, and what to do.
const ARGUMENTS: [(&[&str], &str, &str); 5] = [
    (&["Field", "constr"], "regex", "write `pattern`"),
    (&["Field"], "const", "give the field the type `Literal[…]`"),
    (
        &["Field", "conlist"],
        "unique_items",
        "remove it, and test for repeats in a `field_validator`",
    ),
    (COLLECTIONS, "min_items", "write `min_length`"),
    (COLLECTIONS, "max_items", "write `max_length`"),
];
const COLLECTIONS: &[&str] = &["conlist", "conset", "confrozenset"];

pub(super) fn check(module: &Module<'_>, source: &Source, report: &mut Report) {
    let mut faults = OldSpellings { module, source, report };
    let (mut sure, mut lenient) = (Vec::new(), Vec::new());
    for model in (0..module.classes.len()).filter_map(|index| Model::of(module, index)) {
        faults.check_class(&model);
        let is_on = |option: ModelOption| option.may_be_on(&model, module);
        if is_on(ModelOption::OtherRegexEngine) {
            lenient.extend(model.lineage.iter().map(|class| span_of(class.definition)));
        } else if model.severity() == Severity::Error && !is_on(ModelOption::DefersBuild) {
            let own = span_of(model.class().definition).range();
            let fields = model.fields().map(|field| span_of(field.written));
            sure.extend(fields.filter(|field| own.contains(&field.start())));
        }
    }
    let (sure, lenient) = (SpanSet::from_iter(sure), SpanSet::from_iter(lenient));
    for used in &module.library_uses {
        let (Expr::Call(call), Some(function)) = (used.expr, pydantic_name(&used.subject)) else {
            continue;
        };
        faults.check_arguments(call, function, used.reach.severity());
        // A pattern is compiled only once a model has it, and by that model's engine.
        let start = span_of(call).start();
        if sure.covers(start) {
            faults.check_pattern(call, used.reach.severity());
        } else if lenient.is_empty() || used.is_in_class && !lenient.covers(start) {
            faults.check_pattern(call, Severity::Warning);
        }
    }
}

struct OldSpellings<'f, 'a> {
    module: &'f Module<'a>,
    source: &'f Source,
    report: &'f mut Report,
}

impl OldSpellings<'_, '_> {
    fn add(&mut self, span: Span, severity: Severity, message: impl Into<String>, hint: &str) {
        self.report.add(&OLD_PYDANTIC, self.source.at(span), message).severity(severity).hint(hint);
    }

    fn check_arguments(&mut self, call: &ExprCall, function: &str, severity: Severity) {
        for (functions, name, hint) in ARGUMENTS {
            if functions.contains(&function)
                && let Some(keyword) = call.arguments.find_keyword(name)
                && !keyword.value.is_none_literal_expr()
            {
                let message = format!("`{function}` has no `{name}` in pydantic 2");
                self.add(span_of(keyword), severity, message, hint);
            }
        }
    }

    fn check_pattern(&mut self, call: &ExprCall, severity: Severity) {
        let Some(keyword) = call.arguments.find_keyword("pattern") else { return };
        let Value::Text(pattern) = self.module.evaluate(&keyword.value) else { return };
        if let Some(found) = look_around(&pattern) {
            let message = format!("pydantic 2 refuses {} in a `pattern`", quote(found));
            let hint = "wrap the pattern in `re.compile(…)`, so that Python's own engine runs it";
            self.add(span_of(&keyword.value), severity, message, hint);
        }
    }

    fn check_class(&mut self, model: &Model<'_, '_>) {
        let (body, severity) = (&model.class().definition.body, model.severity());
        let mut assigned = body.iter().filter_map(assignment);
        let has_options =
            assigned.any(|(name, value)| name == "model_config" && has_entries(value));
        for stmt in body {
            let target = match stmt {
                Stmt::AnnAssign(it) => Some(&*it.target),
                Stmt::Assign(it) => it.targets.first(),
                _ => None,
            };
            if let Some(Expr::Name(name)) = target
                && name.id == "__root__"
            {
                let hint = "derive the class from `pydantic.RootModel`, and call the field `root`";
                self.add(span_of(name), severity, "pydantic 2 has no `__root__`", hint);
            }
            match stmt {
                Stmt::ClassDef(config) if has_options && config.name.as_str() == "Config" => {
                    let message = "pydantic 2 refuses `class Config` beside `model_config`";
                    let hint = "move its options into `model_config`";
                    self.add(span_of(&config.name), severity, message, hint);
                }
                Stmt::FunctionDef(function) => {
                    for decorator in &function.decorator_list {
                        self.check_root_validator(&decorator.expression, severity);
                    }
                }
                _ => {}
            }
        }
    }

    fn check_root_validator(&mut self, decorator: &Expr, severity: Severity) {
        if pydantic_name(&self.module.evaluate(callee(decorator))) != Some("root_validator") {
            return;
        }
        let mut keywords =
            decorator.as_call_expr().into_iter().flat_map(|it| &it.arguments.keywords);
        let may_pass = keywords.any(|keyword| {
            let is_cure = |name: &str| matches!(name, "pre" | "skip_on_failure");
            keyword.arg.as_ref().is_none_or(|name| is_cure(name) && may_be_true(&keyword.value))
        });
        if !may_pass {
            let message =
                "pydantic 2 refuses a `root_validator` without `pre` or `skip_on_failure`";
            let hint = "write `@root_validator(skip_on_failure=True)`, or use `@model_validator(mode=\"after\")`";
            self.add(span_of(decorator), severity, message, hint);
        }
    }
}

/// Whether a table of options is surely not empty.
fn has_entries(table: &Expr) -> bool {
    match table {
        Expr::Dict(dict) => dict.items.iter().any(|item| item.key.is_some()),
        Expr::Call(call) => call.arguments.keywords.iter().any(|keyword| keyword.arg.is_some()),
        _ => false,
    }
}

/// The start of the first look-ahead or look-behind in `pattern`.
fn look_around(pattern: &str) -> Option<&'static str> {
    let (mut is_escaped, mut is_in_class) = (false, false);
    for (at, character) in pattern.char_indices() {
        match character {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '[' => is_in_class = true,
            ']' => is_in_class = false,
            '(' if !is_in_class => {
                let mut starts = ["(?=", "(?!", "(?<=", "(?<!"].into_iter();
                if let Some(found) = starts.find(|start| pattern[at..].starts_with(start)) {
                    return Some(found);
                }
            }
            _ => {}
        }
    }
    None
}
