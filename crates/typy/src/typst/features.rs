//! Gathers a Typst file's uses of what Typst has removed, and of what needs a context.

use std::collections::HashMap;

use manifest_core::Span;
use typst_syntax::{SyntaxKind as Kind, ast};

use super::scope::Scope;
use super::syntax::{Context, Placed, bound_after, bound_in_body};

/// What is wrong with a piece of code, or may be.
#[derive(Clone, Copy)]
pub(super) enum Misuse {
    /// What is gone, and what to write instead.
    Removed(&'static str, &'static str),
    NeedsContext,
}

/// What a piece of code calls.
pub(super) enum CallSubject {
    /// One of Typst's functions, or a method of what that gives.
    BuiltIn(&'static str, Misuse),
    /// A method of a variable, which may hold a counter or a state.
    Method { variable: String, method: String, has_arguments: bool },
}

pub(super) struct FeatureUse {
    pub(super) subject: CallSubject,
    pub(super) span: Span,
    pub(super) context: Context,
    /// Whether an `import …: *` may have given the name another meaning.
    pub(super) follows_wildcard: bool,
}

#[derive(Default)]
pub(super) struct Features {
    pub(super) uses: Vec<FeatureUse>,
    /// The variables that `let` gives a `counter` or a `state`, and which of the two.
    pub(super) trackers: HashMap<String, &'static str>,
}

const LOCATION: &str = "drop that argument, and call it after `context`";

/// Judges a call of a method of a `tracker`, which is `counter` or `state`.
pub(super) fn of_method(tracker: &str, method: &str, has_arguments: bool) -> Option<Misuse> {
    Some(match (tracker, method) {
        ("state", "display") => Misuse::Removed(
            "`display` on a state",
            "write `context NAME.get()`, with the state's name",
        ),
        (_, "final") if has_arguments => {
            Misuse::Removed("a location as an argument of `final`", LOCATION)
        }
        (_, "display" | "get" | "final" | "at") => Misuse::NeedsContext,
        _ => return None,
    })
}

/// Judges a call, or a set rule, of one of Typst's functions.
fn of_function(function: &str, arguments: Placed<'_>) -> Option<Misuse> {
    let mut positional = arguments.operands().map(|it| it.node.kind());
    let (first, second) = (positional.next(), positional.next());
    let has_second = second.is_some_and(|kind| kind != Kind::Spread);
    let indent = arguments.named("indent").map(|it| it.node.kind());
    let (what, cure) = match function {
        "style" => ("`style`", "write `context { … }` in place of `style(styles => { … })`"),
        "locate" if first == Some(Kind::Closure) => {
            ("`locate` of a function", "write `context { … }`, with `here()` for the location")
        }
        "query" if has_second => ("a location as the second argument of `query`", LOCATION),
        "measure" if has_second => ("styles as the second argument of `measure`", LOCATION),
        "cite" if first == Some(Kind::Str) => {
            ("`cite` of a string", "write the key as a label, `<key>`, or as `label(\"key\")`")
        }
        "outline" if arguments.named("fill").is_some() => {
            ("`fill` on `outline`", "write `set outline.entry(fill: …)`")
        }
        "outline" if matches!(indent, Some(Kind::Bool | Kind::None)) => (
            "`true`, `false` or `none` as the `indent` of `outline`",
            "write `indent: auto`, or `indent: 0pt` for no indent",
        ),
        "here" | "locate" | "measure" | "query" | "target" => return Some(Misuse::NeedsContext),
        _ => return None,
    };
    Some(Misuse::Removed(what, cure))
}

impl Features {
    pub(super) fn note(&mut self, placed: Placed<'_>, context: Context, scope: Scope) {
        let mut add = |subject, span, context| {
            self.uses.push(FeatureUse {
                subject,
                span,
                context,
                follows_wildcard: scope.imports_all,
            });
        };
        match placed.node.kind() {
            Kind::FuncCall | Kind::SetRule => {
                if let Some((subject, span)) = subject_of(placed, scope) {
                    add(subject, span, context);
                }
            }
            Kind::ShowRule => {
                for (field, misuse) in old_entry_fields(placed, scope).unwrap_or_default() {
                    add(
                        CallSubject::BuiltIn("outline", misuse),
                        field,
                        Context { is_guarded: true, ..context },
                    );
                }
            }
            Kind::LetBinding => {
                let name = placed.child(Kind::Ident).and_then(Placed::name);
                let value = placed.child(Kind::FuncCall).and_then(|it| tracker(it, scope));
                if let Some((name, tracker)) = name.zip(value) {
                    self.trackers.insert(name.to_owned(), tracker);
                }
            }
            _ => {}
        }
    }
}

/// `counter` or `state`, if `placed` calls one of the two.
fn tracker(placed: Placed<'_>, scope: Scope) -> Option<&'static str> {
    scope.built_in(placed.call()?.0.name()?).filter(|name| matches!(*name, "counter" | "state"))
}

fn subject_of(call: Placed<'_>, scope: Scope) -> Option<(CallSubject, Span)> {
    let (callee, arguments) = call.call()?;
    let Some((owner, method)) = callee.access() else {
        let function = scope.built_in(callee.name()?)?;
        return Some((
            CallSubject::BuiltIn(function, of_function(function, arguments)?),
            callee.span(),
        ));
    };
    let (method, has_arguments) = (method.name()?, arguments.operands().next().is_some());
    let subject = match tracker(owner, scope) {
        Some(tracker) => CallSubject::BuiltIn(tracker, of_method(tracker, method, has_arguments)?),
        None => {
            of_method("counter", method, has_arguments)?;
            CallSubject::Method {
                variable: owner.name()?.to_owned(),
                method: method.to_owned(),
                has_arguments,
            }
        }
    };
    Some((subject, callee.span()))
}

/// Each `it.body` and `it.page` in `show outline.entry: it => …`. Both are methods now.
fn old_entry_fields(rule: Placed<'_>, scope: Scope) -> Option<Vec<(Span, Misuse)>> {
    let [selector, function] = Vec::from_iter(rule.operands())[..] else { return None };
    let element = match selector.call() {
        Some((filter, _)) => filter.access()?.0,
        None => selector,
    };
    let (owner, field) = element.access()?;
    let is_entry = scope.built_in(owner.name()?) == Some("outline") && field.name()? == "entry";
    let [entry] = &bound_in_body(function.node)[..] else { return None };
    if !is_entry {
        return None;
    }
    let (mut found, mut waiting) = (Vec::new(), vec![function.operands().last()?]);
    while let Some(part) = waiting.pop() {
        if bound_after(part.node).contains(entry) {
            return None;
        }
        if bound_in_body(part.node).contains(entry) || part.node.is::<ast::ShowRule>() {
            continue;
        }
        if let Some((owner, field)) = part.access()
            && owner.name() == Some(entry)
        {
            let misuse = match field.name() {
                Some("body") => {
                    Misuse::Removed("the field `body` of an outline entry", "call it: `.body()`")
                }
                Some("page") => {
                    Misuse::Removed("the field `page` of an outline entry", "call it: `.page()`")
                }
                _ => continue,
            };
            found.push((part.span(), misuse));
        }
        match part.call().and_then(|(callee, arguments)| Some((callee.access()?.0, arguments))) {
            Some((owner, arguments)) => waiting.extend([owner, arguments]),
            None => waiting.extend(part.children()),
        }
    }
    Some(found)
}
