//! Follows what each match depends on, as Espanso does when the match fires.
//!
//! One depth-first search covers the whole package, so a global variable is looked at once however
//! many matches use it, unless it reads a match's own variables.

mod edges;

use manifest_core::words::quote;
use manifest_core::{Location, Report, declare_rules, rules};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Defined, Scope, Template};
use super::{Use, params};
use crate::Variable;

declare_rules! {
    CYCLE = Rule::error("espanso/variable-cycle", "Variables wait for each other, or a match includes itself.")
        .why("The match fails, or crashes Espanso. Each of a match's variables waits for the one before it, \
              so reading a later one, or using a name twice, is a cycle too.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":a\"\n    replace: \"{{a}}\"\n    vars:\n      - {name: a, type: echo, params: {echo: \"{{b}}\"}}\n      - {name: b, type: clipboard}",
            "matches:\n  - trigger: \":a\"\n    replace: \"{{a}}\"\n    vars:\n      - {name: b, type: clipboard}\n      - {name: a, type: echo, params: {echo: \"{{b}}\"}}",
        );
    UNDEFINED_VARIABLE = Rule::warning("espanso/undefined-variable", "A reference names no variable.")
        .why("The match fails, unless the user defines a global variable of that name. There are no built-in variables. \
              Each name is reported once for a package or a folder, with a count.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":quote\"\n    replace: \"> {{clipboard}}\"",
            "matches:\n  - trigger: \":quote\"\n    replace: \"> {{clipboard}}\"\n    vars: [{name: clipboard, type: clipboard}]",
        );
    UNDEFINED_TRIGGER = Rule::warning("espanso/undefined-trigger", "A `match` variable names a trigger that no match has.")
        .why("The match fails, unless the user has a text match with that trigger.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":a\"\n    replace: \"{{b}}\"\n    vars: [{name: b, type: match, params: {trigger: \":b\"}}]",
            "matches:\n  - trigger: \":a\"\n    replace: \"{{b}}\"\n    vars: [{name: b, type: match, params: {trigger: \":b\"}}]\n  - {trigger: \":b\", replace: B}",
        );
}

/// The most steps spent on global variables that differ from match to match.
const BUDGET: usize = 2_000_000;
/// How many members of a cycle a message names.
const NAMED: usize = 8;

/// Something that is evaluated. The indices are into the [`Scope`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// The text of a match.
    Text(usize),
    /// A variable of a match.
    Local(usize, usize),
    /// A global variable, inside a match if that makes a difference to it.
    Global(Option<usize>, usize),
}

/// A dependency, and the text that causes it.
struct Edge {
    to: Node,
    place: Option<Location>,
}

struct Frame {
    node: Node,
    edges: std::vec::IntoIter<Edge>,
    /// The edge that is being followed.
    followed: Option<Location>,
    /// The depth of the innermost match on the stack.
    innermost_text: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    New,
    OnStack { depth: usize },
    Done,
}

/// How far the search is with each node.
struct Reached {
    /// Most nodes are texts, and are met in order, so a list serves them faster than a map.
    texts: Vec<Progress>,
    variables: FxHashMap<Node, Progress>,
}

impl Reached {
    fn of(&mut self, node: Node) -> &mut Progress {
        match node {
            Node::Text(index) => &mut self.texts[index],
            _ => self.variables.entry(node).or_insert(Progress::New),
        }
    }
}

struct Search<'s, 'p> {
    scope: &'s Scope<'p>,
    report: &'s mut Report,
    usage: Use,
    reached: Reached,
    /// The variables whose own parameters have been judged.
    judged: FxHashSet<*const Variable>,
    in_reported_cycle: FxHashSet<*const Variable>,
    /// The first evaluated reference to each variable.
    first_use: FxHashMap<*const Variable, Location>,
    /// The names that were reported as undefined, for each match.
    undefined: FxHashSet<(Option<usize>, &'p str)>,
    /// The controls of each form that is referred to, unless its layout is not fixed.
    controls: FxHashMap<*const Variable, Option<FxHashSet<&'p str>>>,
    steps: usize,
}

pub(super) fn check(scope: &Scope<'_>, report: &mut Report) {
    let mut search = Search {
        scope,
        report,
        usage: Use::Evaluated,
        reached: Reached {
            texts: vec![Progress::New; scope.templates.len()],
            variables: FxHashMap::default(),
        },
        judged: FxHashSet::default(),
        in_reported_cycle: FxHashSet::default(),
        first_use: FxHashMap::default(),
        undefined: FxHashSet::default(),
        controls: FxHashMap::default(),
        steps: 0,
    };
    let (evaluated, dormant): (Vec<_>, Vec<_>) =
        (0..scope.templates.len()).partition(|index| scope.templates[*index].is_evaluated);
    for index in evaluated {
        if search.steps > BUDGET {
            let template = &scope.templates[index];
            let message =
                format!("following global variables took more than the limit of {BUDGET} steps");
            let found =
                search.report.add(&rules::LIMIT, template.source.at(template.text.span), message);
            found.hint("let fewer global variables read the variables of a match; later matches were not checked");
            return;
        }
        search.explore(Node::Text(index));
    }
    search.usage = Use::Dormant;
    dormant.into_iter().for_each(|index| search.explore(Node::Text(index)));
    for (index, global) in scope.globals.iter().enumerate() {
        if !search.judged.contains(&std::ptr::from_ref(global.variable)) {
            search.explore(Node::Global(None, index));
        }
    }
    for defined in
        scope.templates.iter().flat_map(Template::locals).chain(scope.globals.iter().copied())
    {
        params::check_type(
            defined,
            search.first_use.get(&std::ptr::from_ref(defined.variable)),
            search.report,
        );
    }
}

impl<'p> Search<'_, 'p> {
    /// The variable that `node` evaluates. A local of type `global` stands for that global.
    fn definition(&self, node: Node) -> Option<Defined<'p>> {
        match node {
            Node::Text(_) => None,
            Node::Global(_, index) => Some(self.scope.globals[index]),
            Node::Local(template, index) => {
                let local = self.scope.templates[template].local(index);
                let global =
                    self.scope.global(&local.variable.name).filter(|_| local.variable.is("global"));
                Some(global.map_or(local, |index| self.scope.globals[index]))
            }
        }
    }

    fn explore(&mut self, root: Node) {
        let mut stack: Vec<Frame> = Vec::new();
        if *self.reached.of(root) == Progress::New {
            self.enter(root, &mut stack);
        }
        while let Some(top) = stack.last_mut() {
            let Some(edge) = top.edges.next() else {
                *self.reached.of(top.node) = Progress::Done;
                stack.pop();
                continue;
            };
            top.followed = edge.place;
            match *self.reached.of(edge.to) {
                Progress::New => self.enter(edge.to, &mut stack),
                Progress::OnStack { depth } => self.report_cycle(&stack[depth..], depth),
                Progress::Done => {}
            }
        }
    }

    fn enter(&mut self, node: Node, stack: &mut Vec<Frame>) {
        *self.reached.of(node) = Progress::OnStack { depth: stack.len() };
        let mut is_repeat = false;
        if let Some(defined) = self.definition(node) {
            is_repeat = !self.judged.insert(defined.variable);
            if !is_repeat {
                params::check(defined, self.usage, self.report);
            }
        }
        let outer = stack.last().and_then(|top| top.innermost_text);
        let innermost_text = if matches!(node, Node::Text(_)) { Some(stack.len()) } else { outer };
        let edges = self.edges(node);
        self.steps += usize::from(is_repeat) * (1 + edges.len());
        stack.push(Frame { node, edges: edges.into_iter(), followed: None, innermost_text });
    }

    /// `cycle` is the top of the stack, from `depth` on.
    fn report_cycle(&mut self, cycle: &[Frame], depth: usize) {
        let members = cycle.iter().filter_map(|frame| self.definition(frame.node)).take(NAMED + 1);
        let members: Vec<_> = members.collect();
        let known = self.in_reported_cycle.len();
        self.in_reported_cycle
            .extend(members.iter().map(|member| std::ptr::from_ref(member.variable)));
        let is_new = self.in_reported_cycle.len() == known + members.len();
        let place = cycle.iter().rev().find_map(|frame| frame.followed.clone());
        let (Some(first), Some(place), true) = (members.first(), place, is_new) else { return };

        let mut names: Vec<_> =
            members.iter().map(|member| quote(&*member.variable.name)).collect();
        if let Some(surplus) = names.get_mut(NAMED) {
            *surplus = "…".to_owned();
        }
        let path = format!("{} → {}", names.join(" → "), names[0]);
        let through_match = cycle.last().is_some_and(|top| top.innermost_text >= Some(depth));
        let (message, hint) = match through_match {
            true => (
                format!("this match includes itself, without end: {path}"),
                "let the `match` variable name another trigger",
            ),
            false => (
                format!("these variables wait for each other: {path}"),
                "remove one reference; a match's variables also wait for those above them",
            ),
        };
        self.usage
            .fail(&CYCLE, place, message, self.report)
            .label(first.name_location(), "the cycle starts here")
            .hint(hint);
    }
}
