//! Sentential forms, and their derivatives (Brzozowski, 1964).
//!
//! The derivative of a language by a token is what can follow that token at the start of a sentence.
//! Here it is always one form again. Where several productions can read the token, their union is
//! left-factored and right-factored, and what remains becomes a new nonterminal. For an LL(1) grammar no
//! union arises, and a derivative is just the stack of the predictive parser.
//!
//! Forms are hash-consed lists, so two of them are compared in constant time and share their suffixes.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cfg::{Cfg, Norm};
use super::left_corners::LeftCorners;
use crate::analysis::{TokenSet, for_each_component};
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Symbol, TerminalId};

/// A sequence of [`Atom`]s, or the empty language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Form(u32);

/// A terminal, a nonterminal of the grammar, or a union of forms. Its language is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(u32);

pub struct Forms {
    /// Starts with the nonterminals of the grammar, at their own indices.
    atoms: Vec<AtomData>,
    cells: Vec<Cell>,
    cell_ids: FxHashMap<(Atom, Form), Form>,
    terminals: FxHashMap<TerminalId, Atom>,
    union_atoms: FxHashMap<Rc<[Form]>, Atom>,
    unions: FxHashMap<Vec<Form>, Form>,
    derivatives: FxHashMap<(Atom, TerminalId), Form>,
    /// Work that has been done, and not yet charged to a budget.
    unpaid: usize,
}

struct AtomData {
    kind: AtomKind,
    norm: Norm,
    first: TokenSet,
    /// The atom's non-empty sentences are those of some corner, followed by a sentence of its form.
    corners: Rc<[(Atom, Form)]>,
    /// The alternative that starts the lightest sentence.
    lightest: Form,
    /// An atom that adds nothing when it follows this one, as in `x* x*`.
    absorbs: Option<Atom>,
}

enum AtomKind {
    Terminal(TerminalId),
    Nonterminal,
    Union(Rc<[Form]>),
}

#[derive(Clone, Copy)]
struct Cell {
    head: Atom,
    tail: Form,
    length: u32,
    norm: Norm,
}

/// Whatever is stored costs more than a step that only takes time, so that a budget bounds memory too.
pub const STEPS_PER_ENTRY: usize = 8;
/// Unions are factored to this depth, which bounds the recursion.
const MAX_FACTORING_DEPTH: usize = 64;

impl Form {
    /// ε
    pub const EMPTY: Self = Self(0);
    /// The empty language.
    pub const NOTHING: Self = Self(1);
}

impl Forms {
    /// `cfg` must have no unproductive production.
    pub fn new(cfg: Cfg, budget: &mut Budget) -> Result<Self, Exhausted> {
        let LeftCorners { cfg, norms, corners, absorbs } = LeftCorners::new(cfg, budget)?;
        let sentinel = |norm| Cell { head: Atom(u32::MAX), tail: Form::EMPTY, length: 0, norm };
        let mut forms = Self {
            atoms: Vec::new(),
            cells: vec![sentinel(Norm::default()), sentinel(Norm::INFINITE)],
            cell_ids: FxHashMap::default(),
            terminals: FxHashMap::default(),
            union_atoms: FxHashMap::default(),
            unions: FxHashMap::default(),
            derivatives: FxHashMap::default(),
            unpaid: 0,
        };
        for rule in cfg.productions.ids() {
            let atom =
                forms.add_atom(AtomKind::Nonterminal, norms[rule].map_or(Norm::INFINITE, |(norm, _)| norm));
            let absorbed = absorbs[rule].or(is_star(&cfg, rule).then_some(rule));
            forms.atoms[atom.0 as usize].absorbs = absorbed.map(|rule| Atom(rule.index() as u32));
        }

        // Corners have no cycles, so this order has the FIRST set of each corner ready before its user.
        let mut order = Vec::new();
        let edges = |rule| corners[rule].iter().filter_map(|corner| corner.symbol(&cfg).nonterminal());
        for_each_component(cfg.productions.ids(), edges, |members| order.extend_from_slice(members));
        for rule in order {
            let mut own = Vec::new();
            for corner in &corners[rule] {
                let tail = corner.tail.map_or(Form::EMPTY, |tail| forms.of_symbols(&[tail.into()]));
                own.push((forms.atom(corner.symbol(&cfg)), forms.prepend_symbols(corner.rest(&cfg), tail)));
                forms.pay(budget)?;
            }
            let lightest = norms[rule].map(|(_, index)| forms.of_symbols(&cfg.productions[rule][index]));
            forms.define(Atom(rule.index() as u32), own, lightest.unwrap_or(Form::NOTHING));
        }
        Ok(forms)
    }

    pub fn of_rule(&mut self, rule: RuleId) -> Form {
        if self.atoms[rule.index()].lightest == Form::NOTHING {
            Form::NOTHING
        } else {
            self.of_symbols(&[rule.into()])
        }
    }

    /// Every nonterminal among `symbols` must be productive.
    pub fn of_symbols(&mut self, symbols: &[Symbol]) -> Form {
        self.prepend_symbols(symbols, Form::EMPTY)
    }

    pub fn norm(&self, form: Form) -> Norm {
        self.cell(form).norm
    }

    pub fn is_nullable(&self, form: Form) -> bool {
        self.norm(form).is_nullable()
    }

    /// The number of atoms.
    pub fn length(&self, form: Form) -> usize {
        self.cell(form).length as usize
    }

    /// Each atom of a form, with the form that follows it.
    pub fn walk(&self, form: Form) -> impl Iterator<Item = (Atom, Form)> + '_ {
        let split =
            |form: Form| (self.length(form) > 0).then(|| (self.cell(form).head, self.cell(form).tail));
        std::iter::successors(split(form), move |&(_, tail)| split(tail))
    }

    pub fn atom_norm(&self, atom: Atom) -> Norm {
        self.data(atom).norm
    }

    pub fn first(&self, form: Form) -> TokenSet {
        let mut first = TokenSet::default();
        for (atom, _) in self.corners(form) {
            first.union_with(&self.data(atom).first);
        }
        first
    }

    /// The alternatives of a form that is one union.
    pub fn alternatives(&self, form: Form) -> Option<Rc<[Form]>> {
        match &self.data(self.walk(form).next().filter(|&(_, tail)| tail == Form::EMPTY)?.0).kind {
            AtomKind::Union(alternatives) => Some(alternatives.clone()),
            AtomKind::Terminal(_) | AtomKind::Nonterminal => None,
        }
    }

    pub fn concat(&mut self, left: Form, right: Form) -> Form {
        match (left, right) {
            (Form::NOTHING, _) | (_, Form::NOTHING) => Form::NOTHING,
            (_, Form::EMPTY) => left,
            _ => self.prepend_prefix(left, usize::MAX, right),
        }
    }

    /// The first `length` atoms.
    pub fn prefix(&mut self, form: Form, length: usize) -> Form {
        self.prepend_prefix(form, length, Form::EMPTY)
    }

    /// The sentence whose weight is the norm. The language must not be empty.
    pub fn lightest_sentence(&self, form: Form, budget: &mut Budget) -> Result<Vec<TerminalId>, Exhausted> {
        budget.spend(self.norm(form).length as usize)?;
        let (mut sentence, mut pending) = (Vec::new(), vec![form]);
        while let Some(form) = pending.pop() {
            budget.spend(1)?;
            if self.is_nullable(form) {
                continue;
            }
            let Cell { head, tail, .. } = self.cell(form);
            pending.push(tail);
            match self.data(head).kind {
                AtomKind::Terminal(terminal) => sentence.push(terminal),
                AtomKind::Nonterminal | AtomKind::Union(_) => pending.push(self.data(head).lightest),
            }
        }
        Ok(sentence)
    }

    pub fn derivative(
        &mut self,
        form: Form,
        token: TerminalId,
        budget: &mut Budget,
    ) -> Result<Form, Exhausted> {
        let corners: Vec<_> = self.corners(form).collect();
        // The derivative of an atom needs those of its corners. A chain of corners can be as long as the
        // grammar, so this uses an explicit stack.
        let mut pending = self.underived(&corners, token);
        while let Some(&atom) = pending.last() {
            if !self.derivatives.contains_key(&(atom, token)) {
                let own = self.data(atom).corners.clone();
                let missing = self.underived(&own, token);
                if !missing.is_empty() {
                    pending.extend(missing);
                    continue;
                }
                let derivative = self.derivative_from(&own, token, budget)?;
                self.derivatives.insert((atom, token), derivative);
                self.unpaid += STEPS_PER_ENTRY;
            }
            pending.pop();
        }
        self.derivative_from(&corners, token, budget)
    }

    pub fn derivative_by_all(
        &mut self,
        form: Form,
        tokens: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Form, Exhausted> {
        tokens.iter().try_fold(form, |form, &token| self.derivative(form, token, budget))
    }

    pub fn derives(
        &mut self,
        form: Form,
        sentence: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        self.derivative_by_all(form, sentence, budget).map(|rest| self.is_nullable(rest))
    }

    pub fn union(&mut self, forms: Vec<Form>, budget: &mut Budget) -> Result<Form, Exhausted> {
        self.factored_union(forms, 0, budget)
    }

    fn underived(&mut self, corners: &[(Atom, Form)], token: TerminalId) -> Vec<Atom> {
        self.unpaid += 1 + corners.len() / 4;
        let is_missing = |&atom: &Atom| {
            self.data(atom).first.contains(token) && !self.derivatives.contains_key(&(atom, token))
        };
        corners.iter().map(|&(atom, _)| atom).filter(is_missing).collect()
    }

    fn derivative_from(
        &mut self,
        corners: &[(Atom, Form)],
        token: TerminalId,
        budget: &mut Budget,
    ) -> Result<Form, Exhausted> {
        let mut parts = Vec::new();
        for &(atom, rest) in corners {
            if self.data(atom).first.contains(token) {
                parts.push(self.concat(self.derivatives[&(atom, token)], rest));
            }
        }
        self.union(parts, budget)
    }

    /// The atoms that have only nullable atoms before them.
    fn corners(&self, form: Form) -> impl Iterator<Item = (Atom, Form)> + '_ {
        let mut is_open = true;
        self.walk(form)
            .take_while(move |&(atom, _)| std::mem::replace(&mut is_open, self.atom_norm(atom).is_nullable()))
    }

    fn factored_union(
        &mut self,
        mut forms: Vec<Form>,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Form, Exhausted> {
        self.unpaid += 1 + forms.len();
        self.pay(budget)?;
        forms.retain(|&form| form != Form::NOTHING);
        forms.sort_unstable();
        forms.dedup();
        if forms.len() < 2 {
            return Ok(forms.pop().unwrap_or(Form::NOTHING));
        }
        if let Some(&known) = self.unions.get(&forms) {
            return Ok(known);
        }

        // α γ | β γ = (α | β) γ, and γ α | γ β = γ (α | β).
        let (fronts, suffix) = self.split_common_suffix(&forms);
        let (prefix, middles) = self.split_common_prefix(fronts);
        let mut alternatives = Vec::new();
        if depth < MAX_FACTORING_DEPTH {
            // X α | X β | γ = X (α | β) | γ
            for (head, tails) in self.group_by_head(middles) {
                let tail = self.factored_union(tails, depth + 1, budget)?;
                alternatives.push(head.map_or(tail, |head| self.cons(head, tail)));
            }
        } else {
            alternatives = middles;
        }
        if alternatives.iter().any(|&form| form != Form::EMPTY && self.is_nullable(form)) {
            alternatives.retain(|&form| form != Form::EMPTY);
        }
        // Grouping can bring out a further common suffix.
        let (alternatives, inner_suffix) = self.split_common_suffix(&alternatives);
        let choice = self.choice(alternatives);
        let union =
            [inner_suffix, choice, prefix].into_iter().fold(suffix, |right, left| self.concat(left, right));
        self.unpaid += STEPS_PER_ENTRY;
        self.unions.insert(forms, union);
        Ok(union)
    }

    fn split_common_suffix(&mut self, forms: &[Form]) -> (Vec<Form>, Form) {
        let mut suffix = forms[0];
        for &(mut form) in &forms[1..] {
            while form != suffix {
                self.unpaid += 1;
                let longer = if self.length(form) > self.length(suffix) { &mut form } else { &mut suffix };
                *longer = self.cell(*longer).tail;
            }
        }
        if suffix == Form::EMPTY {
            return (forms.to_vec(), suffix);
        }
        (
            forms.iter().map(|&form| self.prefix(form, self.length(form) - self.length(suffix))).collect(),
            suffix,
        )
    }

    fn split_common_prefix(&mut self, mut forms: Vec<Form>) -> (Form, Vec<Form>) {
        let (whole, mut length) = (forms[0], 0);
        while forms
            .iter()
            .all(|&form| form != Form::EMPTY && self.cell(form).head == self.cell(forms[0]).head)
        {
            for form in &mut forms {
                *form = self.cell(*form).tail;
            }
            self.unpaid += forms.len();
            length += 1;
        }
        (self.prefix(whole, length), forms)
    }

    /// The tails of `forms` by their first atom, with ε under `None`. Leading unions are multiplied out.
    fn group_by_head(&mut self, mut forms: Vec<Form>) -> BTreeMap<Option<Atom>, Vec<Form>> {
        let (mut groups, mut seen) = (BTreeMap::<_, Vec<_>>::new(), FxHashSet::default());
        while let Some(form) = forms.pop() {
            self.unpaid += 2;
            if !seen.insert(form) {
                continue;
            }
            let Cell { head, tail, .. } = self.cell(form);
            if form == Form::EMPTY {
                groups.insert(None, vec![form]);
            } else if let AtomKind::Union(alternatives) = &self.data(head).kind {
                forms.extend(alternatives.clone().iter().map(|&alternative| self.concat(alternative, tail)));
            } else {
                groups.entry(Some(head)).or_default().push(tail);
            }
        }
        groups
    }

    /// The union of `alternatives` as it stands.
    fn choice(&mut self, mut alternatives: Vec<Form>) -> Form {
        alternatives.sort_unstable();
        alternatives.dedup();
        if let [only] = alternatives[..] {
            return only;
        }
        let alternatives: Rc<[Form]> = alternatives.into();
        if let Some(&atom) = self.union_atoms.get(&alternatives) {
            return self.cons(atom, Form::EMPTY);
        }
        let lightest =
            alternatives.iter().copied().min_by_key(|&form| self.norm(form)).unwrap_or(Form::NOTHING);
        let corners = alternatives.iter().flat_map(|&form| self.corners(form)).collect();
        let atom = self.add_atom(AtomKind::Union(alternatives.clone()), self.norm(lightest));
        self.define(atom, corners, lightest);
        self.union_atoms.insert(alternatives, atom);
        self.cons(atom, Form::EMPTY)
    }

    fn atom(&mut self, symbol: Symbol) -> Atom {
        let terminal = match symbol {
            Symbol::Nonterminal(rule) => return Atom(rule.index() as u32),
            Symbol::Terminal(terminal) => terminal,
        };
        if let Some(&atom) = self.terminals.get(&terminal) {
            return atom;
        }
        let atom = self.add_atom(AtomKind::Terminal(terminal), Norm::of_terminal(terminal));
        self.atoms[atom.0 as usize].first.insert(terminal);
        self.terminals.insert(terminal, atom);
        self.derivatives.insert((atom, terminal), Form::EMPTY);
        atom
    }

    fn add_atom(&mut self, kind: AtomKind, norm: Norm) -> Atom {
        self.unpaid += 4 * STEPS_PER_ENTRY;
        let (first, corners) = (TokenSet::default(), Rc::default());
        self.atoms.push(AtomData { kind, norm, first, corners, lightest: Form::EMPTY, absorbs: None });
        Atom(self.atoms.len() as u32 - 1)
    }

    fn define(&mut self, atom: Atom, corners: Vec<(Atom, Form)>, lightest: Form) {
        self.unpaid += 2 * corners.len();
        let mut first = TokenSet::default();
        for &(corner, _) in &corners {
            first.union_with(&self.data(corner).first);
        }
        let data = &mut self.atoms[atom.0 as usize];
        (data.first, data.corners, data.lightest) = (first, corners.into(), lightest);
    }

    fn prepend_symbols(&mut self, symbols: &[Symbol], tail: Form) -> Form {
        symbols.iter().rfold(tail, |tail, &symbol| {
            let head = self.atom(symbol);
            self.cons(head, tail)
        })
    }

    fn prepend_prefix(&mut self, form: Form, length: usize, tail: Form) -> Form {
        let atoms: Vec<_> = self.walk(form).take(length).map(|(atom, _)| atom).collect();
        atoms.into_iter().rfold(tail, |tail, head| self.cons(head, tail))
    }

    fn cons(&mut self, head: Atom, mut tail: Form) -> Form {
        self.unpaid += 1;
        if self.data(head).absorbs == Some(self.cell(tail).head) {
            tail = self.cell(tail).tail;
        }
        let (rest, norm) = (self.cell(tail), self.atom_norm(head));
        *self.cell_ids.entry((head, tail)).or_insert_with(|| {
            self.unpaid += STEPS_PER_ENTRY;
            self.cells.push(Cell { head, tail, length: rest.length + 1, norm: norm + rest.norm });
            Form(self.cells.len() as u32 - 1)
        })
    }

    fn cell(&self, form: Form) -> Cell {
        self.cells[form.0 as usize]
    }

    fn data(&self, atom: Atom) -> &AtomData {
        &self.atoms[atom.0 as usize]
    }

    fn pay(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        budget.spend(std::mem::take(&mut self.unpaid))
    }
}

/// Whether a rule has the shape `A -> α A | β A | ε`.
fn is_star(cfg: &Cfg, rule: RuleId) -> bool {
    let productions = &cfg.productions[rule];
    productions.iter().any(Vec::is_empty)
        && productions.iter().all(|symbols| symbols.last().is_none_or(|&last| last == rule.into()))
}
