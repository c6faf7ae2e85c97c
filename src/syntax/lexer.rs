//! Splits a text into tokens.
//!
//! Only `tau` is reserved. Two operands never stand side by side, so a word that follows an
//! operand can be a keyword, and the same word anywhere else is an action. The words that start a term,
//! such as `if` and `sum`, are keywords only before text that could not follow an action.
//!
//! A large model is nearly all plain names, dots and `+`. Those are tried first, and the code for the rest is kept out of line.

use super::diagnostic::Span;
use super::names::{first_letter, unescaped};
pub(crate) use super::token::{Goal, Keyword, Lexeme, Related, Token};
use super::values::scanner;
use super::words::intern;
use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

fn is_apostrophe(letter: char) -> bool {
    matches!(letter, '\'' | '’' | '‘' | 'ʼ' | '′' | '´')
}

fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// What most names are made of.
fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn continues_ascii(byte: u8) -> bool {
    is_plain(byte) || matches!(byte, b'?' | b'!' | b'\'' | b'-' | b'#' | b'^')
}

fn continues_name(letter: char) -> bool {
    letter.is_alphanumeric() || is_combining_mark(letter) || is_apostrophe(letter)
}

/// The length of the space or the comment that `text` starts with.
#[inline(never)]
fn blank_length(text: &str) -> usize {
    match text.as_bytes() {
        [b'*' | b'#', ..] | [b'/', b'/', ..] => text.find('\n').unwrap_or(text.len()),
        _ => text.chars().next().filter(|&letter| is_space(letter)).map_or(0, char::len_utf8),
    }
}

/// The length of the word that `text` starts with. In a variable, `!=` is not part of the name.
#[inline(never)]
fn word_length(text: &str, variable: bool) -> usize {
    let mut end = 0;
    while let Some(&byte) = text.as_bytes().get(end) {
        end += match byte {
            b'-' if starts_arrow(&text[end..]) => break,
            b'!' if variable && text[end..].starts_with("!=") => break,
            _ if continues_ascii(byte) => 1,
            _ if byte.is_ascii() && byte != b'\\' => break,
            _ => match first_letter(&text[end..]) {
                Some((letter, length)) if continues_name(letter) => length,
                _ => break,
            },
        };
    }
    end
}

/// The name that a word spells.
fn spelling(word: &str) -> String {
    unescaped(word).replace(is_apostrophe, "'")
}

/// The label in the quotes that `text` starts with, and the length of both. `""` is a quote inside it.
fn quoted_label(text: &str) -> Option<(String, usize)> {
    let mut end = 0;
    while text[end..].starts_with('"') {
        end += text[end + 1..].find('"')? + 2;
    }
    Some((unescaped(&text[1..end - 1]).replace("\"\"", "\""), end))
}

/// Whether `text` starts with `-[...]->`.
fn starts_arrow(text: &str) -> bool {
    let label = |rest: &str| rest.find([']', '[', '\n']).is_some_and(|end| rest[end..].starts_with("]->"));
    text.strip_prefix("-[").is_some_and(label)
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    goal: Goal,
    previous: Option<Token>,
    depth: isize,
    /// For each open bracket, whether it holds the arguments of a name.
    brackets: SmallVec<[bool; 16]>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, span: Span, goal: Goal) -> Lexer<'a> {
        Lexer { text: &text[..span.end], at: span.start, goal, previous: None, depth: 0, brackets: SmallVec::new() }
    }

    /// A lexer for looking at what comes next, as if it followed a dot.
    fn ahead(&self) -> Lexer<'a> {
        Lexer { previous: Some(Token::Dot), depth: 1, brackets: SmallVec::new(), ..*self }
    }

    fn reads_formula(&self) -> bool {
        matches!(self.goal, Goal::Formula | Goal::Property)
    }

    /// Skips spaces and comments, and returns where the next token starts.
    #[inline(always)]
    pub fn skip_blank(&mut self) -> usize {
        loop {
            self.at += match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\n') => 1,
                Some(b'\''..=b')' | b'+'..=b'.' | b'0'..=b'~') | None => return self.at,
                Some(_) => match blank_length(&self.text[self.at..]) {
                    0 => return self.at,
                    length => length,
                },
            };
        }
    }

    fn starts_declaration(&self) -> bool {
        self.goal == Goal::Declaration && matches!(self.previous, None | Some(Token::Semicolon))
    }

    fn keyword(&self, word: &str) -> Option<Keyword> {
        let next = || self.text[self.ahead().skip_blank()..].chars().next();
        let after_operand = self.previous.is_some_and(Token::ends_operand);
        let first = self.starts_declaration();
        if self.reads_formula() {
            let inside_modality = self.depth > 0;
            return match word {
                _ if inside_modality => None,
                "not" => Some(Keyword::Not),
                "tt" | "T" | "true" => Some(Keyword::True),
                "ff" | "F" | "false" => Some(Keyword::False),
                "and" => Some(Keyword::And),
                "or" => Some(Keyword::Or),
                _ => None,
            };
        }
        Some(match word {
            "agent" if first => Keyword::Agent,
            "set" if first => Keyword::Set,
            "relabel" if first => Keyword::Relabel,
            "operator" if first => Keyword::Operator,
            "rule" if first => Keyword::Rule,
            "not" if after_operand || next() == Some('?') => Keyword::Not,
            "in" if after_operand || self.previous == Some(Token::Keyword(Keyword::Not)) => Keyword::In,
            "where" if after_operand => Keyword::Where,
            "if" if after_operand => Keyword::If,
            "and" if after_operand => Keyword::And,
            "else" if after_operand => Keyword::Else,
            "by" if after_operand => Keyword::By,
            "at" if after_operand => Keyword::At,
            "with" if after_operand => Keyword::With,
            _ => return None,
        })
    }

    /// The token that `word` starts, if that is one of those with more text, and where it ends.
    fn phrase(&self, word: &str) -> Option<(Token, usize)> {
        let (text, at, is_first) = (self.text, self.at, matches!(self.previous, None | Some(Token::Semicolon)));
        let next = |count: usize| -> Vec<Token> {
            // The tokens are taken one by one, so that a run of such words is not looked through again and again.
            let plain = Lexer { previous: Some(Token::Zero), ..self.ahead() };
            let step = |lexer: &mut Lexer, _| {
                lexer.previous = Some(Token::Zero);
                lexer.next().map(|lexeme| lexeme.token)
            };
            (0..count).scan(plain, step).collect()
        };
        if self.reads_formula() {
            let is_extreme = self.depth == 0 && ["max", "min"].iter().any(|own| word.eq_ignore_ascii_case(own));
            let follows = |sign: char| text[at..].trim_start().starts_with(sign);
            let is_binder = is_extreme && (follows('=') && !is_first || follows('(') && word.starts_with('m'));
            return is_binder.then(|| (Token::Extreme(word.eq_ignore_ascii_case("max")), at));
        }
        match word {
            _ if self.previous.is_some_and(Token::ends_operand) => None,
            "if" => Some((Token::Condition, scanner::condition_end(text, at)?)),
            "sum" | "par" => Some((Token::Index(word == "par"), scanner::binder_end(text, at)?)),
            "const" if is_first => Some((Token::Keyword(Keyword::Constant), scanner::declaration_end(text, at)?)),
            "range" if is_first => Some((Token::Keyword(Keyword::Range), scanner::declaration_end(text, at)?)),
            "let" if self.goal == Goal::Declaration && is_first && matches!(next(1)[..], [Token::Upper(_)]) => {
                Some((Token::Keyword(Keyword::Let), at))
            }
            "rec" if matches!(next(2)[..], [Token::Upper(_), Token::Dot]) => Some((Token::Keyword(Keyword::Rec), at)),
            "fix" if matches!(next(3)[..], [Token::Open, Token::Upper(_), Token::Equals | Token::Defines]) => {
                Some((Token::Keyword(Keyword::Fix), at))
            }
            _ => None,
        }
    }

    fn name(&mut self, upper: bool) -> Token {
        let (start, bytes) = (self.at, self.text.as_bytes());
        self.at += bytes[start..].iter().take_while(|&&byte| is_plain(byte)).count();
        let plain_end = self.at;
        if !matches!(bytes.get(plain_end), Some(b' ' | b'.' | b',' | b')') | None) {
            self.at += word_length(&self.text[plain_end..], false);
        }
        let (word, unusual) = (&self.text[start..self.at], &bytes[plain_end..self.at]);
        if word == "tau" {
            return Token::Tau;
        }
        // Outside formulas, a keyword starts with two small letters.
        let may_be_special = matches!(word.as_bytes(), [b'a'..=b'z', b'a'..=b'z', ..]) || self.reads_formula();
        if may_be_special && let Some(token) = self.special(word) {
            return token;
        }
        if !unusual.iter().copied().all(continues_ascii) {
            return unicode_name(word, upper);
        }
        let name = intern(word);
        if upper { Token::Upper(name) } else { Token::Lower(name) }
    }

    /// What the word that has just been read is, if it is no name here.
    #[inline(never)]
    fn special(&mut self, word: &str) -> Option<Token> {
        if let Some(keyword) = self.keyword(word) {
            return Some(Token::Keyword(keyword));
        }
        // CAAL needs no space in `set L`.
        let joined_set = word.strip_prefix("set").filter(|name| name.starts_with(char::is_uppercase));
        let (token, end) = match joined_set {
            Some(name) if self.starts_declaration() => (Token::Keyword(Keyword::Set), self.at - name.len()),
            _ => self.phrase(word)?,
        };
        self.at = end;
        Some(token)
    }

    fn co_name(&mut self, apostrophe: char) -> Token {
        self.at += apostrophe.len_utf8();
        let mut ahead = self.ahead();
        let repeated = ahead.text[ahead.skip_blank()..].starts_with(is_apostrophe);
        let token = match if repeated { None } else { ahead.next().map(|lexeme| lexeme.token) } {
            Some(Token::Lower(name)) => Token::CoName(name),
            Some(Token::CoName(name)) => Token::Lower(name),
            Some(Token::Variable(name)) => Token::CoVariable(name),
            _ => return Token::Stray('\''),
        };
        self.at = ahead.at;
        token
    }

    fn one_byte(&mut self, token: Token) -> Token {
        self.at += 1;
        token
    }

    /// Any token but `.`, `+`, `,` and a name that starts with an ASCII letter.
    #[inline(never)]
    fn rarer_token(&mut self) -> Option<Token> {
        let rest = &self.text[self.at..];
        Some(match first_letter(rest)?.0 {
            first if is_apostrophe(first) => self.co_name(first),
            first if first.is_alphabetic() => self.name(first.is_uppercase()),
            '?' if first_letter(&rest[1..]).is_some_and(|(next, _)| next.is_alphabetic() && !is_apostrophe(next)) => {
                let word = &rest[1..][..word_length(&rest[1..], true)];
                self.at += 1 + word.len();
                Token::Variable(if word.bytes().all(is_plain) { intern(word) } else { spelling(word).into() })
            }
            // A formula may quote a label of another tool.
            '"' if self.reads_formula()
                && let Some((label, length)) = quoted_label(rest) =>
            {
                self.at += length;
                label_token(&label)
            }
            '0'..='9' => {
                let digits = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
                self.at += digits.len();
                if digits == "0" { Token::Zero } else { Token::Number(digits.parse().unwrap_or(u32::MAX)) }
            }
            _ => self.punctuation(rest.chars().next()?),
        })
    }

    fn punctuation(&mut self, first: char) -> Token {
        let formula = self.reads_formula();
        let (token, length) = match &self.text.as_bytes()[self.at..] {
            [b'(', ..] => (Token::Open, 1),
            [b')', ..] => (Token::Close, 1),
            [b'|', ..] if formula => (Token::Keyword(Keyword::Or), 1),
            [b'|', b'|', b'_', ..] => (Token::LeftMerge, 3),
            [b'|', b'|', ..] => (Token::Bar, 2),
            [b'|', ..] => (Token::Bar, 1),
            [b'\\', ..] => (Token::Backslash, 1),
            [b'/', ..] => (Token::Slash, 1),
            [b';', ..] => (Token::Semicolon, 1),
            [b':', b'=', ..] => (Token::Assign, 2),
            [b':', ..] => (Token::Colon, 1),
            [b'=', b'>', ..] => (Token::Implies, 2),
            [b'=', ..] => (Token::Equals, 1),
            [b'!', b'=', ..] => (Token::Differs, 2),
            [b'{', ..] => (Token::OpenBrace, 1),
            [b'}', ..] => (Token::CloseBrace, 1),
            [b'<', ..] if formula => (Token::OpenAngle, 1),
            [b'>', ..] if formula => (Token::CloseAngle, 1),
            [b'-', ..] if formula => (Token::Any, 1),
            [b'-', b'[', ..] => (Token::OpenArrow, 2),
            [b']', b'-', b'>', ..] => (Token::CloseArrow, 3),
            [b'[', ..] => (Token::OpenBracket, 1),
            [b']', ..] => (Token::CloseBracket, 1),
            _ => (symbol(first, formula), first.len_utf8()),
        };
        match token.nesting() {
            1 => self.brackets.push(token == Token::Open && self.takes_arguments()),
            -1 => drop(self.brackets.pop()),
            _ => {}
        }
        self.at += length;
        if !matches!(token, Token::Open | Token::Close) {
            self.depth += token.nesting();
        }
        token
    }

    /// Whether a `(` here opens arguments that may be values.
    fn takes_arguments(&self) -> bool {
        match self.previous {
            Some(Token::Lower(_) | Token::CoName(_)) => true,
            Some(Token::Upper(_)) => !self.reads_formula(),
            _ => false,
        }
    }

    /// Where the argument that starts here ends, if it is one and can only be a value.
    fn value_end(&self) -> Option<usize> {
        let is_argument =
            matches!(self.previous, Some(Token::Open | Token::Comma)) && self.brackets.last() == Some(&true);
        let extent = is_argument.then(|| scanner::argument(self.text, self.at)).flatten()?;
        (!extent.may_be_a_term || self.reads_formula()).then_some(extent.end)
    }
}

/// A name with more than ASCII in it.
#[cold]
fn unicode_name(word: &str, upper: bool) -> Token {
    let word = spelling(word);
    // A macron further inside a word is spelling, as in Latvian. An overline never is.
    let mut accents = word.nfd().skip(1).take_while(|&mark| is_combining_mark(mark));
    let barred = word.contains('\u{305}') || accents.any(|mark| mark == '\u{304}');
    if upper {
        Token::Upper(word.into())
    } else if barred {
        match word.nfd().filter(|mark| !matches!(mark, '\u{304}' | '\u{305}')).nfc().collect::<String>().as_str() {
            "tau" | "τ" => Token::Stray('\''),
            plain => Token::CoName(plain.into()),
        }
    } else if word == "τ" {
        Token::Tau
    } else {
        Token::Lower(word.into())
    }
}

/// The signs of the textbooks, and of the Workbench's logic.
fn symbol(sign: char, in_formula: bool) -> Token {
    match sign {
        '∥' | '‖' => Token::Bar,
        '⟨' | '〈' if in_formula => Token::OpenAngle,
        '⟩' | '〉' if in_formula => Token::CloseAngle,
        '∧' | '&' if in_formula => Token::Keyword(Keyword::And),
        '∨' if in_formula => Token::Keyword(Keyword::Or),
        '¬' | '~' if in_formula => Token::Keyword(Keyword::Not),
        '⇒' | '→' if in_formula => Token::Implies,
        '≝' | '≜' => Token::Defines,
        '~' | '∼' => Token::Relates(Related::Strongly),
        '≈' => Token::Relates(Related::Weakly),
        '≤' => Token::Relates(Related::Below),
        _ => Token::Stray(sign),
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Self::Item> {
        let start = self.skip_blank();
        let token = match self.text.as_bytes().get(start)? {
            _ if let Some(end) = self.value_end() => {
                self.at = end;
                Token::Expression
            }
            first @ (b'a'..=b'z' | b'A'..=b'Z') => self.name(first.is_ascii_uppercase()),
            b'.' => self.one_byte(Token::Dot),
            b'+' => self.one_byte(Token::Plus),
            b',' => self.one_byte(Token::Comma),
            _ => self.rarer_token()?,
        };
        self.previous = Some(token);
        Some(Lexeme { start, token, end: self.at })
    }
}

/// The token that `text` is, if it is exactly one. An action with values, as it is printed, counts as one.
pub(crate) fn single_token(text: &str) -> Option<Token> {
    let Lexeme { start, token, end } = Lexer::new(text, 0..text.len(), Goal::Term).next()?;
    match (token, &text[end..]) {
        _ if start > 0 => None,
        (_, "") => Some(token),
        (Token::Lower(name), values) if scanner::is_list_of_values(values) => {
            Some(Token::Lower(format!("{name}{values}").into()))
        }
        (Token::CoName(name), values) if scanner::is_list_of_values(values) => {
            Some(Token::CoName(format!("{name}{values}").into()))
        }
        _ => None,
    }
}

/// Whether `text` is a name with one pair of brackets after it, so that it cannot be taken for more than one operand.
pub(crate) fn is_instance(text: &str) -> bool {
    let Some((stem, arguments)) = text.strip_suffix(')').and_then(|call| call.split_once('(')) else { return false };
    let deeper = |depth: usize, letter: char| match letter {
        '(' => Some(depth + 1),
        ')' => depth.checked_sub(1),
        _ => Some(depth).filter(|_| !letter.is_control()),
    };
    matches!(single_token(stem), Some(Token::Upper(_))) && arguments.chars().try_fold(0, deeper) == Some(0)
}

/// The action that a label of another tool is. As in mCRL2, the parts of a multi-action have no order.
pub(super) fn label_token(label: &str) -> Token {
    let (mut depth, mut in_quotes) = (0, false);
    let separates = |letter: char| {
        in_quotes ^= letter == '"';
        depth += i32::from(matches!(letter, '(' | '[' | '{')) - i32::from(matches!(letter, ')' | ']' | '}'));
        letter == '|' && depth == 0 && !in_quotes
    };
    let mut parts: Vec<&str> = label.split(separates).map(str::trim).collect();
    let label = if parts.contains(&"") {
        label.to_string()
    } else {
        parts.retain(|&part| part != "tau");
        parts.sort_unstable();
        if parts.is_empty() { "tau".into() } else { parts.join("|") }
    };
    let ours = single_token(&label).filter(|token| matches!(token, Token::Tau | Token::Lower(_) | Token::CoName(_)));
    ours.unwrap_or_else(|| Token::Lower(label.into()))
}

/// Whether there is nothing but spaces and comments.
pub(crate) fn is_blank(text: &str) -> bool {
    Lexer::new(text, 0..text.len(), Goal::Term).skip_blank() == text.len()
}

/// Blanks a `;` after which there is nothing but a comment, as on a line copied from a script.
pub(crate) fn drop_final_semicolon(text: &mut String) {
    if text.contains(';')
        && let Some(Lexeme { start, token: Token::Semicolon, end }) = Lexer::new(text, 0..text.len(), Goal::Term).last()
    {
        text.replace_range(start..end, " ");
    }
}
