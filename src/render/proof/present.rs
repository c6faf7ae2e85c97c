//! Chooses how much of a proof to show.

use super::cases::Principles;
use super::chain::Argument;
use super::flatten::{Detail, Room, flatten};
use super::layout::{Extent, Layout};
use super::notation::Abbreviations;
use crate::decide::usage::Laws;
use crate::decide::{Options, legible};
use crate::kernel::{Fact, Inference, Proof, Sign};
use crate::render::document::{Document, Row};
use crate::syntax::Printer;
use crate::term::{Relation, Term, Terms};
use indexmap::IndexMap;

/// The most lines of a proof that is one chain, and the most bytes of a term in it.
const ONE_CHAIN: [usize; 2] = [12, 110];
/// The same for any other that is shown whole.
const MOST_LINES: usize = 70;
const WIDEST: usize = 400;
/// An outline with more states only the results.
const MOST_STATEMENTS: usize = 120;
const MOST_LABELS: usize = 400;

/// Beyond these sizes, opening a proof up would cost more than finding it did.
const MOST_OPENED_STORE: usize = 200_000;
const MOST_OPENED_STEPS: usize = 30_000;
/// Opening it up recurses, and a browser's stack cannot grow.
const MOST_OPENED_DEPTH: usize = 400;

/// The last step, or the equation that it abbreviates if it says that one term refines another.
pub(super) fn conclusion(proof: &Proof) -> Fact {
    let last = Fact::new(proof.steps.len() - 1, false);
    let is_abbreviated =
        proof.steps[last.step()].inference == Inference::Silent && proof.claim(last).sign == Sign::Refines;
    if is_abbreviated { proof.premises[last.step()][0] } else { last }
}

/// Adds a proof to `document`.
pub(crate) fn present(document: Document, terms: &Terms, proof: &Proof, options: &Options) -> Document {
    let better = legible(terms, proof, options);
    let (terms, proof) = better.as_ref().map_or((terms, proof), |(terms, proof)| (terms, proof));
    let (theory, full, last) = (options.relation.theory().unwrap_or(options.relation), options.full, conclusion(proof));
    let (notation, mut document) = (document.notation(), Principles { terms, proof, full }.add_to(document));
    if last.step() + 1 < proof.steps.len() {
        document = document.prose("P is below Q when tau.P + tau.Q = tau.Q.").gap();
    }
    if proof.claim(last).left == proof.claim(last).right {
        let side = Printer::new(terms)
            .notation(notation)
            .abridged(proof.claim(last).left, if full { 1 << 20 } else { WIDEST });
        let intro = "By A1, A2, A3 and A4, which reorder, regroup and merge summands and drop 0, both sides are";
        return document.prose(intro).calculation([Row::term(side)]);
    }
    let Some((argument, abbreviations, extent)) = with_abbreviations(terms, proof, theory, full) else {
        return document;
    };
    document = Layout::new(&argument, &abbreviations, extent, notation).add_to(document);
    if extent == Extent::Whole { document } else { document.gap().paragraph(how_to_see_the_rest(&argument)) }
}

/// What is shown. An outline whose definitions would fill many pages gives way to the results.
fn with_abbreviations<'a>(
    terms: &'a Terms,
    proof: &'a Proof,
    theory: Relation,
    full: bool,
) -> Option<(Argument<'a>, Abbreviations, Extent)> {
    if let Some((mut argument, extent)) = argue(terms, proof, theory, full) {
        let mut abbreviations = Abbreviations::of(&mut argument, &|name| is_in_the_store(terms, name));
        abbreviations.define_namesakes(&argument.terms);
        if extent == Extent::Whole || abbreviations.label_count() <= MOST_LABELS {
            return Some((argument, abbreviations, extent));
        }
    }
    let results = flatten(terms, proof, conclusion(proof), theory, Detail::Outline, Room::UNBOUNDED)?;
    let abbreviations = Abbreviations::none(&results);
    Some((results, abbreviations, Extent::Results))
}

fn is_in_the_store(terms: &Terms, text: &str) -> bool {
    let mut names = terms.names().filter_map(|name| terms.spelling(name));
    terms.set_names.values().chain(&terms.other_names).any(|name| name.as_str() == text)
        || text.ends_with('(') && names.any(|name| name.as_str().starts_with(text))
}

/// The most detailed argument that is short enough, if there is one that gives more than results.
pub(super) fn argue<'a>(
    terms: &'a Terms,
    proof: &'a Proof,
    theory: Relation,
    full: bool,
) -> Option<(Argument<'a>, Extent)> {
    let flatten = |detail: Detail, room: Room| flatten(terms, proof, conclusion(proof), theory, detail, room);
    let fits = |argument: &Argument, [lines, width]: [usize; 2]| {
        let is_short = |term: Term| Printer::new(&argument.terms).within(term, width).is_some();
        argument.line_count() <= lines
            && (argument.is_recursive() && lines == MOST_LINES || argument.all_terms().into_iter().all(is_short))
    };
    if full
        || terms.weight() <= MOST_OPENED_STORE
            && proof.steps.len() <= MOST_OPENED_STEPS
            && depth(proof) <= MOST_OPENED_DEPTH
    {
        let [lines, width] = ONE_CHAIN;
        let inline = flatten(Detail::Inline, Room { links: lines, statements: lines, width });
        if let Some(argument) = inline.filter(|argument| fits(argument, ONE_CHAIN)) {
            return Some((argument, Extent::Whole));
        }
        let room = Room { links: MOST_LINES, statements: MOST_STATEMENTS, width: WIDEST };
        if let Some(argument) = flatten(Detail::Lemmas, if full { Room::UNBOUNDED } else { room }) {
            if full || fits(&argument, [MOST_LINES, WIDEST]) {
                return Some((argument, Extent::Whole));
            } else if argument.is_recursive() {
                return Some((argument, Extent::Statements));
            }
        }
    }
    None
}

/// The longest path from a step to one that it rests on.
fn depth(proof: &Proof) -> usize {
    let mut depths = Vec::<usize>::new();
    for premises in proof.premises.iter() {
        depths.push(1 + premises.iter().map(|premise| depths[premise.step()]).max().unwrap_or(0));
    }
    depths.last().copied().unwrap_or(0)
}

fn how_to_see_the_rest(Argument { usage, .. }: &Argument) -> String {
    let mut tally = IndexMap::<String, usize>::new();
    for run in usage.applied.chunk_by(|one, next| one == next).filter(|run| run[0] != Laws::default()) {
        usage.names(run[0]).into_iter().for_each(|name| *tally.entry(name).or_default() += run.len());
    }
    tally.sort_by(|_, one, _, other| other.cmp(one));
    let tally: Vec<String> = tally.iter().map(|(name, count)| format!("{name} {count}")).collect();
    format!("That is an outline; --full prints every step. Uses of each law: {}.", tally.join(", "))
}

#[cfg(test)]
mod tests {
    use super::super::chain::{Chain, Part};
    use super::*;
    use crate::decide::Verdict;
    use crate::decide::engines::{Engines, Genuine};
    use crate::decide::random::RandomPairs;
    use crate::kernel::Claim;
    use crate::properties::{prove, with_laws};

    fn links_of(chain: &Chain) -> Vec<Claim> {
        chain.terms().zip(&chain.links).map(|(before, link)| Claim::new(before, link.sign, link.term)).collect()
    }

    fn claims_of(part: &Part) -> Vec<Claim> {
        match part {
            Part::Lemma(chain, _) => links_of(chain),
            Part::Cluster { members, exits, .. } => {
                members.iter().map(|&member| Claim::new(member, Sign::Silently, *exits)).collect()
            }
            Part::System { pairs, .. } => pairs.clone(),
        }
    }

    #[test]
    fn an_argument_is_given_up_only_when_it_outgrows_its_room() {
        let has_room = |text: &str, room: Room| {
            let judgement = prove("X = a.b.X; Y = a.b.a.b.Y;", text, Relation::ObsCongruence);
            let (terms, proof) = (&judgement.terms, judgement.proof().unwrap());
            let argument = flatten(terms, proof, conclusion(proof), Relation::ObsCongruence, Detail::Lemmas, room);
            argument.map(|argument| argument.parts.iter().filter(|part| part.is_statement()).count())
        };
        let wide = "a.tau + b + c = a + b + c";
        assert_eq!([2, 3].map(|width| has_room(wide, Room { width, ..Room::UNBOUNDED })), [None, Some(0)]);
        let needed = has_room("X = Y", Room { width: 0, ..Room::UNBOUNDED }).unwrap();
        let outcomes = [needed - 1, needed].map(|statements| has_room("X = Y", Room { statements, ..Room::UNBOUNDED }));
        assert_eq!(outcomes, [None, Some(needed)]);
    }

    #[test]
    fn every_printed_line_is_true_as_it_stands() {
        let (lines, mut checked) =
            (RandomPairs::new(15, false).take(150).chain(RandomPairs::new(15, true).take(60)), 0);
        for (line, relation) in lines.flat_map(|line| with_laws().map(move |relation| (line.clone(), relation))) {
            let (judgement, theory) = (prove("", &line, relation), relation.theory().unwrap());
            let Some(proof) = judgement.proof() else { continue };
            let better = legible(&judgement.terms, proof, &judgement.options);
            for (terms, proof) in better.iter().map(|(terms, proof)| (terms, proof)).chain([(&judgement.terms, proof)])
            {
                let argument =
                    flatten(terms, proof, conclusion(proof), theory, Detail::Lemmas, Room::UNBOUNDED).unwrap();
                let mut terms = argument.terms.clone().into_owned();
                for claim in argument.parts.iter().flat_map(claims_of).chain(links_of(&argument.main)) {
                    let options = Options { relation: theory, both_ways: !claim.sign.is_order(), ..Options::default() };
                    let stated =
                        if claim.sign == Sign::Silently { claim.written_out(&mut terms) } else { claim.sides() };
                    assert_eq!(
                        Genuine.semantic(&mut terms, stated, &options, false).verdict(),
                        Verdict::Holds,
                        "{relation}: {line}"
                    );
                    checked += 1;
                }
            }
        }
        assert!(checked > 3000, "only {checked} lines");
    }
}
