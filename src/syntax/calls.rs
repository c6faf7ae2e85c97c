//! Names as the parser finds them, alone or with arguments.

use super::diagnostic::{InputError, Source, Span};
use super::lexer::{Goal, Lexer};
use super::values::expression::{Expression, Given};
use crate::term::Symbol;

/// A name and where it stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ident {
    pub name: Symbol,
    pub at: u32,
}

impl Ident {
    pub fn new(at: usize, name: Symbol) -> Ident {
        Ident { name, at: at as u32 }
    }

    /// The token that starts here.
    pub fn span(self, text: &str) -> Span {
        let start = self.at as usize;
        let mut tokens = Lexer::new(text, start..text.len(), Goal::Term);
        start..tokens.next().map_or(start, |lexeme| lexeme.end)
    }

    pub fn error(self, source: &Source, message: impl Into<String>) -> InputError {
        source.error(self.span(&source.text), message)
    }
}

/// `Count(n + 1)`, `'out(x)`, `f(P, Q)`, or a channel alone.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub name: Ident,
    pub is_output: bool,
    pub arguments: Option<Box<[Argument]>>,
    pub end: u32,
}

/// What an argument is depends on what it is given to, so each possible reading is kept.
#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub span: Span,
    pub value: Option<Given>,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Value,
    /// The number of a block.
    Term(u32),
    Set(Vec<Call>),
}

impl Argument {
    pub fn expression(&self) -> Option<&Expression> {
        if let Some(Given::One(one)) = &self.value { Some(one) } else { None }
    }
}

impl Call {
    pub fn bare(name: Ident, is_output: bool) -> Call {
        Call { name, is_output, arguments: None, end: name.at }
    }

    pub fn arguments(&self) -> &[Argument] {
        self.arguments.as_deref().unwrap_or_default()
    }

    /// Whether some argument is `x: RANGE`.
    pub fn binds(&self) -> bool {
        self.arguments().iter().any(|argument| matches!(argument.value, Some(Given::Each(_))))
    }

    /// Its text without spaces, which is how a `where` knows it.
    pub fn as_written(&self, source: &Source) -> Ident {
        Ident {
            name: source.text[self.name.at as usize..self.end as usize].replace(char::is_whitespace, "").into(),
            ..self.name
        }
    }
}
