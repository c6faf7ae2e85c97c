//! Axiom files: the laws of a theory, and the theories that it builds on.

use super::definitions::between_semicolons;
use super::diagnostic::{InputError, Source, Span};
use super::lexer::{Goal, Lexeme, Lexer, Token};
use super::parse::parse_equation;
use super::tree::{Ident, Tree};

pub(crate) enum Item {
    Extends(Ident),
    /// Laws that another theory states.
    Use(Vec<Ident>),
    /// A theory whose equations hold in this one under a prefix.
    Guards(Ident),
    Law(Stated),
}

/// A `law` or a `schema`.
pub(crate) struct Stated {
    pub name: Ident,
    /// The comment on the line before it.
    pub about: String,
    pub statement: Span,
    /// A schema is stated in words.
    pub is_schema: bool,
}

impl Stated {
    pub fn equation(&self, source: &Source) -> Result<Tree, InputError> {
        parse_equation(source, self.statement.clone())
    }
}

pub(crate) fn parse(source: &Source) -> Result<Vec<Item>, InputError> {
    between_semicolons(&source.text).map(|span| item(source, span)).collect()
}

fn item(source: &Source, span: Span) -> Result<Item, InputError> {
    let mut lexemes = Lexer::new(&source.text, span.clone(), Goal::Term);
    let word = lexemes.next().map_or(span.clone(), Lexeme::span);
    let names = || names(source, word.end..span.end);
    let one_name = || match names()?[..] {
        [name] => Ok(name),
        _ => Err(source.error(span.clone(), "expected the name of one theory")),
    };
    match &source.text[word.clone()] {
        "extends" => one_name().map(Item::Extends),
        "guards" => one_name().map(Item::Guards),
        "use" => names().map(Item::Use),
        kind @ ("law" | "schema") => {
            let mut lexemes = Lexer::new(&source.text, word.end..span.end, Goal::Term);
            let (Some(name), Some(Lexeme { token: Token::Colon, end, .. })) =
                (lexemes.next().and_then(ident), lexemes.next())
            else {
                return Err(source.error(span, format!("expected `{kind} NAME: P = Q;`")));
            };
            Ok(Item::Law(Stated {
                name,
                about: comment_before(&source.text, span.start),
                statement: end..span.end,
                is_schema: kind == "schema",
            }))
        }
        _ => Err(source
            .error(word, "expected `law`, `extends` or `use`")
            .with_help("a law is written `law NAME: P = Q;`")),
    }
}

fn ident(lexeme: Lexeme) -> Option<Ident> {
    let (Token::Lower(name) | Token::Upper(name)) = lexeme.token else { return None };
    Some(Ident::new(lexeme.start, name))
}

fn names(source: &Source, list: Span) -> Result<Vec<Ident>, InputError> {
    let lexemes: Vec<Lexeme> = Lexer::new(&source.text, list.clone(), Goal::Term).collect();
    let name = |item: &[Lexeme]| match *item {
        [only] => ident(only).ok_or_else(|| source.error(only.span(), "expected a name")),
        [_, second, ..] => Err(source.error(second.span(), "expected `,` or `;`")),
        [] => Err(source.error(list.end..list.end, "expected a name")),
    };
    lexemes.split(|lexeme| lexeme.token == Token::Comma).map(name).collect()
}

fn comment_before(text: &str, start: usize) -> String {
    let line =
        text[..start].trim_end_matches([' ', '\t']).strip_suffix('\n').and_then(|before| before.rsplit('\n').next());
    line.and_then(|line| line.trim().strip_prefix('*')).unwrap_or_default().trim().into()
}
