//! The choices that a solution has made, in a form that is cheap to combine.

use std::rc::Rc;

use super::graph::{Graph, NameId, NodeId, PackageName};

/// A map whose copies share structure, so that a chain of 10,000 solutions, each with one choice
/// more than the last, does not hold 50 million entries. It is a trie on the bits of the key.
#[derive(Clone, Default)]
pub(super) struct Claims(Option<Rc<Trie>>);

enum Trie {
    Leaf { key: usize, value: usize },
    Fork([Claims; 2]),
}

/// Is told a key and its two values, and says whether to go on with the first.
type OnDispute<'d> = &'d mut dyn FnMut(usize, [usize; 2]) -> bool;

impl Claims {
    /// That `node` stands for `name`, and is on its side of each conflict.
    pub(super) fn of(graph: &Graph<'_>, name: NameId, node: NodeId) -> Self {
        let marks = graph.nodes[node].marks.iter();
        let sides = marks.map(|mark| (graph.names.len() + mark.conflict, mark.is_declarer.into()));
        Self::on_name(graph, name, node).joined(&sides.collect())
    }

    /// That no release stands for `name`, although it was asked for.
    pub(super) fn against(graph: &Graph<'_>, name: NameId) -> Self {
        Self::on_name(graph, name, usize::MAX)
    }

    /// Nothing is claimed of a name that every solution must treat alike.
    fn on_name(graph: &Graph<'_>, name: NameId, value: usize) -> Self {
        let PackageName { is_contested, has_unmet_want, candidates, .. } = &graph.names[name];
        match *is_contested && (candidates.len() > 1 || *has_unmet_want) {
            true => Self::from_iter([(name, value)]),
            false => Self::default(),
        }
    }

    /// All the claims of both, unless they give one key different values.
    pub(super) fn union(&self, other: &Self) -> Option<Self> {
        self.union_from(other, 0, &mut |_, _| false)
    }

    /// All the claims of both. Where they differ, the own one stays.
    pub(super) fn joined(&self, other: &Self) -> Self {
        self.joined_noting(other, |_, _| {})
    }

    /// Like [`Claims::joined`], and tells `note` each key with its two different values.
    pub(super) fn joined_noting(
        &self,
        other: &Self,
        mut note: impl FnMut(usize, [usize; 2]),
    ) -> Self {
        let mut go_on = |key, values| {
            note(key, values);
            true
        };
        self.union_from(other, 0, &mut go_on).unwrap_or_default()
    }

    fn union_from(&self, other: &Self, bit: u32, on_dispute: OnDispute<'_>) -> Option<Self> {
        match (self.0.as_deref(), other.0.as_deref()) {
            (None, _) => return Some(other.clone()),
            (_, None) => return Some(self.clone()),
            _ if self.is(other) => return Some(self.clone()),
            (Some(Trie::Leaf { key, value }), Some(Trie::Leaf { key: same, value: rival }))
                if key == same =>
            {
                return (value == rival || on_dispute(*key, [*value, *rival]))
                    .then(|| self.clone());
            }
            _ => {}
        }
        let (own, theirs) = (self.halves(bit), other.halves(bit));
        let both = [
            own[0].union_from(&theirs[0], bit + 1, on_dispute)?,
            own[1].union_from(&theirs[1], bit + 1, on_dispute)?,
        ];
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

impl FromIterator<(usize, usize)> for Claims {
    fn from_iter<I: IntoIterator<Item = (usize, usize)>>(entries: I) -> Self {
        let leaves = entries.into_iter().map(|(key, value)| Trie::Leaf { key, value });
        leaves.fold(Self::default(), |all, leaf| all.joined(&Self(Some(Rc::new(leaf)))))
    }
}
