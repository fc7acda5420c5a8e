//! Words each outcome, at the root's own entries of `dependencies`.

use std::collections::BTreeMap;

use manifest_core::fix::string_literal;
use manifest_core::words::{list, nearest, quote};
use manifest_core::{Diagnostic, Location, Report, Rule, Severity, declare_rules};

use super::graph::{Fit, Graph, Need, NodeId, PackageName, WantId};
use super::outcome::{Branch, Failure, Narrowest, Obstacle, Overlap, Reach, Solution};
use super::solver::Solver;
use crate::Dialect;
use crate::clients::OldestClient;

declare_rules! {
    MISSING_DEPENDENCY = Rule::error("crosspack/missing-dependency", "Nothing in the registry fits a dependency.")
        .why("The install fails, unless the user has another registry that offers it.");
    DOUBTFUL_DEPENDENCY = Rule::warning("crosspack/doubtful-dependency", "Only some clients will find a dependency.")
        .why("Clients that read `index/` do not look for a provider of a capability, and SemVer \
              takes a version such as `2.1.0-1` for a pre-release, which a plain range leaves out. \
              It is an error if `oldest-client` in the settings is 0.10.2 or earlier, in either layout.");
    DEPENDENCY_LACKS_TARGET = Rule::error("crosspack/dependency-lacks-target", "A dependency has no artifact for one of the targets.")
        .why("The client chooses versions without regard to targets, and falls back neither to an \
              older one nor from gnu to musl. It is only a warning if the dependency has \
              `source_build`.");
    UNSOLVABLE = Rule::error("crosspack/unsolvable", "The dependencies cannot all be installed together.")
        .why("The client chooses one version for each name that is depended on, and stops at a name of \
              which no version fits, without trying lower versions of the others. It installs no \
              package beside one that it conflicts with, or that has the same command, app, MIME \
              type, extension or scheme.");
    DEPENDENCY_CYCLE = Rule::error("crosspack/dependency-cycle", "The dependencies go round in a circle.")
        .why("The client installs each dependency before its dependent, and finds no such order.");
    UNCHECKED_DEPENDENCY = Rule::warning("crosspack/unchecked-dependency", "The dependencies could not be fully checked.")
        .why("Either the search for versions that fit together passed its limit, or a manifest \
              that was not named has errors. The install may or may not work.");
}

/// Each suggestion goes through every name in the registry.
const MOST_SUGGESTIONS: usize = 50;

const ELSEWHERE: &str = "users may have it from another registry";

pub(super) struct Findings<'f> {
    graph: &'f Graph<'f>,
    solver: &'f Solver<'f>,
    report: &'f mut Report,
    /// The oldest client that is served, if it lacks what newer ones have.
    limited_client: Option<OldestClient<'f>>,
    suggestions_left: usize,
}

impl<'f> Findings<'f> {
    pub(super) fn new(
        graph: &'f Graph<'f>,
        solver: &'f Solver<'f>,
        limited_client: Option<OldestClient<'f>>,
        report: &'f mut Report,
    ) -> Self {
        Self { graph, solver, report, limited_client, suggestions_left: MOST_SUGGESTIONS }
    }

    pub(super) fn report(&mut self, root: NodeId) {
        let Some(outcome) = self.solver.outcome(root) else { return };
        let needs = &self.graph.nodes[root].needs;
        for failure in outcome.failures.iter().filter(|failure| !failure.is_repeat) {
            self.failure(root, needs[failure.need], failure);
        }
        for branch in &outcome.branches {
            self.doubts(needs[branch.need], branch);
            self.targets(root, needs[branch.need], branch);
            if let Some(cycle) = &branch.reach.cycle {
                self.cycle(needs[branch.need], cycle);
            }
        }
        self.overlaps(root, outcome);
    }

    fn overlaps(&mut self, root: NodeId, outcome: &Solution) {
        let graph = self.graph;
        let mut targets: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        for overlap in &outcome.reach.overlaps {
            let (target, exposure) = graph.shared[overlap.shared];
            if !graph.nodes[root].lacks(target) && !self.is_reported_below(outcome, overlap) {
                let what = format!("{} {}", exposure.handle.noun(), quote(exposure.written));
                targets.entry((overlap.need, overlap.owners, what)).or_default().push(target);
            }
        }
        for ((need, [first, second], what), mut targets) in targets {
            targets.sort_unstable();
            let (first, second) = (self.who(root, first), self.who(root, second));
            let message = format!(
                "{first} and {second} both have {what} on {}, so the client stops at the second",
                list(targets, "and")
            );
            self.add(&UNSOLVABLE, graph.nodes[root].needs[need], message)
                .hint("rename or remove it in one of the two");
        }
    }

    /// Whether the dependency that brings `overlap` in has it by itself, and is checked.
    fn is_reported_below(&self, outcome: &Solution, overlap: &Overlap) -> bool {
        let Some(branch) = outcome.branches.iter().find(|it| it.need == overlap.need) else {
            return false;
        };
        let (pick, (target, _)) =
            (&self.graph.nodes[branch.pick], self.graph.shared[overlap.shared]);
        let has_it =
            |own: &Solution| own.reach.overlaps.iter().any(|it| it.shared == overlap.shared);
        pick.release.is_checked
            && !pick.lacks(target)
            && self.solver.outcome(branch.pick).is_some_and(has_it)
    }

    fn add(&mut self, rule: &'static Rule, need: Need<'_>, message: String) -> &mut Diagnostic {
        need.entry.name.report(rule, message, self.report)
    }

    fn name(&self, want: WantId) -> &'f PackageName<'f> {
        &self.graph.names[self.graph.wants[want].name]
    }

    /// A template's entry is reported once, so a message does not give the root's version.
    fn who(&self, root: NodeId, node: NodeId) -> String {
        if node == root { "this package".to_owned() } else { quote(self.graph.label(node)) }
    }

    fn failure(&mut self, root: NodeId, need: Need<'_>, failure: &Failure) {
        let is_own = self.graph.wants[need.want].name == self.graph.nodes[root].name;
        match &*failure.cause {
            _ if is_own => self.cycle(need, &[root]),
            Obstacle::Unmatched(by, want) => self.unmatched(root, need, *by, *want),
            Obstacle::Ranges(wants) => self.ranges(root, need, wants, &failure.cure),
            Obstacle::Conflict(declarer, victim) => {
                let message = format!(
                    "{} cannot be installed with this package: {} conflicts with {}",
                    quote(&need.entry.name),
                    self.who(root, *declarer),
                    self.who(root, *victim),
                );
                self.add(&UNSOLVABLE, need, message)
                    .hint("narrow the conflict, or depend on versions outside it");
            }
            Obstacle::GaveUp => {
                let message = "the search for versions that fit together gave up at its limit";
                (self.add(&UNCHECKED_DEPENDENCY, need, message.to_owned()))
                    .hint("narrow the ranges; the client has to make the same search");
            }
        }
    }

    fn unmatched(&mut self, root: NodeId, need: Need<'_>, by: NodeId, want: WantId) {
        let (name, range) = (self.name(want), quote(self.graph.wants[want].range.as_str()));
        let (mut message, hint) = if name.candidates.is_empty() {
            let message = format!(
                "no package in this registry is called {} or provides it",
                quote(name.text)
            );
            let hint = match self.suggestion(name.text) {
                Some(meant) => format!("did you mean {}? If not, {ELSEWHERE}", quote(meant)),
                None => format!("add it, or correct the name; {ELSEWHERE}"),
            };
            (message, hint)
        } else {
            let versions =
                name.candidates.iter().flat_map(|id| &self.graph.nodes[*id].release.version);
            let versions = list(versions.map(|version| version.as_str()), "and");
            let message =
                format!("no version of {} in this registry fits {range}", quote(name.text));
            (message, format!("it has {versions}; {ELSEWHERE}"))
        };
        if by != root {
            message += &format!(", and {} needs that", self.who(root, by));
        }
        self.add(&MISSING_DEPENDENCY, need, message).hint(hint);
    }

    fn suggestion(&mut self, text: &str) -> Option<&'f str> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        let known = self.graph.names.iter().filter(|name| !name.candidates.is_empty());
        nearest(text, known.map(|name| name.text))
    }

    fn ranges(
        &mut self,
        root: NodeId,
        need: Need<'_>,
        wants: &[(NodeId, WantId)],
        cure: &[NodeId],
    ) {
        const SHOWN: usize = 6;
        let Some(&(_, last)) = wants.last() else { return };
        let shown = &wants[wants.len().saturating_sub(SHOWN)..];
        let demand = |&(by, want): &(NodeId, WantId)| {
            format!("{} needs {}", self.who(root, by), quote(self.graph.wants[want].range.as_str()))
        };
        let mut demands: Vec<_> = shown.iter().map(demand).collect();
        if self.graph.wants[last].name == self.graph.nodes[root].name {
            demands.push("this package is another version".to_owned());
        }
        let message = format!(
            "no one version of {} fits: {}",
            quote(self.name(last).text),
            demands.join("; ")
        );
        let places: Vec<_> =
            shown.iter().filter_map(|&(by, want)| self.place_of(by, want, need)).collect();
        let entries: Option<Vec<_>> = cure.iter().map(|pin| self.entry_for(*pin)).collect();
        let hint = match entries.as_deref() {
            Some(entries @ [_, ..]) => format!(
                "the client does not go back to try a lower version; write {} under `[dependencies]`",
                list(entries, "and")
            ),
            _ => "widen a range, so that they overlap".to_owned(),
        };
        let found = self.add(&UNSOLVABLE, need, message).hint(hint);
        for place in places {
            found.label(place, "one of the requirements");
        }
    }

    /// The entry of `dependencies` that takes `pin`, and no other release that there is now.
    fn entry_for(&self, pin: NodeId) -> Option<String> {
        let version =
            |node: NodeId| Some(self.graph.nodes[node].release.version.as_ref()?.semver());
        let name = &self.graph.names[self.graph.nodes[pin].name];
        let higher = name.candidates.iter().take_while(|node| **node != pin).last()?;
        let key = if name.text.contains(['.', '+']) {
            string_literal(name.text)
        } else {
            name.text.to_owned()
        };
        Some(format!("{key} = \">={}, <{}\"", version(pin)?, version(*higher)?))
    }

    /// Where `node` asks for `want`, unless that is the entry `reported`.
    fn place_of(&self, node: NodeId, want: WantId, reported: Need<'_>) -> Option<Location> {
        let need = self.graph.nodes[node].needs.iter().find(|need| need.want == want)?;
        if std::ptr::eq(need.entry, reported.entry) {
            return None;
        }
        Some(need.entry.requirement.as_ref()?.location())
    }

    fn cycle(&mut self, need: Need<'_>, cycle: &[NodeId]) {
        const SHOWN: usize = 8;
        let name = |id: &NodeId| quote(self.graph.names[self.graph.nodes[*id].name].text);
        let message = match cycle {
            [only] => format!("{} depends on itself", name(only)),
            _ => {
                let mut names: Vec<_> = cycle.iter().take(SHOWN).map(name).collect();
                names
                    .extend((cycle.len() > SHOWN).then(|| format!("{} more", cycle.len() - SHOWN)));
                names.extend(cycle.first().map(name));
                format!("the dependencies form a cycle: {}", names.join(" → "))
            }
        };
        self.add(&DEPENDENCY_CYCLE, need, message).hint("remove a dependency to break the cycle");
    }

    fn doubts(&mut self, need: Need<'_>, branch: &Branch) {
        let (graph, name) = (self.graph, || quote(&need.entry.name));
        let pick = || quote(graph.label(branch.pick));
        if graph.wants[need.want].fit == Fit::Rebuild {
            let message =
                format!("only {} fits {}, and SemVer takes that for a pre-release", pick(), name());
            let version = graph.nodes[branch.pick].release.version.as_ref();
            let hint = format!(
                "name it in the range: `>={}`",
                version.map_or("", |version| version.as_str())
            );
            self.add_doubt(need, message, hint);
        } else if (graph.dialect == Dialect::Index || self.limited_client.is_some())
            && !self.name(need.want).is_package
            && !graph.nodes[branch.pick].release.intended_names.contains(&need.entry.name)
        {
            let message = match self.limited_client {
                Some(_) => format!("{} is only a capability", name()),
                None => format!(
                    "{} is only a capability, which clients of this layout do not look for",
                    name()
                ),
            };
            self.add_doubt(
                need,
                message,
                format!("depend on a package that provides it, such as {}", pick()),
            );
        }
        if let Some(unread) = branch.reach.unread {
            let message = format!(
                "{} is needed, but errors keep it from being read",
                quote(graph.label(unread))
            );
            self.add(&UNCHECKED_DEPENDENCY, need, message)
                .hint("check that package, or the whole registry");
        }
    }

    fn add_doubt(&mut self, need: Need<'_>, message: String, hint: String) {
        let limited_client = self.limited_client;
        let found = self.add(&DOUBTFUL_DEPENDENCY, need, message).hint(hint);
        if let Some(client) = limited_client {
            found.severity(Severity::Error).message += &format!("; {}", client.fails());
        }
    }

    fn targets(&mut self, root: NodeId, need: Need<'_>, branch: &Branch) {
        let mut lacking: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        let artifacts =
            self.graph.nodes[root].manifest().into_iter().flat_map(|own| &own.artifacts);
        for target in artifacts.flat_map(|artifact| &artifact.target) {
            let hard = self
                .culprit(branch, target, |reach| &reach.prebuilt)
                .map(|id| (id, Severity::Error));
            let soft = || {
                self.culprit(branch, target, |reach| &reach.buildable)
                    .map(|id| (id, Severity::Warning))
            };
            if let Some(culprit) = hard.or_else(soft) {
                lacking.entry(culprit).or_default().push(target);
            }
        }
        for ((culprit, severity), mut targets) in lacking {
            targets.sort_unstable();
            targets.dedup();
            let through = if culprit == branch.pick { "" } else { ", needed in turn," };
            let label = quote(self.graph.label(culprit));
            let message = format!("{label}{through} has no artifact for {}", list(targets, "or"));
            let hint = match severity {
                Severity::Error => {
                    "add the target there, drop it here, or require a version that has it"
                }
                _ => "users there must build it from source; add the target to spare them that",
            };
            self.add(&DEPENDENCY_LACKS_TARGET, need, message).severity(severity).hint(hint);
        }
    }

    /// A release of `branch` that lacks `target`, unless the dependency reports that itself.
    fn culprit(
        &self,
        branch: &Branch,
        target: &str,
        part: fn(&Reach) -> &Narrowest,
    ) -> Option<NodeId> {
        let culprit = part(&branch.reach).lacking(self.graph, target)?;
        let pick = &self.graph.nodes[branch.pick];
        let is_reported = pick.release.is_checked && !pick.lacks(target);
        let own = if is_reported { self.solver.outcome(branch.pick) } else { None };
        own.and_then(|own| part(&own.reach).lacking(self.graph, target))
            .is_none()
            .then_some(culprit)
    }
}
