//! Writes the part of a store that a proof mentions, and the proof.

use super::format::{HEADER, SIGNS, SPACE, VERSIONS, Version, word_for};
use crate::kernel::lemmas::written_out;
use crate::kernel::proof::{Inference, Proof, Step};
use crate::syntax::Printer;
use crate::term::{Action, Condition, Op, OperatorId, Relation, Term, TermMap, Terms};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::io::{self, Write};

struct Writer<'a, W> {
    out: W,
    line: String,
    terms: &'a Terms,
    printer: Printer<'a>,
    numbers: TermMap<u32>,
    operator_names: FxHashMap<OperatorId, String>,
}

pub(crate) fn write_certificate(relation: Relation, terms: &Terms, proof: &Proof, out: impl Write) -> io::Result<()> {
    if !proof.citations.is_empty() {
        let (terms, proof) = written_out(terms, proof);
        return write_certificate(relation, &terms, &proof, out);
    }
    let (mut store, mut assumed) = (Cow::Borrowed(terms), Vec::new());
    for &law in proof.assumes().iter().flat_map(|assumptions| &assumptions.laws) {
        assumed.push((law, if law.is_built_in() { None } else { law.sides(store.to_mut()) }));
    }
    let (terms, mut roots) = (&*store, proof.roots());
    roots.extend(assumed.iter().filter_map(|&(_, sides)| sides).flatten());
    let operator_names = operator_names(terms, proof);
    let mut writer = Writer {
        out,
        line: String::new(),
        terms,
        printer: Printer::new(terms),
        numbers: TermMap::default(),
        operator_names,
    };
    writer.word(HEADER).word(word_for(&VERSIONS, Version::needed(relation, terms, proof))).end()?;
    writer.word("relation").word(relation.name()).end()?;
    writer.store(&mentioned(terms, &roots))?;
    if let Some(assumptions) = proof.assumes() {
        writer.word("within").word(assumptions.within.name()).end()?;
    }
    for (law, sides) in assumed {
        match sides {
            Some([left, right]) => writer.word("assume").word(law.name()).term(left).term(right).end()?,
            None => writer.word("use").word(law.name()).end()?,
        }
    }
    for (number, &Step { claim, inference }) in proof.steps.iter().enumerate() {
        let sign = word_for(&SIGNS, claim.sign);
        writer.word("step").number(number).term(claim.left).word(sign).term(claim.right);
        writer.word(inference.word());
        if let Inference::Law(law, _) = inference {
            writer.word(law.name());
        }
        for fact in &proof.premises[number] {
            if fact.is_reversed() {
                writer.glue("-");
            }
            writer.number(fact.step());
        }
        if let Inference::Law(_, values) | Inference::Instance(values) = inference {
            let values = proof.values(values);
            for &(variable, value) in &values.processes {
                writer.term(variable).join("=").term(value);
            }
            for &(variable, value) in &values.actions {
                writer.action(variable).join("=").action(value);
            }
        }
        writer.end()?;
    }
    writer.word("end").end()?;
    writer.out.flush()
}

/// No two operators of a certificate have one name. Those of its statement keep theirs.
fn operator_names(terms: &Terms, proof: &Proof) -> FxHashMap<OperatorId, String> {
    let (mut names, mut used) = (FxHashMap::default(), FxHashSet::default());
    let statement = proof.steps.last().filter(|_| terms.operator_ids().next().is_some());
    let stated = statement.map_or(Vec::new(), |step| terms.operators_in(&step.claim.sides()));
    for (number, id) in stated.into_iter().chain(terms.operator_ids()).enumerate() {
        names.entry(id).or_insert_with(|| {
            let mut name = terms.operator(id).name.to_string();
            while !used.insert(name.clone()) {
                name += &format!("#{number}");
            }
            name
        });
    }
    names
}

/// The terms that the proof needs, arguments first.
fn mentioned(terms: &Terms, roots: &[Term]) -> Vec<Term> {
    let mut needed = TermMap::default();
    for term in terms.reachable(roots) {
        needed.insert(term, ());
        if let Op::Apply(id) = terms.op(term) {
            for rule in &terms.operator(id).rules {
                let results = rule.tests.iter().map(|test| test.result);
                rule.sources.iter().copied().chain(results).for_each(|variable| needed.insert(variable, ()));
            }
        }
    }
    terms.all().filter(|&term| needed.get(term).is_some()).collect()
}

impl<W: Write> Writer<'_, W> {
    /// Appends text that the next word will touch.
    fn glue(&mut self, text: &str) -> &mut Self {
        self.line.push_str(text);
        self
    }

    /// Appends text that touches the words on both sides.
    fn join(&mut self, text: &str) -> &mut Self {
        self.line.pop();
        self.glue(text)
    }

    fn word(&mut self, word: &str) -> &mut Self {
        self.glue(word).glue(" ")
    }

    fn number(&mut self, number: usize) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    fn term(&mut self, term: Term) -> &mut Self {
        self.number(self.numbers.get(term).expect("a term is written before its uses") as usize)
    }

    fn action(&mut self, action: Action) -> &mut Self {
        self.printer.write_verbatim(action, &mut self.line);
        self.glue(" ")
    }

    fn end(&mut self) -> io::Result<()> {
        self.join("\n");
        self.out.write_all(self.line.as_bytes())?;
        self.line.clear();
        Ok(())
    }

    fn store(&mut self, mentioned: &[Term]) -> io::Result<()> {
        let terms = self.terms;
        let mut parameters = IndexSet::new();
        for (number, &term) in mentioned.iter().enumerate() {
            let op = terms.op(term);
            let mut parameter = 0;
            if let Op::Restrict(_) | Op::Relabel(_) | Op::Apply(_) = op {
                let new;
                (parameter, new) = parameters.insert_full(op);
                if new {
                    self.parameter(parameter, op)?;
                }
            }
            self.numbers.insert(term, number as u32);
            self.word("term").number(number);
            match op {
                Op::Sum => self.word("sum"),
                Op::Parallel => self.word("parallel"),
                Op::LeftMerge => self.word("left-merge"),
                Op::Name(_) => {
                    self.word("name").word(&terms.spelling(term).map_or("", |name| name.as_str()).replace(' ', SPACE))
                }
                Op::Variable(name) => self.word("variable").glue("?").word(name.as_str()),
                _ => self.word("apply").number(parameter),
            };
            for arg in terms.args(term) {
                if let Some(action) = arg.guard {
                    self.action(action).join(".");
                }
                self.term(arg.term);
            }
            self.end()?;
        }
        for (name, body) in mentioned.iter().filter_map(|&term| Some((term, terms.body(term)?))) {
            self.word("define").term(name).term(body).end()?;
        }
        for (number, &op) in parameters.iter().enumerate() {
            if let Op::Apply(id) = op {
                self.rules(number, id)?;
            }
        }
        Ok(())
    }

    fn parameter(&mut self, number: usize, op: Op) -> io::Result<()> {
        let terms = self.terms;
        self.word("operator").number(number);
        match op {
            Op::Restrict(set) => {
                terms.set(set).iter().fold(self.word("restrict"), |line, old| line.action(Action::input(old)))
            }
            Op::Relabel(map) => terms
                .map(map)
                .iter()
                .fold(self.word("relabel"), |line, (old, new)| line.action(new).join("/").action(Action::input(old))),
            Op::Apply(id) => {
                let name = self.operator_names[&id].clone();
                self.word("rules").word(&name).number(terms.operator(id).arity)
            }
            _ => self,
        };
        self.end()
    }

    fn rules(&mut self, number: usize, id: OperatorId) -> io::Result<()> {
        for rule in &self.terms.operator(id).rules {
            self.word("rule").number(number).action(rule.action).term(rule.target);
            for &source in &rule.sources {
                self.word("argument").term(source);
            }
            for test in &rule.tests {
                self.word("test").number(test.place).action(test.action).term(test.result);
            }
            self.conditions(&rule.conditions);
            for premise in &rule.prohibitions {
                self.word("not").number(premise.place).action(premise.action).conditions(&premise.conditions);
            }
            self.end()?;
        }
        Ok(())
    }

    fn conditions(&mut self, conditions: &[Condition]) {
        for condition in conditions {
            self.word(if condition.negated { "unless" } else { "if" })
                .action(condition.action)
                .number(condition.among.len());
            condition.among.iter().fold(&mut *self, |line, &action| line.action(action));
        }
    }
}
