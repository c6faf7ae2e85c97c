//! Scripts for the Edinburgh Concurrency Workbench.

use super::lexer::{Goal, Lexer, Token};
use super::{InputError, Source, Span};
use crate::term::Relation;

pub(crate) enum Command {
    /// `agent`, `set` or `relabel`, which read as in a definitions file.
    Declare,
    Input(String),
    Echo(String),
    Relates {
        relation: Relation,
        both_ways: bool,
        sides: [Span; 2],
    },
    Sort(Span),
    Size(Span),
    Quit,
    /// The name of a command that taulaw does not have.
    Other(String),
}

const QUOTES: [char; 3] = ['"', '“', '”'];

/// The statements of a script. A `;` inside a string or a comment ends none.
pub(crate) fn statements(text: &str) -> Vec<Span> {
    let (mut statements, mut start) = (Vec::new(), 0);
    let mut first = None;
    while let Some((at, token, end)) = Lexer::new(text, start..text.len(), Goal::Term).next() {
        start = end;
        match token {
            Token::Semicolon => statements.extend(first.take().map(|first| first..at)),
            _ => _ = first.get_or_insert(at),
        }
        if matches!(token, Token::Stray(letter) if QUOTES.contains(&letter)) {
            start = text[end..]
                .match_indices(QUOTES)
                .next()
                .map_or(text.len(), |(length, quote)| end + length + quote.len());
        }
    }
    statements.extend(first.map(|first| first..text.len()));
    statements
}

pub(crate) fn command(source: &Source, span: Span) -> Result<Command, InputError> {
    let mut tokens = Lexer::new(&source.text, span.clone(), Goal::Term);
    let Some((start, first, end)) = tokens.next() else { return Ok(Command::Quit) };
    let (word, rest) = (&source.text[start..end], tokens.skip_blank()..span.end);
    let string = || {
        let text = source.text[rest.clone()].trim().trim_start_matches('(').trim_start();
        text.strip_prefix(QUOTES).map_or(text, |quoted| quoted.split(QUOTES).next().unwrap_or(quoted)).to_string()
    };
    let (relation, both_ways) = match word {
        // `proc` is refused there, with its reason.
        "agent" | "set" | "relabel" | "proc" => return Ok(Command::Declare),
        _ if matches!(first, Token::Upper(_)) => return Ok(Command::Declare),
        "input" => return Ok(Command::Input(string())),
        "echo" => return Ok(Command::Echo(string())),
        "sort" => return Ok(Command::Sort(rest)),
        "size" => return Ok(Command::Size(rest)),
        "quit" | "exit" | "bye" => return Ok(Command::Quit),
        "strongeq" => (Relation::Strong, false),
        "eq" => (Relation::Weak, false),
        "cong" => (Relation::ObsCongruence, false),
        "branchingeq" => (Relation::Branching, false),
        "mayeq" => (Relation::WeakTrace, true),
        "maypre" => (Relation::WeakTrace, false),
        _ if matches!(first, Token::Lower(_)) => return Ok(Command::Other(word.into())),
        _ => return Err(source.error(start..end, "expected a command")),
    };
    let tokens: Vec<_> = tokens.collect();
    let mut depth = 0;
    let comma = tokens.iter().find(|token| {
        depth += token.1.nesting();
        depth == 1 && token.1 == Token::Comma
    });
    match (&tokens[..], comma) {
        ([(_, Token::Open, left), .., (right, Token::Close, _)], Some(comma)) => {
            Ok(Command::Relates { relation, both_ways, sides: [*left..comma.0, comma.2..*right] })
        }
        _ => Err(source.error(start..end, format!("expected `{word}(P, Q)`"))),
    }
}
