//! Bounds the syntax tree from the tokens alone. The parser has no limit of its own, and a tree
//! that is deep enough overflows the stack when it is walked or dropped.

use manifest_core::tree::NESTING_LIMIT;
use manifest_core::{Report, Source};
use ruff_python_ast::token::TokenKind as Token;
use ruff_python_parser::{Mode, lexer};

use crate::limits::{self, TREE_DEPTH};

/// A tree takes about a hundred bytes for each token.
const TOKEN_LIMIT: usize = 4_000_000;

enum Excess {
    Nesting,
    Chain,
    Tokens,
}

/// Gives `None` after reporting that the file must not be parsed.
pub(super) fn check(source: &Source, report: &mut Report) -> Option<()> {
    let place = source.whole();
    match measure(source.text()) {
        Ok(()) => return Some(()),
        Err(Excess::Chain) => limits::chain_too_long(report, place),
        Err(Excess::Nesting) => {
            let what =
                format!("the code is nested deeper than the limit of {NESTING_LIMIT} levels");
            limits::exceeded(report, place, what, "flatten it");
        }
        Err(Excess::Tokens) => {
            let what = format!("the code is longer than the limit of {TOKEN_LIMIT} tokens");
            limits::exceeded(report, place, what, "move data to a file in `assets/`");
        }
    }
    None
}

/// The inside of one pair of brackets, or the parameters of a lambda.
#[derive(Default)]
struct Group {
    is_lambda: bool,
    /// Operators in the item being read. Each can put all the rest one level down.
    operators: usize,
    /// Operators that reach across commas.
    yields: usize,
    /// The depth of the deepest group in the item being read.
    inner: usize,
    /// The depth of the deepest item so far.
    deepest: usize,
}

impl Group {
    fn depth(&self) -> usize {
        self.deepest.max(self.operators + self.inner) + self.yields
    }

    fn end_item(&mut self) {
        self.deepest = self.deepest.max(self.operators + self.inner);
        (self.operators, self.inner) = (0, 0);
    }
}

fn measure(text: &str) -> Result<(), Excess> {
    let mut lexer = lexer::lex(text, Mode::Module);
    let (mut group, mut outer, mut indentation) = (Group::default(), Vec::new(), 0_usize);
    for _ in 0..TOKEN_LIMIT {
        match lexer.next_token() {
            Token::EndOfFile => {
                let unclosed: usize = outer.iter().map(Group::depth).sum();
                return if unclosed + group.depth() > TREE_DEPTH {
                    Err(Excess::Chain)
                } else {
                    Ok(())
                };
            }
            Token::Indent => indentation += 1,
            Token::Dedent => indentation = indentation.saturating_sub(1),
            token @ (Token::Lpar | Token::Lsqb | Token::Lbrace | Token::Lambda) => {
                group.operators += 1;
                let inner = Group { is_lambda: token == Token::Lambda, ..Group::default() };
                outer.push(std::mem::replace(&mut group, inner));
            }
            Token::Rpar | Token::Rsqb | Token::Rbrace => close(&mut group, &mut outer),
            Token::Colon if group.is_lambda => close(&mut group, &mut outer),
            Token::Newline if outer.is_empty() => group = Group::default(),
            Token::Comma | Token::Semi | Token::Newline => group.end_item(),
            Token::Yield => group.yields += 1,
            token => group.operators += usize::from(deepens(token)),
        }
        if outer.len() + indentation > NESTING_LIMIT {
            return Err(Excess::Nesting);
        }
        if group.depth() > TREE_DEPTH {
            return Err(Excess::Chain);
        }
    }
    Err(Excess::Tokens)
}

fn close(group: &mut Group, outer: &mut Vec<Group>) {
    if let Some(parent) = outer.pop() {
        let depth = std::mem::replace(group, parent).depth();
        group.inner = group.inner.max(depth);
    }
}

fn deepens(token: Token) -> bool {
    token.as_binary_operator().is_some()
        || token.as_unary_operator().is_some()
        || matches!(token, Token::Dot | Token::If | Token::Await | Token::Async | Token::ColonEqual)
}
