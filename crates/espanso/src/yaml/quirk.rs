//! YAML that only some of a package's readers accept.

use manifest_core::tree::Reader;
use manifest_core::tree::slips::lacks_opening_quote;
use manifest_core::words::quote;
use manifest_core::{Fix, Span, declare_rules};

use super::scalar;
use super::syntax::TYPING_SLIP;

declare_rules! {
    HUB_YAML = Rule::error("espanso/hub-yaml", "The hub's CI cannot parse a file that Espanso can.")
        .why("The hub reads each `.yml` file of a version folder as YAML 1.1, and refuses the package \
              if that fails.")
        .example(
            "packages/demo/0.1.0/package.yml",
            "matches:\n  - triggers: [:hi, :hello]\n    replace: Hello",
            "matches:\n  - triggers: [\":hi\", \":hello\"]\n    replace: Hello",
        );
    UNPORTABLE_YAML = Rule::warning("espanso/unportable-yaml", "Only some of the programs that read a package accept this YAML.")
        .why("Espanso changed its YAML parser in 2.4, and the hub uses a third. A reader that fails \
              drops the whole file.")
        .example(
            "package.yml",
            "matches:\n  - {trigger: teh, replace: the, word: True}",
            "matches:\n  - {trigger: teh, replace: the, word: true}",
        );
}

/// Who will read a file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Audience {
    /// Espanso, and perhaps the hub's CI one day.
    Users,
    /// Espanso and the hub's CI: the file is directly in a version folder of a hub.
    HubAndUsers,
    /// Espanso alone: the file is in a hub, but deeper than its CI looks.
    OnlyEspanso,
    /// A program that wants the values as Espanso reads them, and not as their author meant them.
    Program,
}

impl Audience {
    /// What the parse table calls a match file that is read for this audience.
    pub(crate) fn way(self) -> &'static str {
        match self {
            Self::Users => "espanso: for users",
            Self::HubAndUsers => "espanso: for the hub",
            Self::OnlyEspanso => "espanso: for Espanso alone",
            Self::Program => "espanso: as written",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum QuirkKind {
    /// A plain scalar in brackets that starts with `:` or `>`.
    FlowStart,
    /// A plain scalar in brackets that holds `?`.
    FlowQuestion,
    /// One that starts with `?`, which libyaml takes for the mark of a key.
    FlowKeyMark,
    /// A plain `=` or `<<` as a value.
    ReservedValue,
    ImpossibleDate,
    TabInScalar,
    TabBetweenTokens,
    RepeatedAnchor,
    Tag,
    EscapedSlash,
    /// A list or a mapping as a key, which Python cannot hash.
    CollectionKey,
}

impl QuirkKind {
    pub(super) fn stops_the_hub(self) -> bool {
        !matches!(self, Self::EscapedSlash | Self::FlowKeyMark)
    }
}

#[derive(Debug)]
pub(super) struct Quirk {
    pub(super) kind: QuirkKind,
    pub(super) span: Span,
}

/// The quirk that a plain scalar has wherever it is a value.
pub(super) fn of_plain_value(text: &str) -> Option<QuirkKind> {
    if matches!(text, "=" | "<<") {
        return Some(QuirkKind::ReservedValue);
    }
    (scalar::date(text) == Some(false)).then_some(QuirkKind::ImpossibleDate)
}

impl Quirk {
    pub(super) fn report(&self, audience: Audience, reader: &mut Reader<'_>) {
        let (source, span) = (reader.source(), self.span);
        let text = quote(source.slice(span));
        let in_quotes = |what: String| {
            // Quotes round `:mail"` would hide that it has only lost its first one.
            let is_slip = lacks_opening_quote(source.slice(span));
            (
                what,
                "put it in quotes",
                if is_slip { None } else { scalar::add_quotes(source, span) },
            )
        };
        let (what, hint, fix) = match self.kind {
            QuirkKind::FlowStart | QuirkKind::FlowQuestion | QuirkKind::FlowKeyMark => {
                in_quotes(format!("the unquoted {text} inside brackets"))
            }
            QuirkKind::ReservedValue => in_quotes(format!("an unquoted {text}")),
            QuirkKind::ImpossibleDate => {
                in_quotes(format!("{text}, which looks like a date but is none"))
            }
            QuirkKind::TabInScalar => in_quotes(format!("the tab in the unquoted {text}")),
            QuirkKind::TabBetweenTokens => {
                ("a tab here".to_owned(), "write a space", Some(Fix::replace(span, " ")))
            }
            QuirkKind::RepeatedAnchor => {
                (format!("a second anchor {text}"), "give it a name of its own", None)
            }
            QuirkKind::Tag => (
                format!("the tag {text}"),
                "if it is part of the text, put the text in quotes; Espanso drops it",
                None,
            ),
            QuirkKind::CollectionKey => {
                (format!("{text} as a key"), "put the whole value in quotes", None)
            }
            QuirkKind::EscapedSlash => {
                (format!("the escape {text}"), "write `/` alone", Some(Fix::replace(span, "/")))
            }
        };
        let title = match self.kind {
            QuirkKind::TabBetweenTokens => "Replace the tab with a space",
            QuirkKind::EscapedSlash => "Remove the backslash",
            _ => "Put the text in quotes",
        };
        let readers = match (self.kind, audience) {
            (QuirkKind::EscapedSlash, _) => "Espanso before 2.4",
            (QuirkKind::FlowKeyMark, _) => "Espanso 2.4.0 and later",
            (QuirkKind::FlowStart, Audience::OnlyEspanso | Audience::Program) => "Espanso 2.4.0",
            (QuirkKind::FlowStart, _) => "Espanso 2.4.0 and the hub's CI",
            (QuirkKind::Tag, Audience::OnlyEspanso) => {
                reader.add(&TYPING_SLIP, span, format!("Espanso drops {what}")).hint(hint);
                return;
            }
            (_, Audience::OnlyEspanso | Audience::Program) => return,
            _ => "the hub's CI",
        };
        let fails_the_hub = audience == Audience::HubAndUsers && self.kind.stops_the_hub();
        let rule = if fails_the_hub { &HUB_YAML } else { &UNPORTABLE_YAML };
        reader
            .add(rule, span, format!("{readers} cannot read {what}"))
            .hint(hint)
            .safe_fix(title, fix);
    }
}
