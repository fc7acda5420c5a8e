//! Gathers the functions that a Typst file defines, and its calls of functions by their names.

use std::collections::HashMap;

use manifest_core::{Span, Spanned};
use typst_syntax::{SyntaxKind as Kind, ast};

use super::syntax::{Context, Placed, guarded_part};

/// How a call gives a parameter its value.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Slot {
    Position(usize),
    Name(String),
}

/// A function that `let` defines.
pub(super) struct Function {
    pub(super) name: String,
    /// Its parameters, by their names.
    pub(super) slots: HashMap<String, Slot>,
}

pub(super) struct Call {
    pub(super) function: String,
    pub(super) span: Span,
    /// The arguments that are strings.
    pub(super) literals: Vec<(Slot, Spanned<String>)>,
    /// Whether nothing around it can supply a context.
    pub(super) lacks_context: bool,
}

#[derive(Default)]
pub(super) struct Calls {
    /// By where their bodies are.
    pub(super) functions: HashMap<Span, Function>,
    pub(super) calls: Vec<Call>,
}

impl Calls {
    pub(super) fn note(&mut self, placed: Placed<'_>, context: Context) {
        match placed.node.kind() {
            Kind::LetBinding => drop(self.note_function(placed)),
            Kind::FuncCall => drop(self.note_call(placed, context)),
            Kind::ShowRule => drop(self.note_template(placed, context)),
            _ => {}
        }
    }

    /// Both `let f(a) = …` and `let f = a => …` define one.
    fn note_function(&mut self, binding: Placed<'_>) -> Option<()> {
        let placed = binding.child(Kind::Closure)?;
        let closure = placed.node.cast::<ast::Closure>()?;
        let name = match closure.name() {
            Some(name) => name.as_str(),
            None => binding.child(Kind::Ident)?.name()?,
        };
        let (mut slots, mut position) = (HashMap::new(), Some(0));
        for parameter in closure.params().children() {
            match parameter {
                ast::Param::Pos(pattern) => {
                    if let (ast::Pattern::Normal(ast::Expr::Ident(name)), Some(at)) =
                        (pattern, position)
                    {
                        slots.insert(name.as_str().to_owned(), Slot::Position(at));
                    }
                    position = position.map(|it| it + 1);
                }
                ast::Param::Named(named) => {
                    let name = named.name().as_str().to_owned();
                    slots.insert(name.clone(), Slot::Name(name));
                }
                // The parameters after `..rest` count from the end.
                ast::Param::Spread(_) => position = None,
            }
        }
        self.functions.insert(guarded_part(placed)?, Function { name: name.to_owned(), slots });
        Some(())
    }

    fn note_call(&mut self, placed: Placed<'_>, context: Context) -> Option<()> {
        let (callee, arguments) = placed.call()?;
        self.add(callee, Some(arguments), context)
    }

    /// `show: template` and `show: template.with(…)` call it at once, with the rest of the file.
    fn note_template(&mut self, rule: Placed<'_>, context: Context) -> Option<()> {
        let [only] = Vec::from_iter(rule.operands())[..] else { return None };
        match only.call() {
            Some((callee, arguments)) => {
                let (function, method) = callee.access()?;
                if method.name()? == "with" {
                    self.add(function, Some(arguments), context)
                } else {
                    None
                }
            }
            None => self.add(only, None, context),
        }
    }

    fn add(
        &mut self,
        callee: Placed<'_>,
        arguments: Option<Placed<'_>>,
        context: Context,
    ) -> Option<()> {
        let function = callee.name()?;
        let literals = arguments.map(literals).unwrap_or_default();
        let lacks_context = context.function.is_none() && !context.is_contextual;
        if lacks_context || !literals.is_empty() {
            let function = function.to_owned();
            self.calls.push(Call { function, span: callee.span(), literals, lacks_context });
        }
        Some(())
    }
}

fn literals(arguments: Placed<'_>) -> Vec<(Slot, Spanned<String>)> {
    let literal = |value: Placed<'_>| Some(value.span().with(value.string()?));
    let positional = arguments.operands().take_while(|it| it.node.kind() != Kind::Spread);
    let positional =
        positional.enumerate().filter_map(|(at, it)| Some((Slot::Position(at), literal(it)?)));
    let named = arguments.children().filter_map(|it| {
        let name = it.node.cast::<ast::Named>()?.name().as_str().to_owned();
        Some((Slot::Name(name), literal(it.operands().last()?)?))
    });
    positional.chain(named).collect()
}
