//! Terms, rules and formulas as text that reads back, or as LaTeX.

use super::latex;
use super::lexer::{Token, single_token};
use super::names::{quoted, visible};
use super::outline::{Outline, Part};
use crate::term::{Action, Arg, Condition, Op, OperatorId, Rule, SetId, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Notation {
    #[default]
    Text,
    /// For mathematics mode.
    Latex,
    /// Text, with what a page needs for pointing at its parts.
    Layout,
}

impl Notation {
    pub fn pick<T>(self, text: T, latex: T) -> T {
        if self == Notation::Latex { latex } else { text }
    }
}

/// How tightly the surroundings bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Merge,
    Prefix,
    Postfix,
}

enum Piece {
    Text(&'static str),
    Term(Term, Level),
    Summand(Arg),
    Postfix(Op),
}

/// Puts the arguments of a term in the order of their printing.
pub(crate) type Arrangement<'a> = &'a dyn Fn(Term, &mut Vec<Arg>);

#[derive(Clone)]
pub(crate) struct Printer<'a> {
    pub(super) terms: &'a Terms,
    pub(super) notation: Notation,
    /// Terms that are printed as a name.
    pub(super) labels: FxHashMap<Term, String>,
    /// Terms that are printed as a frame with its components.
    calls: FxHashMap<Term, (String, Vec<Term>)>,
    /// Sets that are printed as a name.
    sets: FxHashMap<SetId, Symbol>,
    /// For canonical forms, which show no name of the store's own.
    pub(super) canonical: Option<Arrangement<'a>>,
}

impl<'a> Printer<'a> {
    pub fn new(terms: &'a Terms) -> Printer<'a> {
        let (labels, calls, sets) = Default::default();
        Printer { terms, notation: Notation::Text, labels, calls, sets, canonical: None }
    }

    pub fn notation(self, notation: Notation) -> Printer<'a> {
        Printer { notation, ..self }
    }

    pub fn canonical(self, arrangement: Arrangement<'a>) -> Printer<'a> {
        Printer { canonical: Some(arrangement), ..self }
    }

    pub fn label(&mut self, term: Term, name: String) {
        self.labels.insert(term, name);
    }

    pub fn call(&mut self, term: Term, frame: String, components: Vec<Term>) {
        self.calls.insert(term, (frame, components));
    }

    /// Prints a set by the user's name for it, if it has all the values of its channels. Such a name is read as just
    /// those that its operand can use, so in text that must read back as the same term, values rule it out.
    pub fn naming_sets(mut self, reads_back: bool) -> Printer<'a> {
        let terms = self.terms;
        let is_whole = |set: SetId| {
            let family = |channel| terms.family(terms.channel_name(channel).split('(').next().unwrap_or_default());
            terms.set(set).iter().flat_map(family).all(|&member| !reads_back && terms.set(set).contains(member))
        };
        self.sets = terms.set_names.iter().map(|(&set, &name)| (set, name)).filter(|&(set, _)| is_whole(set)).collect();
        self
    }

    /// What a name or a label stands for.
    pub fn meaning(&self, term: Term) -> String {
        let mut out = String::new();
        self.write_labelled(term, &mut out);
        out
    }

    /// A frame itself, and not its name.
    pub fn frame(&self, term: Term) -> String {
        let mut plain = self.clone();
        plain.calls.clear();
        plain.term(term)
    }

    fn write_call(&self, name: &str, operands: &[Term], pending: &mut Vec<Piece>, out: &mut String) {
        self.word(name, out);
        out.push('(');
        pending.push(Piece::Text(")"));
        for (place, &operand) in operands.iter().enumerate().rev() {
            pending.push(Piece::Term(operand, Level::Sum));
            pending.extend((place > 0).then_some(Piece::Text(", ")));
        }
    }

    pub(super) fn word(&self, word: &str, out: &mut String) {
        match self.notation {
            Notation::Text | Notation::Layout => out.push_str(&visible(word)),
            Notation::Latex => out.push_str(&latex::identifier(word)),
        }
    }

    pub fn write_action(&self, action: Action, out: &mut String) {
        let Some(channel) = action.channel() else { return out.push_str(self.notation.pick("tau", "\\tau ")) };
        if action.is_output() {
            out.push_str(self.notation.pick("'", "\\overline{"));
        }
        if action.is_variable() {
            out.push_str(self.notation.pick("?", "{?}"));
        }
        self.word(self.terms.channel_name(channel), out);
        if action.is_output() {
            out.push_str(self.notation.pick("", "}"));
        }
    }

    /// An action. The labels of `.aut` files need not be names, and are then quoted.
    pub fn action(&self, action: Action) -> String {
        let name = action.channel().filter(|_| !action.is_variable()).map(|channel| self.terms.channel_name(channel));
        match name {
            Some(label) if !matches!(single_token(label), Some(Token::Lower(_))) => quoted(label),
            _ => {
                let mut out = String::new();
                self.write_action(action, &mut out);
                out
            }
        }
    }

    /// An action among others that commas separate. A label is quoted only if it could be misread there.
    pub fn listed(&self, action: Action) -> String {
        let (text, mut depth) = (self.verbatim(action), 0);
        let misleads = |letter: char| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ',' && depth <= 0 || letter.is_control()
        };
        if text.starts_with('"') || text.contains(misleads) { self.action(action) } else { visible(&text).into() }
    }

    /// An action just as it is spelt, for a format that delimits it.
    pub fn write_verbatim(&self, action: Action, out: &mut String) {
        if action.is_output() {
            out.push('\'');
        }
        if action.is_variable() {
            out.push('?');
        }
        out.push_str(action.channel().map_or("tau", |channel| self.terms.channel_name(channel)));
    }

    pub fn verbatim(&self, action: Action) -> String {
        let mut out = String::new();
        self.write_verbatim(action, &mut out);
        out
    }

    pub fn actions(&self, actions: impl IntoIterator<Item = Action>, separator: &str) -> String {
        actions.into_iter().map(|action| self.action(action)).collect::<Vec<_>>().join(separator)
    }

    /// The whole term. Its text can be exponentially longer than the term.
    pub fn term(&self, term: Term) -> String {
        self.abridged(term, usize::MAX)
    }

    /// The term, if it takes no more than `width` bytes.
    pub fn within(&self, term: Term, width: usize) -> Option<String> {
        let mut out = String::new();
        self.write(vec![Piece::Term(term, Level::Sum)], width, &mut out).then_some(out)
    }

    /// The term, cut short after about `width` bytes.
    pub fn abridged(&self, term: Term, width: usize) -> String {
        self.cut_short(Piece::Term(term, Level::Sum), width)
    }

    /// One summand, cut short after about `width` bytes.
    pub fn summand(&self, summand: Arg, width: usize) -> String {
        self.cut_short(Piece::Summand(summand), width)
    }

    fn cut_short(&self, piece: Piece, width: usize) -> String {
        let mut out = String::new();
        if !self.write(vec![piece], width, &mut out) {
            out.push_str(self.notation.pick("…", "\\dots "));
        }
        out
    }

    /// What a labelled term stands for.
    pub(super) fn write_labelled(&self, term: Term, out: &mut String) {
        let mut pending = Vec::new();
        match self.terms.body(term) {
            Some(body) => pending.push(Piece::Term(body, Level::Sum)),
            None => self.unfold(term, Level::Sum, &mut pending, out),
        }
        self.write(pending, usize::MAX, out);
    }

    /// The text of a term, cut short after about `width` bytes, with the place of each of its parts.
    pub fn outline(&self, term: Term, width: usize) -> Outline {
        // The parts that are being written, each with the number of pieces that wait behind it.
        let (mut parts, mut open, mut text) = (Vec::<Part>::new(), Vec::<(usize, usize)>::new(), String::new());
        let is_whole =
            self.write_watched(vec![Piece::Term(term, Level::Sum)], width, &mut text, |piece, waiting, at| {
                while let Some((part, _)) = open.pop_if(|&mut (_, behind)| behind > waiting) {
                    parts[part].span.end = at;
                }
                let arg = match *piece {
                    Piece::Term(term, _) => Arg::bare(term),
                    Piece::Summand(summand) if summand.guard.is_some() => summand,
                    _ => return,
                };
                let (number, parent) = (parts.len(), open.last().map(|&(part, _)| part));
                parent.into_iter().for_each(|parent| parts[parent].inner.push(number));
                parts.push(Part { arg, span: at..at, inner: Vec::new() });
                open.push((number, waiting));
            });
        text.extend((!is_whole).then_some('…'));
        open.into_iter().for_each(|(part, _)| parts[part].span.end = text.len());
        Outline { text, parts }
    }

    fn write(&self, pending: Vec<Piece>, width: usize, out: &mut String) -> bool {
        self.write_watched(pending, width, out, |_, _, _| {})
    }

    fn write_watched(
        &self,
        mut pending: Vec<Piece>,
        width: usize,
        out: &mut String,
        mut watch: impl FnMut(&Piece, usize, usize),
    ) -> bool {
        while let Some(piece) = pending.pop() {
            watch(&piece, pending.len(), out.len());
            match piece {
                Piece::Text(text) => out.push_str(text),
                Piece::Postfix(op) => self.write_postfix(op, width, out),
                Piece::Summand(Arg { guard: None, term }) => pending.push(Piece::Term(term, Level::Merge)),
                Piece::Summand(Arg { guard: Some(action), term }) => {
                    self.write_action(action, out);
                    out.push('.');
                    pending.push(Piece::Term(term, Level::Prefix));
                }
                Piece::Term(term, level) => match self.labels.get(&term) {
                    Some(label) => self.word(label, out),
                    None => self.unfold(term, level, &mut pending, out),
                },
            }
            if out.len() > width {
                return false;
            }
        }
        true
    }

    pub(super) fn arranged(&self, term: Term) -> Vec<Arg> {
        let Some(arrange) = self.canonical else { return self.terms.args_in_order(term, false) };
        let mut args = self.terms.args(term).to_vec();
        arrange(term, &mut args);
        args
    }

    /// Writes the start of a term, and leaves its other pieces on `pending`.
    fn unfold(&self, term: Term, level: Level, pending: &mut Vec<Piece>, out: &mut String) {
        let (op, notation) = (self.terms.op(term), self.notation);
        if let Some((frame, components)) = self.calls.get(&term) {
            return self.write_call(frame, components, pending, out);
        }
        let own = match (op, self.terms.args(term)) {
            (Op::Sum, []) => return out.push_str(notation.pick("0", "\\mathbf{0}")),
            (Op::Sum, &[only]) if level <= Level::Prefix => return pending.push(Piece::Summand(only)),
            (Op::Sum, _) => Level::Sum,
            (Op::Parallel | Op::LeftMerge, _) => Level::Merge,
            _ => Level::Postfix,
        };
        if own < level {
            out.push('(');
            pending.push(Piece::Text(")"));
        }
        let mut list = |separator: &'static str, piece: &dyn Fn(Arg) -> Piece| {
            for (place, arg) in self.arranged(term).into_iter().enumerate().rev() {
                pending.push(piece(arg));
                pending.extend((place > 0).then_some(Piece::Text(separator)));
            }
        };
        let component = |arg: Arg| Piece::Term(arg.term, Level::Prefix);
        match op {
            Op::Sum => list(" + ", &Piece::Summand),
            Op::Parallel => list(notation.pick(" | ", " \\mid "), &component),
            Op::LeftMerge => list(notation.pick(" ||_ ", " \\mathbin{\\lfloor\\!\\lfloor} "), &component),
            Op::Restrict(_) | Op::Relabel(_) => {
                pending.extend([Piece::Postfix(op), Piece::Term(self.terms.args(term)[0].term, Level::Postfix)]);
            }
            Op::Variable(name) => {
                out.push_str(notation.pick("?", "{?}"));
                self.word(name.as_str(), out);
            }
            Op::Name(_) => match self.terms.body(term) {
                Some(body) if self.canonical.is_some() => pending.push(Piece::Term(body, level)),
                _ => self.word(self.terms.spelling(term).map_or("", |name| name.as_str()), out),
            },
            Op::Apply(id) => {
                self.write_call(self.terms.operator(id).name.as_str(), &self.terms.operands(term), pending, out)
            }
        }
    }

    /// A restriction or a relabelling without its operand, cut short after about `width` bytes.
    pub fn postfix(&self, op: Op, width: usize) -> String {
        self.cut_short(Piece::Postfix(op), width).trim_start().into()
    }

    fn write_postfix(&self, op: Op, width: usize, out: &mut String) {
        let (mut pairs, open, close): (Vec<_>, _, _) = match op {
            Op::Restrict(set) if self.sets.contains_key(&set) => {
                out.push_str(self.notation.pick(" \\ ", " \\setminus "));
                return self.word(self.sets[&set].as_str(), out);
            }
            Op::Restrict(set) => {
                let (open, close) = self.notation.pick((" \\ {", "}"), (" \\setminus \\{", "\\}"));
                (self.terms.set(set).iter().map(|old| (old, None)).collect(), open, close)
            }
            Op::Relabel(map) => (self.terms.map(map).iter().map(|(old, new)| (old, Some(new))).collect(), "[", "]"),
            _ => return,
        };
        // Of the values of one channel, `c(2)` goes before `c(10)`.
        let in_order = |name: &'static str| (name.split('(').next(), name.len(), name);
        pairs.sort_by_cached_key(|&(old, _)| in_order(self.terms.channel_name(old)));
        out.push_str(open);
        for (place, (old, new)) in pairs.into_iter().enumerate() {
            if out.len() > width {
                return;
            }
            out.push_str(if place > 0 { ", " } else { "" });
            if let Some(new) = new {
                self.write_action(new, out);
                out.push('/');
            }
            self.write_action(Action::input(old), out);
            // Without these, it would be read as covering all its values.
            out.push_str(if self.terms.family(self.terms.channel_name(old)).is_empty() { "" } else { "()" });
        }
        out.push_str(close);
    }

    pub fn arrow(&self, action: Action) -> String {
        let action = self.action(action);
        self.notation.pick(format!("-[{action}]->"), format!("\\xrightarrow{{{action}}}"))
    }

    /// ` if …`, or nothing.
    pub fn conditions<'c>(&self, conditions: impl IntoIterator<Item = &'c Condition>) -> String {
        let pick = |text, latex| self.notation.pick(text, latex);
        let mut shown: Vec<String> = Vec::new();
        for Condition { action, negated, among } in conditions {
            let (action, list) = (self.action(*action), self.actions(among.iter().copied(), ", "));
            let text = match (among.len(), negated) {
                (1, false) => format!("{action} = {list}"),
                (1, true) => format!("{action} {} {list}", pick("!=", "\\neq")),
                (_, false) => format!("{action} {}{list}{}", pick("in {", "\\in \\{"), pick("}", "\\}")),
                (_, true) => format!("{action} {}{list}{}", pick("not in {", "\\notin \\{"), pick("}", "\\}")),
            };
            if !shown.contains(&text) {
                shown.push(text);
            }
        }
        if shown.is_empty() {
            String::new()
        } else {
            format!("{}{}", pick(" if ", " \\quad\\text{if } "), shown.join(", "))
        }
    }

    /// A rule, without the word `rule`.
    pub fn rule(&self, id: OperatorId, rule: &Rule) -> String {
        let source = |place: usize| self.term(rule.sources[place]);
        let tests = rule
            .tests
            .iter()
            .map(|test| format!("{} {} {}", source(test.place), self.arrow(test.action), self.term(test.result)));
        let not = self.notation.pick("not ", "\\neg\\, ");
        let prohibitions = rule
            .prohibitions
            .iter()
            .map(|premise| format!("{not}{} {}", source(premise.place), self.arrow(premise.action)));
        let mut out = tests.chain(prohibitions).collect::<Vec<_>>().join(", ");
        out.push_str(if out.is_empty() { "" } else { " " });
        out.push_str(self.notation.pick("=> ", "\\;\\Rightarrow\\; "));
        self.word(self.terms.operator(id).name.as_str(), &mut out);
        let sources = (0..rule.sources.len()).map(source).collect::<Vec<_>>().join(", ");
        let conditions = self
            .conditions(rule.conditions.iter().chain(rule.prohibitions.iter().flat_map(|premise| &premise.conditions)));
        format!("{out}({sources}) {} {}{conditions}", self.arrow(rule.action), self.term(rule.target))
    }
}

/// Any text as a quoted DOT string that shows just that text.
pub(crate) fn dot_string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
