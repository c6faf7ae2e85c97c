//! Named processes, sets and operators, kept as parsed text until a question needs them.

use super::diagnostic::{InputError, Source, Span, nearest};
use super::formula_tree::FormulaTree;
use super::lexer::{Goal, Keyword, Lexeme, Lexer, Token};
use super::parse::{parse_declaration, parse_property};
use super::script::{self, one_line};
use super::tree::{Call, Declaration, Ident, Namespace, Renaming, RuleWithTarget, Tree, has_values};
use super::values::expression::{Domain, Expression, Word};
use crate::term::{Limits, Symbol};
use indexmap::IndexMap;
use memchr::{memchr, memchr3};
use rustc_hash::FxBuildHasher;
use std::borrow::Cow;
use std::sync::Arc;

/// A parsed item and the text that it came from.
#[derive(Clone, Debug)]
pub(super) struct Located<T> {
    pub source: Arc<Source>,
    pub name: Ident,
    pub value: T,
}

impl<T> Located<T> {
    pub fn error(&self, message: impl Into<String>) -> InputError {
        self.source.error(self.name.span(&self.source.text), message)
    }

    fn text(&self) -> String {
        let (text, start) = (&self.source.text, self.name.at as usize);
        one_line(text, start..statement_end(text, start))
    }
}

/// A definition with parameters.
#[derive(Clone, Debug)]
pub(super) struct Template {
    pub parameters: Vec<Symbol>,
    pub takes_actions: bool,
    pub tree: Result<Tree, InputError>,
}

impl Template {
    /// The error for a use with `count` arguments.
    pub fn miscounted(&self, source: &Source, name: Ident, count: usize) -> InputError {
        let parameters: Vec<&str> = self.parameters.iter().map(|name| name.as_str()).collect();
        let given = if count == 1 { "1 argument".into() } else { format!("{count} arguments") };
        let message =
            format!("`{0}` is defined as `{0}({1})`, but is given {given} here", name.name, parameters.join(", "));
        self.tree.as_ref().err().cloned().unwrap_or_else(|| name.error(source, message))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Abbreviation {
    pub parameters: Vec<Symbol>,
    pub tree: Tree,
}

type Table<T> = IndexMap<Symbol, Located<T>, FxBuildHasher>;

/// The processes, sets and operators that terms may mention.
///
/// ```
/// let definitions = taulaw::Definitions::parse("Cell = in.'out.Cell; set L = {in};")?;
/// # Ok::<(), taulaw::InputError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Definitions {
    /// A definition that does not parse is an error only for a question that uses it.
    pub(super) processes: Table<Result<Tree, InputError>>,
    pub(super) templates: Table<Template>,
    /// Those without parameters, and those with. One name may have both.
    pub(super) abbreviations: [Table<Abbreviation>; 2],
    pub(super) constants: Table<Expression>,
    /// The values that constants have whatever their declarations say.
    pub(super) overrides: Table<Expression>,
    pub(super) ranges: Table<Domain>,
    /// The Workbench's named formulas.
    pub(super) properties: Table<FormulaTree>,
    pub(super) sets: Table<Vec<Call>>,
    pub(super) relabellings: Table<Vec<Renaming>>,
    pub(super) operators: Table<u32>,
    pub(super) rules: Vec<Located<RuleWithTarget>>,
    /// Whether some action in them may carry values.
    pub(super) has_values: bool,
    /// For making instances. Without them, the defaults hold.
    pub(crate) limits: Option<Limits>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Redefinition {
    IsAnError,
    Replaces,
}

fn enter<T>(table: &mut Table<T>, item: Located<T>, again: Redefinition) -> Result<(), InputError> {
    if let (Some(first), Redefinition::IsAnError) = (table.get(&item.name.name), again) {
        let place = format!("{}:{}", first.source.name, first.source.line_of(first.name.at as usize));
        let error = item.error(format!("`{}` is defined twice", item.name.name));
        return Err(error.with_help(format!("the first definition is at {place}")));
    }
    table.insert(item.name.name, item);
    Ok(())
}

/// The end of the statement that starts at `start`: its `;`, or the end of the text.
pub(super) fn statement_end(text: &str, start: usize) -> usize {
    let end = memchr(b';', &text.as_bytes()[start..]).map_or(text.len(), |length| start + length);
    if memchr3(b'*', b'#', b'/', &text.as_bytes()[start..end]).is_none() {
        return end;
    }
    // That `;` may be inside a comment.
    let mut tokens = Lexer::new(text, start..text.len(), Goal::Declaration);
    tokens.find(|lexeme| lexeme.token == Token::Semicolon).map_or(text.len(), |lexeme| lexeme.start)
}

/// The statements of a definitions file. In one without a `;`, they end as in a script.
pub(crate) fn declarations(text: &str) -> impl Iterator<Item = Span> {
    let has_semicolons = statement_end(text, 0) < text.len();
    let lines = (!has_semicolons).then(|| script::statements(text)).into_iter().flatten();
    lines.chain(has_semicolons.then(|| between_semicolons(text)).into_iter().flatten())
}

pub(crate) fn between_semicolons(text: &str) -> impl Iterator<Item = Span> {
    let next = move |from: usize| {
        let start = Lexer::new(text, from.min(text.len())..text.len(), Goal::Declaration).skip_blank();
        (start < text.len()).then(|| start..statement_end(text, start))
    };
    std::iter::successors(next(0), move |span| next(span.end + 1)).filter(|span| !span.is_empty())
}

impl Definitions {
    /// Reads the text of a definitions file.
    ///
    /// A process definition with a mistake in it is reported by the first question that uses it.
    pub fn parse(text: &str) -> Result<Definitions, InputError> {
        let mut definitions = Definitions::default();
        definitions.add_text(&Arc::new(Source::new("definitions", text)))?;
        Ok(definitions)
    }

    pub(crate) fn add_text(&mut self, source: &Arc<Source>) -> Result<(), InputError> {
        declarations(&source.text)
            .try_for_each(|span| self.add_leniently(source, span, Redefinition::IsAnError).map(drop))
    }

    /// Adds one declaration, and returns its name. A process whose body does not parse is kept with its error.
    pub(crate) fn add_leniently(
        &mut self,
        source: &Arc<Source>,
        span: Span,
        again: Redefinition,
    ) -> Result<Symbol, InputError> {
        let error = match parse_declaration(source, span.clone()) {
            Ok((declaration, tree)) => {
                return Ok(declaration.name())
                    .and_then(|name| self.add(source, declaration, tree, again).map(|()| name));
            }
            Err(error) => error,
        };
        let tokens = Lexer::new(&source.text, span, Goal::Declaration);
        let head: Vec<_> = tokens.skip_while(|lexeme| lexeme.token == Token::Keyword(Keyword::Agent)).take(2).collect();
        let (namespace, name) = match head[..] {
            [Lexeme { start: at, token: Token::Upper(name), .. }, Lexeme { token: Token::Equals, .. }] => {
                let broken = Located { source: source.clone(), name: Ident::new(at, name), value: Err(error) };
                return enter(&mut self.processes, broken, again).map(|()| name);
            }
            [Lexeme { start: at, token: Token::Upper(name), .. }, Lexeme { token: Token::Open, .. }] => {
                let value = Template { parameters: Vec::new(), takes_actions: false, tree: Err(error.clone()) };
                if again == Redefinition::Replaces {
                    self.processes.shift_remove(&name);
                }
                let broken = Located { source: source.clone(), name: Ident::new(at, name), value };
                return enter(&mut self.templates, broken, again).map(|()| name).map_err(|_| error);
            }
            [Lexeme { token: Token::Upper(name), .. }, ..] => (Namespace::Process, name),
            [Lexeme { token: Token::Keyword(Keyword::Set), .. }, Lexeme { token: Token::Upper(name), .. }] => {
                (Namespace::Set, name)
            }
            [Lexeme { token: Token::Keyword(Keyword::Relabel), .. }, Lexeme { token: Token::Upper(name), .. }] => {
                (Namespace::Relabelling, name)
            }
            _ => return Err(error),
        };
        // The file's author has replaced the earlier meaning, so no answer may rest on that.
        if again == Redefinition::Replaces {
            self.remove(namespace, name);
        }
        Err(error)
    }

    pub(crate) fn remove(&mut self, namespace: Namespace, name: Symbol) {
        match namespace {
            Namespace::Process => {
                drop((self.processes.shift_remove(&name), self.templates.shift_remove(&name)));
                self.abbreviations.iter_mut().for_each(|table| drop(table.shift_remove(&name)));
            }
            Namespace::Set => drop(self.sets.shift_remove(&name)),
            Namespace::Relabelling => drop(self.relabellings.shift_remove(&name)),
        }
    }

    /// `name = …`, as it was written.
    pub(crate) fn text_of(&self, namespace: Namespace, name: Symbol) -> Option<String> {
        match namespace {
            Namespace::Process => {
                self.processes.get(&name).map(Located::text).or(self.templates.get(&name).map(Located::text))
            }
            Namespace::Set => self.sets.get(&name).map(Located::text),
            Namespace::Relabelling => self.relabellings.get(&name).map(Located::text),
        }
    }

    pub(crate) fn add(
        &mut self,
        source: &Arc<Source>,
        declaration: Declaration,
        mut tree: Tree,
        again: Redefinition,
    ) -> Result<(), InputError> {
        let source = source.clone();
        tree.code.shrink_to_fit();
        self.has_values |=
            tree.may_have_values() || matches!(&declaration, Declaration::Relabelling(_, pairs) if has_values(pairs));
        if let Declaration::Process { name, is_agent: true } | Declaration::Template { name, is_agent: true, .. } =
            &declaration
            && again == Redefinition::Replaces
            && self.processes.contains_key(&name.name) == matches!(declaration, Declaration::Template { .. })
        {
            self.remove(Namespace::Process, name.name);
        }
        let ident = |word: Word| Ident::new(word.at, word.name);
        self.make_room(&source, &declaration, again)?;
        match declaration {
            Declaration::Abbreviation { name, parameters } => {
                let table = &mut self.abbreviations[usize::from(!parameters.is_empty())];
                enter(table, Located { source, name, value: Abbreviation { parameters, tree } }, again)
            }
            Declaration::Process { name, .. } => {
                enter(&mut self.processes, Located { source, name, value: Ok(tree) }, again)
            }
            Declaration::Template { name, parameters, is_agent } => {
                let value = Template { parameters, takes_actions: is_agent, tree: Ok(tree) };
                enter(&mut self.templates, Located { source, name, value }, again)
            }
            Declaration::Constant(name, value) => {
                enter(&mut self.constants, Located { source, name: ident(name), value }, again)
            }
            Declaration::Range(name, value) => {
                enter(&mut self.ranges, Located { source, name: ident(name), value }, again)
            }
            Declaration::Set(name, value) => enter(&mut self.sets, Located { source, name, value }, again),
            Declaration::Relabelling(name, value) => {
                enter(&mut self.relabellings, Located { source, name, value }, again)
            }
            Declaration::Operator(name, value) => {
                if again == Redefinition::Replaces && self.operators.contains_key(&name.name) {
                    self.rules.retain(|rule| rule.name.name != name.name);
                }
                enter(&mut self.operators, Located { source, name, value }, again)
            }
            Declaration::Rule(rule) => {
                self.rules.push(Located {
                    source,
                    name: rule.operator,
                    value: RuleWithTarget { rule: *rule, target: tree },
                });
                Ok(())
            }
        }
    }

    /// A name is a process or an abbreviation, and never both.
    fn make_room(&mut self, source: &Source, declaration: &Declaration, again: Redefinition) -> Result<(), InputError> {
        fn clear<T>(table: &mut Table<T>, name: Ident, source: &Source, again: Redefinition) -> Result<(), InputError> {
            if again == Redefinition::IsAnError && table.contains_key(&name.name) {
                return Err(name.error(source, format!("`{}` is defined twice", name.name)));
            }
            table.shift_remove(&name.name);
            Ok(())
        }
        match *declaration {
            Declaration::Process { name, .. } => clear(&mut self.abbreviations[0], name, source, again),
            Declaration::Template { name, .. } => clear(&mut self.abbreviations[1], name, source, again),
            Declaration::Abbreviation { name, ref parameters } if parameters.is_empty() => {
                clear(&mut self.processes, name, source, again)
            }
            Declaration::Abbreviation { name, .. } => clear(&mut self.templates, name, source, again),
            _ => Ok(()),
        }
    }

    /// Adds the Workbench's `prop`, from the text after that word. One that cannot be read removes its namesake.
    pub(crate) fn add_property(&mut self, source: &Arc<Source>, span: Span) -> Result<(), InputError> {
        let first = Lexer::new(&source.text, span.clone(), Goal::Term).next();
        if let Some(Lexeme { token: Token::Upper(name), .. }) = first {
            self.properties.shift_remove(&name);
        }
        let value = parse_property(source, span)?;
        let (name, _) = *value.head.as_ref().expect("the grammar sets it");
        enter(&mut self.properties, Located { source: source.clone(), name, value }, Redefinition::Replaces)
    }

    /// Takes `NAME=VALUE`, which wins over any declaration of that constant.
    pub(crate) fn override_constant(&mut self, assignment: &str) -> Result<(), InputError> {
        let source = Arc::new(Source::new("-D", format!("const {assignment}")));
        let misfit = || InputError::new(format!("-D takes NAME=VALUE, and `{assignment}` is not of that form"));
        let Ok((Declaration::Constant(name, value), _)) = parse_declaration(&source, source.all()) else {
            return Err(misfit());
        };
        enter(
            &mut self.overrides,
            Located { source, name: Ident::new(name.at, name.name), value },
            Redefinition::Replaces,
        )
    }

    /// Fails with an overridden constant that nothing declares.
    pub(crate) fn check_overrides(&self) -> Result<(), InputError> {
        self.overrides.keys().find(|name| !self.constants.contains_key(*name)).map_or(Ok(()), |name| {
            let error = InputError::new(format!("-D sets `{name}`, but there is no such constant"));
            Err(error.suggesting(nearest(name.as_str(), self.constants.keys().map(|name| name.as_str()))))
        })
    }

    /// The declaration that `-D` puts in the place of that of `name`.
    pub(crate) fn overriding(&self, name: Symbol) -> Option<&str> {
        self.overrides.get(&name).map(|constant| constant.source.text.as_str())
    }

    /// Likewise, for all the constants that are declared.
    pub(crate) fn overrides_in_use(&self) -> impl Iterator<Item = &str> {
        self.constants.keys().filter_map(|&name| self.overriding(name))
    }

    /// Whether some range has this symbol.
    pub(super) fn lists(&self, name: Symbol) -> bool {
        let has = |listed: &[Expression]| listed.iter().any(|value| value.word().is_some_and(|word| word.name == name));
        !name.as_str().starts_with(char::is_uppercase)
            && self.ranges.values().any(|range| matches!(&range.value, Domain::Listed(listed) if has(listed)))
    }

    /// Removes every declaration.
    pub(crate) fn clear(&mut self) {
        *self = Definitions {
            overrides: std::mem::take(&mut self.overrides),
            limits: self.limits.take(),
            ..Definitions::default()
        };
    }

    /// These, with the limits for making instances.
    pub(crate) fn within(&self, limits: &Limits) -> Cow<'_, Definitions> {
        match self.templates.is_empty() {
            true => Cow::Borrowed(self),
            false => Cow::Owned(Definitions { limits: Some(limits.clone()), ..self.clone() }),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.names().chain(self.operator_names()).next().is_none()
    }

    /// Takes over the declarations of `other`, which win over ours.
    pub(crate) fn extend(&mut self, other: Definitions) {
        self.rules.retain(|rule| !other.operators.contains_key(&rule.name.name));
        let [plain, framed] = other.abbreviations;
        self.abbreviations[0].retain(|name, _| !other.processes.contains_key(name));
        self.abbreviations[1].retain(|name, _| !other.templates.contains_key(name));
        self.processes.retain(|name, _| !plain.contains_key(name));
        self.templates.retain(|name, _| !framed.contains_key(name));
        self.abbreviations[0].extend(plain);
        self.abbreviations[1].extend(framed);
        self.processes.extend(other.processes);
        self.templates.extend(other.templates);
        self.constants.extend(other.constants);
        self.ranges.extend(other.ranges);
        self.has_values |= other.has_values;
        self.sets.extend(other.sets);
        self.relabellings.extend(other.relabellings);
        self.operators.extend(other.operators);
        self.rules.extend(other.rules);
    }

    pub(crate) fn declares(&self, name: Symbol) -> bool {
        self.processes.contains_key(&name)
            || self.templates.contains_key(&name)
            || self.abbreviations.iter().any(|table| table.contains_key(&name))
            || self.constants.contains_key(&name)
            || self.ranges.contains_key(&name)
            || self.sets.contains_key(&name)
            || self.relabellings.contains_key(&name)
            || self.operators.contains_key(&name)
    }

    /// Whether `Name` is declared, or for `Name(` whether that may be given arguments.
    pub(crate) fn has_a_meaning_for(&self, text: &str) -> bool {
        let Some(stem) = text.strip_suffix('(').map(Symbol::from) else { return self.declares(text.into()) };
        self.templates.contains_key(&stem)
            || self.abbreviations[1].contains_key(&stem)
            || self.processes.keys().any(|name| name.as_str().starts_with(text))
    }

    /// Every declared name, in order within each kind.
    pub(crate) fn names(&self) -> impl Iterator<Item = Symbol> + '_ {
        let tables = self.processes.keys().chain(self.sets.keys()).chain(self.relabellings.keys());
        let values = self.templates.keys().chain(self.constants.keys()).chain(self.ranges.keys());
        let abbreviations = self.abbreviations.iter().flat_map(|table| table.keys());
        tables.chain(values).chain(abbreviations).chain(self.operators.keys()).copied()
    }

    pub(crate) fn operator_names(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.operators.keys().copied()
    }

    pub(super) fn undeclared_operator(&self, source: &Source, name: Ident) -> InputError {
        let error = source.error(name.span(&source.text), format!("there is no operator `{}`", name.name));
        let near = nearest(name.name.as_str(), self.operators.keys().map(|name| name.as_str()));
        let help = format!("declare it with `operator {}/ARITY;`", name.name);
        error.with_help(help).suggesting(near)
    }

    /// Fails on the first rule that belongs to no operator.
    pub(crate) fn check_rule_owners(&self) -> Result<(), InputError> {
        let stray = self.rules.iter().find(|rule| !self.operators.contains_key(&rule.name.name));
        stray.map_or(Ok(()), |rule| Err(self.undeclared_operator(&rule.source, rule.name)))
    }
}
