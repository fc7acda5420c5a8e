//! The choices that a solution has made, in a form that is cheap to combine.

use std::rc::Rc;

use super::graph::{Graph, NameId, NodeId};

/// A map whose copies share structure, so that a chain of 10,000 solutions, each with one choice
/// more than the last, does not hold 50 million entries. It is a trie on the bits of the key.
#[derive(Clone, Default)]
pub(super) struct Claims(Option<Rc<Trie>>);

enum Trie {
    Leaf { key: usize, value: usize },
    Fork([Claims; 2]),
}

impl Claims {
    /// That `node` stands for `name`, and is on its side of each conflict.
    pub(super) fn of(graph: &Graph<'_>, name: NameId, node: NodeId) -> Self {
        let has_rivals = graph.names[name].is_contested && graph.names[name].candidates.len() > 1;
        let choice = has_rivals.then_some((name, node));
        let marks = graph.nodes[node].marks.iter();
        let sides = marks.map(|mark| (graph.names.len() + mark.conflict, mark.is_declarer.into()));
        let leaves = choice.into_iter().chain(sides).map(|(key, value)| Trie::Leaf { key, value });
        // The keys differ, so no union fails.
        leaves
            .fold(Self::default(), |all, leaf| all.union(&Self(Some(Rc::new(leaf)))).unwrap_or(all))
    }

    /// All the claims of both, unless they give one key different values.
    pub(super) fn union(&self, other: &Self) -> Option<Self> {
        self.union_from(other, 0)
    }

    fn union_from(&self, other: &Self, bit: u32) -> Option<Self> {
        match (self.0.as_deref(), other.0.as_deref()) {
            (None, _) => return Some(other.clone()),
            (_, None) => return Some(self.clone()),
            _ if self.is(other) => return Some(self.clone()),
            (Some(Trie::Leaf { key, value }), Some(Trie::Leaf { key: same, value: rival }))
                if key == same =>
            {
                return (value == rival).then(|| self.clone());
            }
            _ => {}
        }
        let (own, theirs) = (self.halves(bit), other.halves(bit));
        let both =
            [own[0].union_from(&theirs[0], bit + 1)?, own[1].union_from(&theirs[1], bit + 1)?];
        let equals = |halves: &[Self; 2]| halves[0].is(&both[0]) && halves[1].is(&both[1]);
        Some(match (equals(&own), equals(&theirs)) {
            (true, _) => self.clone(),
            (_, true) => other.clone(),
            _ => Self(Some(Rc::new(Trie::Fork(both)))),
        })
    }

    fn halves(&self, bit: u32) -> [Self; 2] {
        match self.0.as_deref() {
            Some(Trie::Fork(halves)) => halves.clone(),
            Some(Trie::Leaf { key, .. }) if key >> bit & 1 == 1 => [Self::default(), self.clone()],
            _ => [self.clone(), Self::default()],
        }
    }

    fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}
