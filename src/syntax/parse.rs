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
    let lexemes = with_ends_of_rec(Lexer::new(&source.text, span.clone(), goal), span.end);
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

/// The body of a `rec` goes as far to the right as a sum can.
fn with_ends_of_rec(mut lexemes: Lexer, end_of_text: usize) -> impl Iterator<Item = Lexeme> {
    // The depth of brackets at which each open `rec` stands, and a lexeme that waits for their ends.
    let (mut open, mut depth, mut waiting) = (Vec::<isize>::new(), 0, None::<Lexeme>);
    let (rec, ends_a_sum) = (Token::Keyword(Keyword::Rec), |token: Token| {
        use Token::*;
        token.nesting() < 0
            || matches!(token, Comma | Equals | Relates(_) | Keyword(self::Keyword::Where | self::Keyword::Else))
    });
    std::iter::from_fn(move || {
        let next = waiting.take().or_else(|| lexemes.next());
        if open.is_empty() && next.is_none_or(|next| next.token != rec) {
            return next;
        }
        if open.last() == Some(&depth) && next.is_none_or(|next| ends_a_sum(next.token)) {
            let at = next.map_or(end_of_text, |next| next.start);
            waiting = next;
            return open.pop().map(|_| Lexeme { start: at, token: Token::EndOfRec, end: at });
        }
        depth += next?.token.nesting();
        open.extend((next?.token == rec).then_some(depth));
        next
    })
}
