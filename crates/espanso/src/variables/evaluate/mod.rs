//! Follows what each match depends on, as Espanso does when the match fires.
//!
//! One depth-first search covers the whole package, so a global variable is looked at once however
//! many matches use it, unless it reads a match's own variables.

mod edges;

use manifest_core::words::quote;
use manifest_core::{Repeats, Report, Source, Span, declare_rules, rules};
use rustc_hash::{FxHashMap, FxHashSet};

use super::advice::Adviser;
use super::undefined::Undefined;
use super::{Use, boxes, params};
use crate::Variable;
use crate::render::citation::{Citation, CitationKey};
use crate::render::scope::{Defined, PoolScope, Template};

declare_rules! {
CYCLE = Rule::error("espanso/variable-cycle", "Variables wait for each other, or a match includes itself.")
    .why("The match fails, or crashes Espanso. Each of a match's variables waits for the one before it, \
          so reading a later one, or using a name twice, is a cycle too. The groups of its regex come first.")
    .example(
        "package.yml",
        "matches:\n  - trigger: \":a\"\n    replace: \"{{a}}\"\n    vars:\n      - {name: a, type: echo, params: {echo: \"{{b}}\"}}\n      - {name: b, type: clipboard}",
        "matches:\n  - trigger: \":a\"\n    replace: \"{{a}}\"\n    vars:\n      - {name: b, type: clipboard}\n      - {name: a, type: echo, params: {echo: \"{{b}}\"}}",
    );
}

/// The most steps spent on global variables that differ from match to match.
const BUDGET: usize = 2_000_000;
/// How many members of a cycle a message names.
const NAMED: usize = 8;

/// Something that is evaluated. The indices are into the [`PoolScope`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// The text of a match.
    Text(usize),
    /// A variable of a match.
    Local(usize, usize),
    /// A global variable, inside a match if that makes a difference to it.
    Global(Option<usize>, usize),
}

/// A dependency, and the text that causes it.
struct Edge<'p> {
    to: Step,
    cause: Option<Citation<'p>>,
}

struct Frame<'p> {
    step: Step,
    edges: std::vec::IntoIter<Edge<'p>>,
    /// The edge that is being followed.
    followed: Option<Citation<'p>>,
    /// The depth of the innermost match on the stack.
    innermost_text: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    OnStack { depth: usize },
    Done,
}

/// How far the search is with each step.
struct Visits {
    /// Most nodes are texts, and are met in order, so a list serves them faster than a map.
    texts: Vec<Visit>,
    variables: FxHashMap<Step, Visit>,
}

impl Visits {
    fn of(&mut self, step: Step) -> &mut Visit {
        match step {
            Step::Text(index) => &mut self.texts[index],
            _ => self.variables.entry(step).or_insert(Visit::New),
        }
    }
}

/// Tells variables apart, by where each is in memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct VariableId(usize);

impl VariableId {
    fn of(defined: Defined<'_>) -> Self {
        Self(std::ptr::from_ref::<Variable>(defined.variable).addr())
    }
}

/// What the matches of some pools make use of.
#[derive(Default)]
pub(super) struct Used {
    evaluated: FxHashSet<VariableId>,
    /// The variables that an evaluated reference names.
    named: FxHashSet<VariableId>,
}

impl Used {
    pub(super) fn merge(&mut self, other: Self) {
        self.evaluated.extend(other.evaluated);
        self.named.extend(other.named);
    }
}

struct Evaluation<'s, 'p> {
    scope: &'s PoolScope<'p>,
    adviser: Adviser<'s, 'p>,
    /// What any pool uses, if there are several.
    used: &'s Used,
    report: &'s mut Report,
    repeats: Repeats,
    usage: Use,
    reached: Visits,
    /// The variables that the search has been to.
    visited: FxHashSet<VariableId>,
    in_reported_cycle: FxHashSet<VariableId>,
    /// The first evaluated reference to each variable.
    first_use: FxHashMap<VariableId, Citation<'p>>,
    undefined: Vec<Undefined<'p>>,
    /// The names that are known to be undefined, for each match.
    undefined_names: FxHashSet<(Option<usize>, &'p str)>,
    /// The citations that are known to be at fault. An alias can repeat each a thousand times.
    faulty: FxHashSet<CitationKey>,
    /// The layouts whose boxes have been checked.
    layouts: FxHashSet<(*const Source, Span)>,
    /// The controls of each layout that is referred to, unless other variables add to it.
    controls: FxHashMap<Option<(*const Source, Span)>, Option<FxHashSet<&'p str>>>,
    steps: usize,
}

/// What the matches of `scope` evaluate.
pub(super) fn used_in(scope: &PoolScope<'_>) -> Used {
    let (nothing, mut unheard) = (Used::default(), Report::default());
    let mut search = Evaluation::new(scope, &nothing, &mut unheard);
    search.explore_evaluated();
    Used { evaluated: search.visited, named: search.first_use.into_keys().collect() }
}

/// Reports the faults of the variables in `scope`, and gives the names that it lacks.
pub(super) fn check<'p>(
    scope: &PoolScope<'p>,
    used: &Used,
    report: &mut Report,
) -> Vec<Undefined<'p>> {
    let mut search = Evaluation::new(scope, used, report);
    if search.explore_evaluated() {
        search.explore_dormant();
        search.check_types();
    }
    search.undefined
}

impl<'s, 'p> Evaluation<'s, 'p> {
    fn new(scope: &'s PoolScope<'p>, used: &'s Used, report: &'s mut Report) -> Self {
        let texts = vec![Visit::New; scope.templates.len()];
        Self {
            scope,
            adviser: Adviser::new(scope),
            used,
            repeats: Repeats::from_now(report),
            report,
            usage: Use::Evaluated,
            reached: Visits { texts, variables: FxHashMap::default() },
            visited: FxHashSet::default(),
            in_reported_cycle: FxHashSet::default(),
            first_use: FxHashMap::default(),
            undefined: Vec::new(),
            undefined_names: FxHashSet::default(),
            faulty: FxHashSet::default(),
            layouts: FxHashSet::default(),
            controls: FxHashMap::default(),
            steps: 0,
        }
    }

    /// Follows each match that evaluates anything. Says whether it got through all of them.
    fn explore_evaluated(&mut self) -> bool {
        for (index, template) in self.scope.templates.iter().enumerate() {
            if !template.is_evaluated {
                continue;
            }
            if self.steps > BUDGET {
                let message = format!(
                    "following global variables took more than the limit of {BUDGET} steps"
                );
                let found =
                    self.report.add(&rules::LIMIT, template.source.at(template.text.span), message);
                found.hint("let fewer global variables read the variables of a match; later matches were not checked");
                return false;
            }
            self.explore(Step::Text(index));
        }
        true
    }

    fn explore_dormant(&mut self) {
        self.usage = Use::Dormant;
        for (index, template) in self.scope.templates.iter().enumerate() {
            if !template.is_evaluated {
                self.explore(Step::Text(index));
            }
        }
        for (index, global) in self.scope.globals.iter().enumerate() {
            if !self.visited.contains(&VariableId::of(*global)) {
                self.explore(Step::Global(None, index));
            }
        }
    }

    fn check_types(&mut self) {
        let locals = self.scope.templates.iter().flat_map(Template::locals).map(|it| (it, false));
        for (defined, is_global) in locals.chain(self.scope.globals.iter().map(|it| (*it, true))) {
            let id = VariableId::of(defined);
            let first_use = self.first_use.get(&id);
            if first_use.is_some() || !self.used.named.contains(&id) {
                params::check_type(
                    defined,
                    is_global,
                    first_use.map(|it| it.location()).as_ref(),
                    self.report,
                );
                self.repeats.thin(self.report);
            }
        }
    }

    /// Whether `defined` is dormant only here. The pool that evaluates it reports its faults.
    fn is_judged_elsewhere(&self, defined: Defined<'_>) -> bool {
        self.usage == Use::Dormant && self.used.evaluated.contains(&VariableId::of(defined))
    }

    /// The variable that `step` evaluates.
    fn definition(&self, step: Step) -> Option<Defined<'p>> {
        match step {
            Step::Text(_) => None,
            Step::Global(_, index) => Some(self.scope.globals[index]),
            Step::Local(template, index) => {
                self.scope.definition(self.scope.templates[template].local(index))
            }
        }
    }

    fn explore(&mut self, root: Step) {
        let mut stack: Vec<Frame<'p>> = Vec::new();
        if *self.reached.of(root) == Visit::New {
            self.enter(root, &mut stack);
        }
        while let Some(top) = stack.last_mut() {
            let Some(edge) = top.edges.next() else {
                *self.reached.of(top.step) = Visit::Done;
                stack.pop();
                continue;
            };
            top.followed = edge.cause;
            match *self.reached.of(edge.to) {
                Visit::New => self.enter(edge.to, &mut stack),
                Visit::OnStack { depth } => self.report_cycle(&stack[depth..], depth),
                Visit::Done => {}
            }
        }
    }

    fn enter(&mut self, step: Step, stack: &mut Vec<Frame<'p>>) {
        *self.reached.of(step) = Visit::OnStack { depth: stack.len() };
        let mut is_repeat = false;
        if let Some(defined) = self.definition(step) {
            is_repeat = !self.visited.insert(VariableId::of(defined));
            if !is_repeat && !self.is_judged_elsewhere(defined) {
                params::check(defined, self.usage, self.report);
                if defined.variable.is("form")
                    && defined.layout_place().is_some_and(|it| self.layouts.insert(it))
                {
                    boxes::check(defined, self.report);
                }
            }
        }
        let outer = stack.last().and_then(|top| top.innermost_text);
        let innermost_text = if matches!(step, Step::Text(_)) { Some(stack.len()) } else { outer };
        let edges = self.edges(step);
        self.repeats.thin(self.report);
        self.steps += usize::from(is_repeat) * (1 + edges.len());
        stack.push(Frame { step, edges: edges.into_iter(), followed: None, innermost_text });
    }

    /// `cycle` is the top of the stack, from `depth` on.
    fn report_cycle(&mut self, cycle: &[Frame<'p>], depth: usize) {
        let members = cycle.iter().filter_map(|frame| self.definition(frame.step)).take(NAMED + 1);
        let members: Vec<_> = members.collect();
        let known = self.in_reported_cycle.len();
        self.in_reported_cycle.extend(members.iter().copied().map(VariableId::of));
        let is_new = self.in_reported_cycle.len() == known + members.len();
        if !is_new || members.iter().any(|member| self.is_judged_elsewhere(*member)) {
            return;
        }
        let cause = cycle.iter().rev().find_map(|frame| frame.followed);
        let Some((first, place)) = members.first().zip(cause.map(Citation::location)) else {
            return;
        };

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
