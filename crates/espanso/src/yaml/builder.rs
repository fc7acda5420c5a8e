//! Builds the located tree from `granit-parser`'s events, and notes quirks on the way.

use std::borrow::Cow;

use granit_parser::{ErrorKind, Event, Parser, ScalarStyle, ScanError, StructureStyle, Tag};
use manifest_core::Span;
use manifest_core::tree::{Entry, NESTING_LIMIT, Node, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::expansion::Expansion;
use super::quirk::{self, Quirk, QuirkKind};
use super::scalar;

pub(super) struct YamlDocument<'t> {
    pub(super) root: Node<'t>,
    pub(super) quirks: Vec<Quirk>,
    /// The scalars that an alias repeats.
    pub(super) aliased: Vec<Span>,
    /// The keys that are lists or mappings, as in an unquoted `{{x}}`.
    pub(super) collection_keys: Vec<Span>,
    pub(super) expansion: Expansion,
}

pub(super) enum Unbuilt {
    TooDeep(Span),
    TooManyAliases(Span),
    SecondDocument(Span),
    /// This parser refuses it, which does not yet mean that Espanso does.
    Refused(Span, String),
}

impl<'t> YamlDocument<'t> {
    /// A document with nothing to note.
    pub(super) fn plain(root: Node<'t>) -> Self {
        let (quirks, aliased, collection_keys, expansion) = Default::default();
        Self { root, quirks, aliased, collection_keys, expansion }
    }

    /// Where plain scalars start with a character that libyaml refuses inside brackets.
    pub(super) fn flow_starts(&self) -> Vec<usize> {
        self.quirks
            .iter()
            .filter(|quirk| matches!(quirk.kind, QuirkKind::FlowStart | QuirkKind::FlowKeyMark))
            .map(|quirk| quirk.span.start())
            .collect()
    }
}

/// How much a node holds, with its aliases expanded.
#[derive(Clone, Copy, Default)]
struct Weight {
    nodes: usize,
    bytes: usize,
    depth: usize,
}

struct OpenCollection<'t> {
    start: usize,
    anchor: usize,
    is_mapping: bool,
    is_flow: bool,
    children: Vec<Node<'t>>,
    weight: Weight,
}

#[derive(Default)]
struct YamlTreeBuilder<'t> {
    text: &'t str,
    open: Vec<OpenCollection<'t>>,
    root: Option<Node<'t>>,
    anchors: FxHashMap<usize, (Node<'t>, Weight)>,
    anchor_names: FxHashSet<String>,
    expansion: Expansion,
    quirks: Vec<Quirk>,
    aliased: Vec<Span>,
    collection_keys: Vec<Span>,
    /// The end of the last scalar. What lies between scalars is punctuation and comments.
    scanned: usize,
}

/// Parses `repaired`, which is `text` with a few characters replaced by others of equal length.
pub(super) fn build<'t>(text: &'t str, repaired: &str) -> Result<YamlDocument<'t>, Unbuilt> {
    let options = granit_parser::options! {
        emit_anchor_events: true,
        bom_inside_document_as_content: true,
        block_scalar_eof_without_line_feed: true,
        block_scalar_indent_at_least_one: true,
    };
    let mut builder = YamlTreeBuilder { text, ..YamlTreeBuilder::default() };
    for event in Parser::new_from_str_with_options(repaired, options) {
        let (event, place) = event.map_err(|error| refusal(&error))?;
        let span = place.byte_range().map(Span::from).unwrap_or_default();
        let tag = place.tag_span().and_then(|tag| tag.byte_range());
        if let Some(tag) =
            tag.filter(|tag| event.tag().is_some_and(Tag::is_custom) && tag.len() > 1)
        {
            builder.note(QuirkKind::Tag, tag.into());
        }
        builder.take(event, span, repaired)?;
    }
    builder.scan_gap(text.len());
    let root =
        builder.root.unwrap_or(Node { span: Span::point(0), value: Value::Plain("".into()) });
    let YamlTreeBuilder { quirks, aliased, collection_keys, expansion, .. } = builder;
    Ok(YamlDocument { root, quirks, aliased, collection_keys, expansion })
}

fn refusal(error: &ScanError) -> Unbuilt {
    let offset = error.marker().byte_offset().unwrap_or(0);
    let span = Span::new(offset, offset + 1);
    match error.kind() {
        ErrorKind::RecursionLimitExceeded => Unbuilt::TooDeep(span),
        _ => Unbuilt::Refused(span, error.info()),
    }
}

impl<'t> YamlTreeBuilder<'t> {
    fn note(&mut self, kind: QuirkKind, span: Span) {
        self.quirks.push(Quirk { kind, span });
    }

    fn take(&mut self, event: Event<'_>, span: Span, repaired: &str) -> Result<(), Unbuilt> {
        match event {
            Event::DocumentStart { .. } if self.root.is_some() => {
                Err(Unbuilt::SecondDocument(span))
            }
            Event::Anchor { name, .. } => {
                if !self.anchor_names.insert(name.into_owned()) {
                    self.note(QuirkKind::RepeatedAnchor, span);
                }
                Ok(())
            }
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let is_text = tag.is_some_and(|tag| {
                    let keeps_type = tag.core_suffix().is_some_and(|name| name != "str");
                    !keeps_type
                        && (tag.core_suffix().is_some() || scalar::boolean(&value).is_none())
                });
                let weight = Weight { nodes: 1, bytes: value.len(), depth: 0 };
                let node = self.scalar(value, style, is_text, span, repaired);
                self.place(node, weight, anchor_id)
            }
            Event::Alias { anchor_id, .. } => {
                // An anchor that is not finished yet would contain itself without end.
                let weight = self.anchors.get(&anchor_id).ok_or(Unbuilt::TooDeep(span))?.1;
                if self.open.len() + weight.depth > NESTING_LIMIT {
                    return Err(Unbuilt::TooDeep(span));
                }
                self.charge(weight, span)?;
                let node = self.anchors[&anchor_id].0.clone();
                self.aliased.extend(node.as_str().map(|_| node.span));
                self.place(node, weight, 0)
            }
            Event::SequenceStart { style, anchor_id, .. } => {
                self.start(false, style, anchor_id, span)
            }
            Event::MappingStart { style, anchor_id, .. } => {
                self.start(true, style, anchor_id, span)
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => self.end(span),
            _ => Ok(()),
        }
    }

    fn start(
        &mut self,
        is_mapping: bool,
        style: StructureStyle,
        anchor: usize,
        span: Span,
    ) -> Result<(), Unbuilt> {
        if self.open.len() >= NESTING_LIMIT {
            return Err(Unbuilt::TooDeep(span));
        }
        let is_flow = style == StructureStyle::Flow;
        // The parser starts a list that is not indented after its first dash, and any other at it.
        let is_value = !is_mapping && !is_flow && self.open.last().is_some_and(|it| it.is_mapping);
        let before = self.text.get(..span.start()).unwrap_or_default().trim_end_matches(' ');
        let start = match before.strip_suffix('-') {
            Some(before_dash) if is_value => before_dash.len(),
            _ => span.start(),
        };
        let (children, weight) = (Vec::new(), Weight { nodes: 1, bytes: 0, depth: 1 });
        self.open.push(OpenCollection { start, anchor, is_mapping, is_flow, children, weight });
        Ok(())
    }

    fn end(&mut self, span: Span) -> Result<(), Unbuilt> {
        let Some(open) = self.open.pop() else { return Ok(()) };
        let last = open.children.last().map_or(open.start, |last| last.span.end());
        let span = Span::new(open.start, if open.is_flow { span.end() } else { last });
        let value = if open.is_mapping {
            let mut entries = Vec::with_capacity(open.children.len() / 2);
            let mut children = open.children.into_iter();
            entries.extend(std::iter::from_fn(|| {
                Some(Entry { key: children.next()?, value: children.next()? })
            }));
            Value::Table(entries)
        } else {
            Value::List(open.children)
        };
        self.place(Node { span, value }, open.weight, open.anchor)
    }

    fn place(&mut self, node: Node<'t>, weight: Weight, anchor: usize) -> Result<(), Unbuilt> {
        if anchor != 0 {
            // Nested anchors each hold a copy, so the outer ones count like aliases.
            if self.open.iter().any(|open| open.anchor != 0) {
                self.charge(weight, node.span)?;
            }
            self.anchors.insert(anchor, (node.clone(), weight));
        }
        let Some(parent) = self.open.last_mut() else {
            self.root = Some(node);
            return Ok(());
        };
        if parent.is_mapping && parent.children.len() % 2 == 0 && node.as_str().is_none() {
            self.collection_keys.push(node.span);
        }
        parent.children.push(node);
        parent.weight.nodes += weight.nodes;
        parent.weight.bytes += weight.bytes;
        parent.weight.depth = parent.weight.depth.max(weight.depth + 1);
        Ok(())
    }

    fn charge(&mut self, weight: Weight, span: Span) -> Result<(), Unbuilt> {
        self.expansion =
            self.expansion.plus(Expansion { values: weight.nodes, bytes: weight.bytes });
        if self.expansion.is_within_limit() { Ok(()) } else { Err(Unbuilt::TooManyAliases(span)) }
    }

    fn scalar(
        &mut self,
        value: Cow<'_, str>,
        style: ScalarStyle,
        is_text: bool,
        span: Span,
        repaired: &str,
    ) -> Node<'t> {
        let is_plain = matches!(style, ScalarStyle::Plain { .. });
        let is_absent = is_plain
            && !repaired.get(span.range()).is_some_and(|written| {
                written.starts_with(value.get(..1).unwrap_or("")) && !value.is_empty()
            });
        if is_absent {
            let value = if is_text { Value::String("".into()) } else { Value::Plain("".into()) };
            return Node { span: Span::point(span.start()), value };
        }
        self.scan_gap(span.start());
        self.scanned = self.scanned.max(span.end());
        if is_plain {
            self.note_plain(span, is_text);
        } else if matches!(style, ScalarStyle::DoubleQuoted { .. }) {
            self.note_escapes(span);
        }
        // A block scalar's span runs on to the next token.
        let written = self.text.get(span.range()).unwrap_or_default();
        let is_block = matches!(style, ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. });
        let span = if is_block {
            Span::new(span.start(), span.start() + written.trim_end().len())
        } else {
            span
        };
        // Borrowing from the real text also undoes a repair.
        let quotes = usize::from(matches!(
            style,
            ScalarStyle::SingleQuoted { .. } | ScalarStyle::DoubleQuoted { .. }
        ));
        let inside = Span::new(span.start() + quotes, span.end().saturating_sub(quotes)).range();
        let text = match self.text.get(inside.clone()) {
            Some(written) if repaired.get(inside) == Some(&value) => Cow::Borrowed(written),
            _ => Cow::Owned(value.into_owned()),
        };
        Node {
            span,
            value: if is_plain && !is_text { Value::Plain(text) } else { Value::String(text) },
        }
    }

    fn note_plain(&mut self, span: Span, is_tagged: bool) {
        let written = self.text.get(span.range()).unwrap_or_default();
        let in_flow = self.open.last().is_some_and(|open| open.is_flow);
        let is_key =
            self.open.last().is_some_and(|open| open.is_mapping && open.children.len() % 2 == 0);
        let is_value = !is_key && self.open.last().is_some_and(|open| open.is_mapping);
        let kind = match written {
            _ if in_flow && written.starts_with([':', '>', '|']) => Some(QuirkKind::FlowStart),
            _ if in_flow && written.starts_with('?') => {
                Some(if is_value { QuirkKind::FlowStart } else { QuirkKind::FlowKeyMark })
            }
            _ if in_flow && written.contains('?') => Some(QuirkKind::FlowQuestion),
            _ if written.contains('\t') => Some(QuirkKind::TabInScalar),
            "=" | "<<" if is_key => None,
            _ if is_tagged => None,
            _ => quirk::of_plain_value(written),
        };
        self.quirks.extend(kind.map(|kind| Quirk { kind, span }));
    }

    fn note_escapes(&mut self, span: Span) {
        let mut bytes = self.text.get(span.range()).unwrap_or_default().bytes().enumerate();
        while let Some((at, _)) = bytes.find(|(_, byte)| *byte == b'\\') {
            if let Some((_, b'/')) = bytes.next() {
                self.note(
                    QuirkKind::EscapedSlash,
                    Span::new(span.start() + at, span.start() + at + 2),
                );
            }
        }
    }

    /// Notes each run of tabs before `end` that is outside scalars and comments.
    fn scan_gap(&mut self, end: usize) {
        let gap =
            self.text.get(self.scanned..end).filter(|gap| gap.contains('\t')).unwrap_or_default();
        let mut start = self.scanned;
        for line in gap.split_inclusive('\n') {
            let code = line.split('#').next().unwrap_or_default();
            for (at, _) in code.match_indices('\t').filter(|(at, _)| !code[..*at].ends_with('\t')) {
                let run = code[at..].bytes().take_while(|byte| *byte == b'\t').count();
                self.note(QuirkKind::TabBetweenTokens, Span::new(start + at, start + at + run));
            }
            start += line.len();
        }
    }
}
