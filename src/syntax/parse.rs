//! Runs the grammar on a part of a text.

use super::diagnostic::{InputError, Source, Span};
use super::formula_tree::FormulaTree;
use super::grammar::StartParser;
use super::lexer::{Goal, Keyword, Lexeme, Lexer, Related, Token};
use super::mistake::explain;
use super::tree::{Declaration, Parsed, Tree};
use lalrpop_util::ParseError;

pub(crate) fn parse_term(source: &Source, span: Span) -> Result<Tree, InputError> {
    Ok(parse(source, span, Goal::Term)?.tree)
}

pub(crate) fn parse_equation(source: &Source, span: Span) -> Result<Tree, InputError> {
    let parsed = parse(source, span.clone(), Goal::Equation)?;
    match sign_of(source, span).filter(|_| parsed.sign.is_some()) {
        Some((_, at)) => Err(source.error(at, "only `=` can stand here")),
        None => Ok(parsed.tree),
    }
}

/// An equation, or the like with `~`, `≈` or `≤`. [`sign_of`] says which.
pub(crate) fn parse_question(source: &Source, span: Span) -> Result<Tree, InputError> {
    Ok(parse(source, span, Goal::Equation)?.tree)
}

/// The first `~`, `≈` or `≤` in `span`, and where it stands.
pub(crate) fn sign_of(source: &Source, span: Span) -> Option<(Related, Span)> {
    let has_none = source.text[span.clone()].is_ascii() && !source.text[span.clone()].contains('~');
    let related =
        |lexeme: Lexeme| if let Token::Relates(sign) = lexeme.token { Some((sign, lexeme.span())) } else { None };
    if has_none { None } else { Lexer::new(&source.text, span, Goal::Term).find_map(related) }
}

pub(crate) fn parse_formula(source: &Source, span: Span) -> Result<FormulaTree, InputError> {
    Ok(parse(source, span, Goal::Formula)?.formula)
}

pub(crate) fn parse_property(source: &Source, span: Span) -> Result<FormulaTree, InputError> {
    Ok(parse(source, span, Goal::Property)?.formula)
}

pub(crate) fn parse_declaration(source: &Source, span: Span) -> Result<(Declaration, Tree), InputError> {
    let parsed = parse(source, span, Goal::Declaration)?;
    Ok((parsed.declaration.expect("the grammar sets it"), parsed.tree))
}

fn parse(source: &Source, span: Span, goal: Goal) -> Result<Parsed, InputError> {
    let mut parsed = Parsed::default();
    // Few instructions take less than two bytes of text. Growing the code step by step would cost a tenth of the time.
    parsed.tree.code.reserve(if goal == Goal::Declaration { span.len().min(1 << 12) / 2 } else { 0 });
    let lexemes = WithEndsOfRec::new(Lexer::new(&source.text, span.clone(), goal), span.end);
    let start = (span.start, Token::Start(goal), span.start);
    let tokens = std::iter::once(start).chain(lexemes.map(|Lexeme { start, token, end }| (start, token, end)));
    let (at, expected) = match StartParser::new().parse(source, &mut parsed, tokens) {
        Ok(()) => return Ok(parsed),
        Err(ParseError::User { error }) => return Err(error),
        Err(ParseError::UnrecognizedEof { location, expected }) => (location..location, expected),
        Err(ParseError::UnrecognizedToken { token: (start, _, end), expected }) => (start..end, expected),
        Err(ParseError::ExtraToken { token: (start, _, end) }) => (start..end, Vec::new()),
        Err(ParseError::InvalidToken { location }) => (location..location, Vec::new()),
    };
    Err(explain(source, span, if goal == Goal::Property { Goal::Formula } else { goal }, at, &expected))
}

/// The lexemes of a text, with an [`Token::EndOfRec`] after each `rec`, whose body goes as far to the right as a sum can.
struct WithEndsOfRec<'a> {
    lexemes: Lexer<'a>,
    end_of_text: usize,
    /// The depth of brackets. Only differences matter, so it is not followed outside a `rec`.
    depth: isize,
    /// The depth at which each open `rec` stands.
    open: Vec<isize>,
    /// A lexeme that has been read, but comes after the end of a `rec`.
    waiting: Option<Lexeme>,
}

impl<'a> WithEndsOfRec<'a> {
    fn new(lexemes: Lexer<'a>, end_of_text: usize) -> WithEndsOfRec<'a> {
        WithEndsOfRec { lexemes, end_of_text, depth: 0, open: Vec::new(), waiting: None }
    }
}

impl Iterator for WithEndsOfRec<'_> {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        let next = self.waiting.take().or_else(|| self.lexemes.next());
        let is_rec = next.is_some_and(|next| next.token == Token::Keyword(Keyword::Rec));
        if self.open.is_empty() && !is_rec {
            return next;
        }
        if self.open.last() == Some(&self.depth) && next.is_none_or(|next| ends_a_sum(next.token)) {
            self.open.pop();
            self.waiting = next;
            let at = next.map_or(self.end_of_text, |next| next.start);
            return Some(Lexeme { start: at, token: Token::EndOfRec, end: at });
        }
        self.depth += next?.token.nesting();
        if is_rec {
            self.open.push(self.depth);
        }
        next
    }
}

fn ends_a_sum(token: Token) -> bool {
    use Token::{Comma, Equals, Relates};
    token.nesting() < 0 || matches!(token, Comma | Equals | Relates(_) | Token::Keyword(Keyword::Where | Keyword::Else))
}
