//! `rewrite`, `unfold`, `fold` and `hint`: one use of one law, at one place.

use super::goal::{Change, Goal, Side};
use super::steps::UNSOUND_IN_CHOICE;
use super::{Session, Statement};
use crate::commands::Done;
use crate::commands::console::{Failure, Status};
use crate::kernel::{Claim, Inference, Sign};
use crate::prover::flip;
use crate::prover::search::{Direction, Rule, Site, sites};
use crate::syntax::lexer::{Goal as Entry, Keyword, Lexer, Token, single_token};
use crate::syntax::{InputError, Printer, Reader, Span};
use crate::term::{Action, Budget, Op, Relations, Substitution, Term};

/// `[<-] WHAT [at N] [with VALUES]`
struct Request {
    direction: Direction,
    what: Span,
    place: Option<usize>,
    values: Option<Span>,
}

/// `hint` shows this many places for each law, and this much of each term.
const HINTS_PER_LAW: usize = 4;
const HINT_WIDTH: usize = 70;

fn request(statement: &Statement) -> Result<Request, InputError> {
    let (text, mut rest) = (&statement.source.text, statement.rest.clone());
    rest.start = statement.tokens().skip_blank();
    let arrow = ["<-", "←"].into_iter().find(|arrow| text[rest.clone()].starts_with(arrow));
    rest.start += arrow.map_or(0, str::len);
    let direction = if arrow.is_some() { Direction::Backwards } else { Direction::Forwards };
    let mut request = Request { direction, what: rest.clone(), place: None, values: None };
    let mut tokens = Lexer::new(text, rest.clone(), Entry::Term);
    while let Some((start, token, end)) = tokens.next() {
        match (&text[start..end], token) {
            ("at", _) => {
                let Some((_, Token::Number(place), _)) = tokens.next() else {
                    return Err(statement
                        .source
                        .error(start..end, "expected the number of a place after `at`, from 1"));
                };
                request.what.end = request.what.end.min(start);
                request.place = Some(place as usize);
                request.values.iter_mut().for_each(|values| values.end = start);
            }
            (_, Token::Keyword(Keyword::With)) if request.values.is_none() => {
                (request.what.end, request.values) = (request.what.end.min(start), Some(end..rest.end))
            }
            (_, Token::Variable(_)) if request.values.is_some() => {
                // From here on, `at` can be an action.
                let place = tokens.clone().find(|token| token.1 == Token::Keyword(Keyword::At));
                tokens = Lexer::new(text, place.map_or(rest.end, |token| token.0)..rest.end, Entry::Term);
            }
            _ => {}
        }
    }
    Ok(request)
}

impl Session<'_, '_> {
    /// The places where any of `rules` changes the goal: those in the side being worked on first.
    fn places(&mut self, goal: &Goal, rules: &[Rule], direction: Direction, given: &Substitution) -> Vec<(Side, Site)> {
        let (budget, mut found) = (Budget::new(&self.tool.settings.limits), Vec::<(Side, Site)>::new());
        for (side, rule) in goal.sides().into_iter().flat_map(|side| rules.iter().map(move |rule| (side, rule))) {
            for site in
                sites(&mut self.state.terms, &mut self.state.log, &budget, (rule, direction), given, goal.now(side))
            {
                if found
                    .iter()
                    .all(|known| (known.0, known.1.result) != (side, site.result) || known.1.obstacle.is_some())
                {
                    found.push((side, site));
                }
            }
        }
        found
    }

    /// `?x = P, ?a = b`
    fn values(&mut self, statement: &Statement, span: Span, rules: &[Rule]) -> Result<Substitution, InputError> {
        let (source, mut depth) = (statement.source, 0);
        let tokens: Vec<_> = Lexer::new(&source.text, span.clone(), Entry::Term).collect();
        let sides: Vec<Term> = rules.iter().filter_map(|rule| rule.sides(Direction::Forwards)).flatten().collect();
        let ((processes, actions), mut values) = (self.state.terms.variables(&sides), Substitution::default());
        let at_comma = |token: &(usize, Token, usize)| {
            depth += token.1.nesting();
            depth == 0 && token.1 == Token::Comma
        };
        for binding in tokens.split(at_comma) {
            let &[(at, Token::Variable(name), end), (_, Token::Equals, start), .., (_, _, last)] = binding else {
                return Err(
                    source.error(binding.first().map_or(span.end, |token| token.0)..span.end, "expected `?x = TERM`")
                );
            };
            let terms = &mut self.state.terms;
            let (process, action) = (terms.variable(name), Action::variable(terms.channel(name)));
            if processes.contains(&process) {
                values.processes.push((
                    process,
                    Reader::new(&self.tool.definitions, terms, &mut self.state.scope).term(source, start..last)?,
                ));
            } else if actions.contains(&action) {
                let value = single_token(source.text[start..last].trim()).and_then(|token| token.action(terms));
                values.actions.push((
                    action,
                    value.ok_or_else(|| source.error(start..last, format!("`?{name}` stands for an action")))?,
                ));
            } else {
                let printer = Printer::new(terms);
                let known: Vec<String> = actions
                    .iter()
                    .map(|&action| printer.action(action))
                    .chain(processes.iter().map(|&process| printer.term(process)))
                    .collect();
                return Err(source
                    .error(at..end, format!("the law has no variable `?{name}`"))
                    .with_help(format!("it has {}", known.join(", "))));
            }
        }
        Ok(values)
    }

    pub(super) fn rewrite(&mut self, statement: &Statement) -> Done {
        let (goal, request) = (self.open_goal(statement)?, request(statement)?);
        let mut rules = self.laws_named(statement, request.what.clone(), &goal)?;
        let given =
            request.values.clone().map(|span| self.values(statement, span, &rules)).transpose()?.unwrap_or_default();
        let (name, terms) = (statement.source.text[request.what.clone()].trim(), &mut self.state.terms);
        if request.direction == Direction::Backwards
            && rules.iter().all(|rule| rule.sides(Direction::Backwards).is_none())
        {
            return Err(statement
                .error(format!("{name} has many results from right to left"))
                .with_help(format!("say which: `= T by {name}`"))
                .into());
        }
        let lacking: Vec<Term> =
            rules.iter().filter_map(|rule| rule.undetermined(terms, request.direction, &given)).collect();
        rules.retain(|rule| rule.undetermined(terms, request.direction, &given).is_none());
        if let ([], [variable, ..]) = (&rules[..], &lacking[..]) {
            let variable = Printer::new(terms).term(*variable);
            return Err(statement
                .error(format!("this leaves `{variable}` without a value"))
                .with_help(format!("add `with {variable} = …`"))
                .into());
        }
        self.apply(statement, &goal, &rules, &request, &given, name)
    }

    pub(super) fn unfold(&mut self, statement: &Statement) -> Done {
        let (goal, mut request) = (self.open_goal(statement)?, request(statement)?);
        let wanted = statement.source.text[request.what.clone()].trim();
        if statement.word == "fold" {
            request.direction = Direction::Backwards;
        }
        // Names bound by `where` are known to the goal alone.
        let state = &mut self.state;
        let mut names = state.terms.reachable(&goal.all_terms());
        names.retain(|&name| {
            state.terms.spelling(name).is_some_and(|spelling| wanted.is_empty() || spelling.as_str() == wanted)
        });
        if names.is_empty() && !wanted.is_empty() {
            names.push(
                Reader::new(&self.tool.definitions, &mut state.terms, &mut state.scope)
                    .term(statement.source, request.what.clone())?,
            );
        }
        let mut rules = Vec::new();
        for name in names {
            let body = state
                .terms
                .body(name)
                .ok_or_else(|| statement.source.error(request.what.clone(), "expected the name of a process"))?;
            let claim = Claim::equal(name, body);
            rules.push(Rule::of_lemma("DEF", claim, state.log.step(claim, Inference::Unfold, []), Relations::ALL));
        }
        if wanted.is_empty() && request.direction == Direction::Forwards {
            rules = vec![Rule::unfolding()];
        }
        self.apply(statement, &goal, &rules, &request, &Substitution::default(), "DEF")
    }

    fn apply(
        &mut self,
        statement: &Statement,
        goal: &Goal,
        rules: &[Rule],
        request: &Request,
        given: &Substitution,
        name: &str,
    ) -> Done {
        let (usable, blocked): (Vec<_>, Vec<_>) =
            self.places(goal, rules, request.direction, given).into_iter().partition(|place| is_usable(goal, &place.1));
        if let Some(&(side, Site { result, sign, why, .. })) = usable.get(request.place.unwrap_or(1) - 1) {
            let why = if side == Side::Right { flip(why) } else { why };
            return self.advance(statement, Change::Rewrote { side, term: result, sign, why }, format!("by {name}"));
        }
        Budget::new(&self.tool.settings.limits).look()?;
        let relation = goal.relation;
        let (message, help) = match blocked.first().map(|place| place.1.obstacle) {
            _ if !usable.is_empty() => (
                format!("{name} applies in only {}", crate::commands::counted(usable.len(), "place")),
                "`hint` lists them",
            ),
            None if ["A1", "A2", "A3", "A4"].contains(&name) => {
                (format!("{name} changes nothing"), "A1 to A4 are always at hand, and need no step")
            }
            None => (
                format!("{name} changes nothing in this goal"),
                "`hint` lists the laws that apply. `rewrite` does not look inside a name: `unfold` it first",
            ),
            Some(Some(Op::Sum)) => (
                format!("{name} matches only inside `+`, and {relation} {UNSOUND_IN_CHOICE}"),
                "it can be used under a prefix",
            ),
            Some(_) => (
                format!("{name} matches only under an operator that is not known to respect {relation}"),
                "remove the operator by its own laws first",
            ),
        };
        Err(Failure::Rejected(statement.error(message).with_help(help)))
    }

    pub(super) fn hint(&mut self, statement: &Statement) -> Done {
        statement.require_bare()?;
        let goal = self.open_goal(statement)?;
        let mut by_name = indexmap::IndexMap::<String, Vec<Rule>>::new();
        self.laws_in_force(&goal).into_iter().for_each(|rule| by_name.entry(rule.name.clone()).or_default().push(rule));
        let mut lines = Vec::new();
        for (name, mut rules) in by_name {
            rules.retain(|rule| rule.is_searchable(&mut self.state.terms, Direction::Forwards));
            let mut places = self.places(&goal, &rules, Direction::Forwards, &Substitution::default());
            places.retain(|place| is_usable(&goal, &place.1));
            for (number, (side, site)) in (1..).zip(&places).take(HINTS_PER_LAW) {
                let command = if name == "DEF" { "unfold".into() } else { format!("rewrite {name}") }
                    + &if number > 1 { format!(" at {number}") } else { String::new() };
                let [from, to] =
                    [site.redex, site.reduct].map(|term| Printer::new(&self.state.terms).abridged(term, HINT_WIDTH));
                lines.push(format!(
                    "  {command:20} {:5}  {from}  →  {to}",
                    if *side == Side::Left { "left" } else { "right" }
                ));
            }
            lines.extend(
                places
                    .len()
                    .checked_sub(HINTS_PER_LAW)
                    .filter(|&more| more > 0)
                    .map(|more| format!("  {:20} and {more} more", "")),
            );
        }
        let none = "No law applies from left to right. Try `rewrite <- LAW`, `= T by LAW` or `auto`.";
        self.tool.console.remark(&if lines.is_empty() { none.into() } else { lines.join("\n") })?;
        Ok(Status::Success)
    }
}

fn is_usable(goal: &Goal, site: &Site) -> bool {
    site.obstacle.is_none()
        && site.holds_in.contains(goal.theory.relation)
        && [Sign::Equal, goal.claim.sign].contains(&site.sign)
}
