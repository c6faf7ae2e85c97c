//! The laws that a step may name: those of `axioms/`, lemmas, and the axioms of operators.

use super::goal::Goal;
use super::{Session, Statement};
use crate::commands::console::Failure;
use crate::kernel::{Claim, Sign};
use crate::prover::Why;
use crate::prover::search::Rule;
use crate::sos::{self, Axioms};
use crate::syntax::lexer::{Goal as Entry, Lexer, Token};
use crate::syntax::{Definitions, InputError, Reader, Scope, Span, nearest};
use crate::term::{Relation, Symbol, Term, Terms};
use crate::theory::Law;

#[derive(Clone)]
pub(super) struct Lemma {
    pub rule: Rule,
    pub relation: Relation,
    /// As it was stated.
    pub sides: [Term; 2],
    /// As an equation, with its proof.
    pub claim: Claim,
    pub why: Why,
}

/// The axioms of each declared operator. Their auxiliary operators can be written from then on.
pub(super) fn operator_axioms(
    definitions: &Definitions,
    terms: &mut Terms,
    scope: &mut Scope,
) -> Vec<(Symbol, Axioms)> {
    let mut all = Vec::new();
    for name in definitions.operator_names() {
        if let Some(id) =
            Reader::new(definitions, terms, scope).declaration(name).ok().and_then(|()| scope.operator(name))
        {
            let axioms = sos::axiomatise(terms, id);
            let auxiliaries = axioms.auxiliaries.iter().map(|&id| (terms.operator(id).name, id));
            auxiliaries
                .filter(|auxiliary| !definitions.declares(auxiliary.0))
                .for_each(|(name, id)| scope.admit(name, id));
            all.push((name, axioms));
        }
    }
    all
}

impl Session<'_, '_> {
    pub(super) fn admit_auxiliaries(&mut self) -> Vec<(Symbol, Axioms)> {
        operator_axioms(&self.tool.definitions, &mut self.state.terms, &mut self.state.scope)
    }

    pub(super) fn lemmas_for(&self, relation: Relation) -> impl DoubleEndedIterator<Item = &Lemma> {
        self.state.lemmas.iter().filter(move |lemma| lemma.relation.implies(relation))
    }

    /// Under an unrooted relation, T1 and B also hold at the root and under `|`.
    fn with_unrooted_forms(&mut self, goal: &Goal, mut rules: Vec<Rule>) -> Vec<Rule> {
        if goal.claim.sign == Sign::Silently {
            rules.extend(
                rules
                    .iter()
                    .filter_map(|rule| rule.unrooted(&mut self.state.terms, &mut self.state.log))
                    .collect::<Vec<_>>(),
            );
        }
        rules
    }

    pub(super) fn laws_in_force(&mut self, goal: &Goal) -> Vec<Rule> {
        let mut rules = Rule::all_for(&mut self.state.terms, goal.theory, &goal.all_terms());
        rules.extend(self.lemmas_for(goal.relation).map(|lemma| lemma.rule.clone()));
        self.with_unrooted_forms(goal, rules)
    }

    /// The rules for a list of names separated by commas.
    pub(super) fn laws_named(&mut self, statement: &Statement, span: Span, goal: &Goal) -> Result<Vec<Rule>, Failure> {
        let tokens: Vec<_> = Lexer::new(&statement.source.text, span.clone(), Entry::Term).collect();
        let mut found = Vec::new();
        for name in tokens.split(|token| token.1 == Token::Comma) {
            let &[(start, Token::Lower(_) | Token::Upper(_), end)] = name else {
                let at = name.get(1).or(name.first()).map_or(span.end..span.end, |token| token.0..token.2);
                return Err(statement.source.error(at, "expected the names of laws, separated by commas").into());
            };
            found.push(self.law_named(statement, start..end, goal));
        }
        // A name that means nothing is reported before a law that is not in force.
        found.sort_by_key(|rules| !matches!(rules, Err(Failure::Input(_))));
        let rules = found.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
        Ok(self.with_unrooted_forms(goal, rules))
    }

    fn law_named(&mut self, statement: &Statement, span: Span, goal: &Goal) -> Result<Vec<Rule>, Failure> {
        let (name, relation) = (&statement.source.text[span.clone()], goal.relation);
        let error = |message: String| -> InputError { statement.source.error(span.clone(), message) };
        match (self.state.lemmas.iter().find(|lemma| lemma.rule.name == name), Law::named(name)) {
            (Some(lemma), _) if lemma.relation.implies(relation) => return Ok(vec![lemma.rule.clone()]),
            (_, Some(law)) if law.sound_for().contains(goal.theory.relation) => {
                let rule = Rule::of_law(&mut self.state.terms, law)
                    .ok_or_else(|| error(format!("{name} rewrites no term")).with_help("use `unique`, or `auto`"))?;
                return Ok(vec![rule]);
            }
            (Some(lemma), _) => {
                return Err(Failure::Rejected(error(format!(
                    "lemma `{name}` was proved under {}, which does not imply {relation}",
                    lemma.relation
                ))));
            }
            (_, Some(_)) => {
                return Err(Failure::Rejected(
                    error(format!("{name} is not a law of {relation}")).with_help("`axioms` lists those that are"),
                ));
            }
            _ if self.state.unproved.iter().any(|other| other == name) => {
                return Err(Failure::Rejected(error(format!("lemma `{name}` was not proved"))));
            }
            _ => {}
        }
        let operators = self.admit_auxiliaries();
        let named = operators.iter().flat_map(|(operator, axioms)| {
            axioms.laws.iter().filter(move |axiom| operator.as_str() == name || axiom.name == name)
        });
        match named.map(Rule::of_axiom).collect::<Vec<_>>() {
            rules if rules.is_empty() => {
                let known = Law::all()
                    .map(|law| -> &str { law.name() })
                    .chain(self.state.lemmas.iter().map(|lemma| lemma.rule.name.as_str()));
                Err(error(format!("there is no law `{name}`"))
                    .with_help("`axioms` lists the laws")
                    .suggesting(nearest(name, known))
                    .into())
            }
            rules => Ok(rules),
        }
    }
}
