//! Every kind of guess, with what it costs and what its fix is called.
//!
//! The reading with the lowest total wins, so these numbers are all that ranks one slip above another.

/// The text looks just like this slip.
pub(super) const LIKELY: usize = 2;
/// It could be this slip or a likely one.
pub(super) const FAIR: usize = 3;
/// It is taken unless a likelier one reads as well.
const PLAUSIBLE: usize = 4;
/// It is taken if nothing else explains the fault.
pub(super) const REMOTE: usize = 7;
/// A guess that its doubts make dearer than this is not made.
pub(super) const FAR_FETCHED: usize = 11;
/// The most that the kinds of guess on one line may cost together.
pub(super) const DEAREST_LINE: usize = 8;

/// What a reading pays for a key that the tool ignores, which may be the author's own.
pub(super) const IGNORED_KEY: usize = 3;
/// What a reading pays for something that is surely amiss, such as a match with nothing to insert.
pub(super) const FLAW: usize = 9;

/// What a guess may do to the author's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GuessEffect {
    /// It keeps every letter and digit.
    Marks,
    /// The same, but it never beats another guess about the same place. Both are offered.
    Doubtful,
    /// It spells one word in another way.
    Spelling,
    /// It removes, whole, what was pasted round the text.
    Wrapping,
    /// It drops one of two versions, so only the author can choose it.
    Drops,
}

macro_rules! kinds {
    ($($name:ident = $cost:expr, $effect:ident, $title:literal;)+) => {
        /// What a guess does. `{}` in a title stands for the guess's [subject](super::Guess::of).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum GuessKind {
            $(#[doc = $title] $name,)+
        }

        impl GuessKind {
            pub(super) fn cost(self) -> usize {
                match self { $(Self::$name => $cost,)+ }
            }

            pub(super) fn effect(self) -> GuessEffect {
                match self { $(Self::$name => GuessEffect::$effect,)+ }
            }

            pub(super) fn title(self) -> &'static str {
                match self { $(Self::$name => $title,)+ }
            }
        }
    };
}

kinds! {
    // Quotes
    AddQuotes = LIKELY, Marks, "Put the text in quotes";
    QuoteWord = PLAUSIBLE, Marks, "Put the text in quotes";
    QuoteQuotation = REMOTE, Marks, "Put the whole text in quotes";
    OpenQuote = LIKELY, Marks, "Add the opening quote";
    CloseQuote = LIKELY, Marks, "Add the closing quote";
    CloseBeforeComment = LIKELY, Marks, "Add the closing quote before the comment";
    CloseAfterSpace = LIKELY, Marks, "Add the closing quote, and keep the space before it";
    CloseTripleQuotes = FAIR, Marks, "Add the closing quotes";
    StraightQuotes = LIKELY, Marks, "Write straight quotes";
    SameQuotes = LIKELY, Marks, "Use the same quote at both ends";
    DoubleQuotes = LIKELY, Marks, "Write double quotes";
    ReplaceBackticks = LIKELY, Marks, "Write quotes in place of the backticks";
    UntripleQuotes = LIKELY, Marks, "Keep one quote at each end";
    UndoubleQuote = LIKELY, Marks, "Keep one quote";
    HoldApostrophe = LIKELY, Marks, "Quote the text so that it can hold an apostrophe";
    HoldQuotes = LIKELY, Marks, "Quote the text so that it can hold quotes";
    MoveOutOfQuotes = LIKELY, Marks, "Move the {} out of the quotes";
    MoveIntoQuotes = FAIR, Doubtful, "Move the {} into the quotes";
    RemoveAfterQuotes = FAIR, Doubtful, "Remove the {}";

    // Backslashes
    SingleQuotes = LIKELY, Marks, "Put the text in single quotes";
    DoubleBackslashes = LIKELY, Marks, "Double each backslash";
    RemoveBackslash = LIKELY, Marks, "Remove the backslash";
    KeepBackslashes = LIKELY, Doubtful, "Keep every backslash as it is typed";
    KeepLineBreaks = LIKELY, Doubtful, r"Keep `\n` as a line break, and double the other backslashes";
    EscapeLineBreak = LIKELY, Marks, r"Write `\n` for the line break";
    EscapeControl = LIKELY, Marks, "Write the character as an escape";
    Unescape = LIKELY, Spelling, "Write the character itself";

    // Colons, commas and brackets
    AddSeparator = PLAUSIBLE, Marks, "Add `{}`";
    AddColon = LIKELY, Marks, "Add a colon";
    WriteSeparator = LIKELY, Marks, "Write {}";
    SpaceAfter = LIKELY, Marks, "Add a space after the {}";
    AddComma = LIKELY, Marks, "Add a comma";
    RemoveSeparator = LIKELY, Marks, "Remove the {}";
    CloseBracket = PLAUSIBLE, Marks, "Add `{}`";
    OpenBracket = PLAUSIBLE + 1, Marks, "Add `{}`";
    AddBrackets = PLAUSIBLE, Marks, "Put the values in brackets";
    SquareBrackets = PLAUSIBLE, Marks, "Write square brackets";
    WriteBracket = PLAUSIBLE + 1, Marks, "Write `{}`";
    RemoveDoubled = FAIR, Marks, "Remove it";
    WriteMark = REMOTE + 1, Marks, "Write `{}`";
    RemoveMark = REMOTE, Marks, "Remove it";
    WriteEmptyText = LIKELY, Marks, "Write an empty text, to fill in";

    // Dashes
    AddDash = FAIR, Marks, "Put `- ` before the {}";
    DashBeforeOption = LIKELY, Marks, "Put `- ` before the option";
    RemoveDash = FAIR, Marks, "Remove the dash";
    UndoubleDash = LIKELY, Marks, "Remove one dash";

    // Keys and words
    Respell = LIKELY, Spelling, "Rename the key to `{}`";
    RespellWord = LIKELY, Spelling, "Write `{}`";
    ListUnder = FAIR, Spelling, "List the values under `{}`";
    AddKey = PLAUSIBLE, Marks, "Add the line `{}:`, and indent this below it";
    JoinKey = PLAUSIBLE, Marks, "Write `{}` for the space";
    KeepFirstValue = LIKELY, Drops, "Keep the first value";
    KeepLastValue = LIKELY, Drops, "Keep this value";

    // Lines and indentation
    Indent = FAIR, Marks, "Indent it by {}";
    Unindent = FAIR, Marks, "Move it to the start of the line";
    IndentWithSpaces = LIKELY, Marks, "Indent with spaces";
    IndentText = LIKELY, Marks, "Indent the text";
    IndentContinuation = REMOTE, Marks, "Indent the text";
    FreeMatch = LIKELY, Marks, "Indent the match like the others";
    AddBar = FAIR, Marks, "Add `|`, so that the lines below are text";
    StartLine = PLAUSIBLE, Marks, "Start a new line";
    MoveTextDown = LIKELY, Marks, "Move the text to the next line";
    MoveValueUp = LIKELY, Marks, "Move the value up";
    WriteLineEnds = LIKELY, Marks, "Write LF line ends";
    RemoveDrawnLine = LIKELY, Marks, "Remove the line";
    RemoveLoneMark = PLAUSIBLE, Marks, "Remove the line";
    MakeComment = PLAUSIBLE + 2, Marks, "Make it a comment";
    WriteCommentMark = LIKELY, Marks, "Start the comment with `#`";

    // Pasting
    WritePlain = LIKELY, Marks, "Write {}";
    RemoveInvisible = LIKELY, Marks, "Remove the {}";
    RemoveFence = LIKELY, Wrapping, "Remove the code fence";
    RemoveRepeat = LIKELY, Wrapping, "Remove the line";
    RemoveWords = LIKELY, Wrapping, "Remove the {}";
    KeepUpperSide = LIKELY, Drops, "Keep the lines above `=======`";
    KeepLowerSide = LIKELY, Drops, "Keep the lines below `=======`";
}

impl GuessKind {
    /// Whether it changes which table or list the text after it belongs to.
    pub(super) fn changes_nesting(self) -> bool {
        matches!(
            self,
            Self::Indent
                | Self::Unindent
                | Self::IndentWithSpaces
                | Self::AddDash
                | Self::RemoveDash
                | Self::AddKey
                | Self::OpenBracket
                | Self::CloseBracket
                | Self::WriteBracket
                | Self::WriteMark
                | Self::RemoveMark
        )
    }
}

/// Something about one guess that makes it less likely than others of its kind.
#[derive(Clone, Copy, Debug)]
pub enum Doubt {
    /// It blames a line this far from the one where the fault shows.
    LinesAway(usize),
    /// One string would take in this many things that look like items: `"a", "b"`.
    Swallows(usize),
    /// Another slip looks the same, and people make that one more often.
    Rarer,
    /// The text gives less of a sign than it usually does for this kind.
    WeakSign,
    /// The text looks more like something else, as `[a, b]` looks more like a list than like text.
    LooksOtherwise,
}

impl Doubt {
    pub(super) fn cost(self) -> usize {
        match self {
            Self::LinesAway(lines) => lines,
            Self::Swallows(items) => 5 * items,
            Self::Rarer => 1,
            Self::WeakSign => 2,
            Self::LooksOtherwise => 4,
        }
    }
}
