//! Faults of the graph as a whole: cycles, and one name for two packages.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet, VecDeque};

use manifest_core::words::quote;
use manifest_core::{Location, Report, declare_rules, order};

use super::edges::misnamed;
use super::node::{Graph, PackageNode};

declare_rules! {
    CYCLE = Rule::error("kintsu/cycle", "Packages depend on each other in a circle.")
        .why("None of them can be compiled first.");
    CONFLICT = Rule::error("kintsu/version-conflict", "One package is needed in two versions.")
        .why("A name is also a namespace, so a graph holds only one version of it.");
    DUPLICATE = Rule::warning("kintsu/duplicate-package", "One name and version comes from two places.")
        .why("Only one of the copies is used, and they may differ.");
}

/// The most names that a message gives of one route.
const ROUTE_LENGTH: usize = 12;

pub(super) fn check(graph: &Graph, report: &mut Report) {
    // A package that was found under another name is not meant, so it clashes with nothing.
    let meant = |node: &PackageNode| {
        let edges =
            node.edges().filter(|(it, to)| misnamed(it, &graph.nodes[*to].package).is_none());
        edges.map(|(_, to)| to).collect()
    };
    let edges: Vec<_> = graph.nodes.iter().map(meant).collect();
    let order = order::dependents_first(&edges, graph.roots(), |cycle| {
        let [first, .., last] = *cycle else { return };
        let names = cycle.iter().map(|node| graph.nodes[*node].package.name());
        report_cycle(names, edge(graph, last, first), report);
    });
    let matters = leads_to_a_repeated_name(graph, &edges);
    let (mut covered, mut reported) = (HashSet::new(), HashSet::new());
    // What a root reaches includes all that the roots below it do, so those need no search.
    for root in order.into_iter().filter(|node| graph.roots().contains(node) && matters[*node]) {
        if !covered.contains(&root) {
            let search = ShapeSearch::from(root, graph, &edges, &matters);
            for pair in
                search.clashes.iter().filter(|[a, b]| reported.insert((*a.min(b), *a.max(b))))
            {
                search.report(*pair, graph, report);
            }
            covered.extend(search.parents.into_keys());
        }
    }
}

/// `closing` is the dependency of the last of `names` on the first.
pub(crate) fn report_cycle<'n>(
    names: impl ExactSizeIterator<Item = &'n str>,
    closing: Location,
    report: &mut Report,
) {
    let is_cut = names.len() > ROUTE_LENGTH;
    let mut shown: Vec<_> = names.take(ROUTE_LENGTH).map(quote).collect();
    shown.extend(is_cut.then(|| "…".to_owned()).into_iter().chain(shown.first().cloned()));
    let message = format!("this dependency closes a cycle: {}", shown.join(" → "));
    report
        .add(&CYCLE, closing, message)
        .hint("move what they share into a package that depends on neither");
}

/// Where `from` names `to`.
fn edge(graph: &Graph, from: usize, to: usize) -> Location {
    let node = &graph.nodes[from];
    let dependency = node.edges().find(|(_, target)| *target == to);
    dependency
        .map_or_else(|| node.package.file.whole(), |(it, _)| node.package.file.at(it.name.span))
}

fn name(graph: &Graph, node: usize) -> Option<&str> {
    graph.nodes[node].package.manifest.package.name.as_ref().map(|name| name.as_str())
}

/// Usually no name is repeated, and no root needs a search of its own.
fn leads_to_a_repeated_name(graph: &Graph, edges: &[Vec<usize>]) -> Vec<bool> {
    let mut by_name: HashMap<_, Vec<usize>> = HashMap::new();
    let mut dependents = vec![Vec::new(); edges.len()];
    for (node, targets) in edges.iter().enumerate() {
        by_name.entry(name(graph, node)).or_default().push(node);
        targets.iter().for_each(|target| dependents[*target].push(node));
    }
    let repeated = by_name.into_values().filter(|nodes| nodes.len() > 1).flatten();
    let mut matters = vec![false; edges.len()];
    order::dependents_first(&dependents, repeated, |_| {})
        .into_iter()
        .for_each(|node| matters[node] = true);
    matters
}

/// A breadth-first search from one root, so that the routes are the shortest.
struct ShapeSearch {
    parents: HashMap<usize, Option<usize>>,
    /// Two nodes of one name, in the order found.
    clashes: Vec<[usize; 2]>,
}

impl ShapeSearch {
    fn from(root: usize, graph: &Graph, edges: &[Vec<usize>], matters: &[bool]) -> Self {
        let mut search = Self { parents: HashMap::new(), clashes: Vec::new() };
        let (mut waiting, mut by_name) = (VecDeque::from([(root, None)]), HashMap::new());
        while let Some((node, parent)) = waiting.pop_front() {
            let Entry::Vacant(entry) = search.parents.entry(node) else { continue };
            entry.insert(parent);
            let first = name(graph, node).map_or(node, |name| *by_name.entry(name).or_insert(node));
            search.clashes.extend((first != node).then_some([first, node]));
            waiting
                .extend(edges[node].iter().filter(|it| matters[**it]).map(|it| (*it, Some(node))));
        }
        search
    }

    fn route(&self, node: usize, graph: &Graph) -> String {
        let mut above = std::iter::successors(Some(node), |node| self.parents[node]);
        let mut names: Vec<_> = above
            .by_ref()
            .take(ROUTE_LENGTH)
            .map(|it| quote(graph.nodes[it].package.name()))
            .collect();
        names.extend(above.next().map(|_| "…".to_owned()));
        names.reverse();
        names.join(" → ")
    }

    fn report(&self, pair: [usize; 2], graph: &Graph, report: &mut Report) {
        let [Some(a), Some(b)] =
            pair.map(|node| graph.nodes[node].package.manifest.package.version.as_ref())
        else {
            return;
        };
        let [first, second] = pair.map(|node| match self.parents[&node] {
            Some(parent) => edge(graph, parent, node),
            None => graph.nodes[node].package.file.at(a.span),
        });
        let [first_route, second_route] = pair.map(|node| self.route(node, graph));
        let (name, a, b) = (quote(graph.nodes[pair[0]].package.name()), &a.value, &b.value);
        let (rule, message) = match a == b {
            true => (
                &DUPLICATE,
                format!(
                    "{name} {a} comes from two folders, by {first_route} and by {second_route}"
                ),
            ),
            false => (
                &CONFLICT,
                format!("{name} is needed at {a} by {first_route}, and at {b} by {second_route}"),
            ),
        };
        report
            .add(rule, second, message)
            .label(first, format!("this gives {a}"))
            .hint("point both at the same folder");
    }
}
