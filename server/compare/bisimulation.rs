//! Proves two sentential forms equal with a bisimulation up to congruence.
//!
//! A goal says that two forms derive the same sentences. It is justified in one of two ways:
//!
//! - *Branch:* both or neither are nullable, and for each token the two derivatives are a goal.
//! - *Split:* it follows from other goals by concatenation or union. Splits never form a cycle.
//!
//! If every goal that the first one depends on is justified, they all hold, by induction on the length
//! of a sentence. That is the whole argument for soundness: it does not matter how splits are chosen.
//! A split is only a guess. If one of its goals is refuted, the next one is tried, and last a branch.
//!
//! With [`Prover::split_at_first_symbol`] the number of goals is finite for equal LL(1) grammars
//! (Korenjak and Hopcroft, 1966; Olshansky and Pnueli, 1977). On other grammars it may not be (Madhavan,
//! Mayer, Gulwani and Kuncak, 2015), and then the budget ends the attempt.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::cfg::Norm;
use super::forms::{Form, Forms, STEPS_PER_ENTRY};
use crate::analysis::TokenSet;
use crate::common::{Budget, Exhausted};
use crate::grammar::TerminalId;

pub enum Equality {
    Proved,
    /// Exactly one of the forms derives this sentence.
    Refuted(Vec<TerminalId>),
}

pub fn prove(forms: &mut Forms, pair: [Form; 2], budget: &mut Budget) -> Result<Equality, Exhausted> {
    if pair[0] == pair[1] {
        return Ok(Equality::Proved);
    }
    let mut prover =
        Prover { forms, budget, goals: Vec::new(), ids: FxHashMap::default(), queue: VecDeque::new() };
    prover.goal(pair);
    // A refutation can leave goals that nothing needs any more. So the work is done in rounds, each of
    // which starts from the open goals that the proof depends on.
    loop {
        if let State::Refuted(sentence) = &prover.goals[ROOT].state {
            return Ok(Equality::Refuted(sentence.clone()));
        }
        prover.queue = prover.open_goals()?;
        if prover.queue.is_empty() {
            return Ok(Equality::Proved);
        }
        for _ in 0..prover.queue.len().max(prover.goals.len() / 4) {
            let Some(goal) = prover.queue.pop_front() else { break };
            prover.justify(goal)?;
        }
    }
}

type GoalId = usize;
const ROOT: GoalId = 0;
/// Shorter forms are not worth [`Prover::split_at_first_symbol`]. Any bound keeps the goals finite.
const MIN_LENGTH_TO_SPLIT: usize = 4;

struct Goal {
    pair: [Form; 2],
    state: State,
    /// The goals that rely on this one, or once did.
    users: Vec<(GoalId, Context)>,
}

enum State {
    Open,
    Branch(Vec<GoalId>),
    Split(Vec<GoalId>),
    Refuted(Vec<TerminalId>),
}

/// Where a goal stands in its user. It turns a counterexample to the one into a candidate for the other.
#[derive(Clone, Copy)]
enum Context {
    AfterToken(TerminalId),
    After(Form),
    Before(Form),
}

type Premises = Vec<([Form; 2], Context)>;

/// Two forms, each cut in two.
struct Cut {
    /// Of the front parts.
    lengths: [usize; 2],
    backs: [Form; 2],
}

struct Prover<'a> {
    forms: &'a mut Forms,
    budget: &'a mut Budget,
    goals: Vec<Goal>,
    ids: FxHashMap<[Form; 2], GoalId>,
    queue: VecDeque<GoalId>,
}

impl Prover<'_> {
    fn goal(&mut self, pair: [Form; 2]) -> GoalId {
        *self.ids.entry(unordered(pair)).or_insert_with(|| {
            self.queue.push_back(self.goals.len());
            self.goals.push(Goal { pair, state: State::Open, users: Vec::new() });
            self.goals.len() - 1
        })
    }

    /// A refuted goal is never reached, since refuting it reopens or refutes each goal that relies on it.
    fn open_goals(&mut self) -> Result<VecDeque<GoalId>, Exhausted> {
        let (mut open, mut pending) = (VecDeque::new(), VecDeque::from([ROOT]));
        let mut is_seen = vec![false; self.goals.len()];
        while let Some(goal) = pending.pop_front() {
            self.budget.spend(1)?;
            if std::mem::replace(&mut is_seen[goal], true) {
                continue;
            }
            match &self.goals[goal].state {
                State::Branch(premises) | State::Split(premises) => pending.extend(premises),
                State::Open | State::Refuted(_) => open.push_back(goal),
            }
        }
        Ok(open)
    }

    fn justify(&mut self, goal: GoalId) -> Result<(), Exhausted> {
        if !matches!(self.goals[goal].state, State::Open) {
            return Ok(());
        }
        let pair = self.goals[goal].pair;
        let norms = pair.map(|form| self.forms.norm(form));
        if norms[0] != norms[1] {
            let sentence =
                self.forms.lightest_sentence(pair[usize::from(norms[1] < norms[0])], self.budget)?;
            return self.refute(goal, sentence);
        }
        if let Some(premises) = self.split(goal)? {
            self.goals[goal].state = State::Split(self.rely_on(goal, premises)?);
            return Ok(());
        }

        // Equal norms imply that both forms are nullable, or neither.
        let mut tokens = self.forms.first(pair[0]);
        tokens.union_with(&self.forms.first(pair[1]));
        let mut premises = Premises::new();
        for token in tokens.iter() {
            let left = self.forms.derivative(pair[0], token, self.budget)?;
            let right = self.forms.derivative(pair[1], token, self.budget)?;
            if let Some(sentence) = self.refutation([left, right]) {
                return self.refute(goal, [&[token], sentence].concat());
            }
            premises.push(([left, right], Context::AfterToken(token)));
        }
        self.goals[goal].state = State::Branch(self.rely_on(goal, premises)?);
        Ok(())
    }

    fn rely_on(&mut self, user: GoalId, premises: Premises) -> Result<Vec<GoalId>, Exhausted> {
        self.budget.spend((2 + premises.len()) * STEPS_PER_ENTRY)?;
        let mut ids = Vec::new();
        for (pair, context) in premises.into_iter().filter(|([left, right], _)| left != right) {
            let premise = self.goal(pair);
            self.goals[premise].users.push((user, context));
            ids.push(premise);
        }
        Ok(ids)
    }

    fn refutation(&self, pair: [Form; 2]) -> Option<&[TerminalId]> {
        match &self.goals[*self.ids.get(&unordered(pair))?].state {
            State::Refuted(sentence) => Some(sentence),
            _ => None,
        }
    }

    /// Carries a counterexample up to each user that it refutes too, and reopens the other users.
    fn refute(&mut self, goal: GoalId, sentence: Vec<TerminalId>) -> Result<(), Exhausted> {
        self.goals[goal].state = State::Refuted(sentence.clone());
        let mut pending = VecDeque::from([(goal, sentence)]);
        while let Some((goal, sentence)) = pending.pop_front() {
            for (user, context) in std::mem::take(&mut self.goals[goal].users) {
                if matches!(self.goals[user].state, State::Refuted(_)) {
                    continue;
                }
                let candidate = match context {
                    Context::AfterToken(token) => [&[token], &sentence[..]].concat(),
                    Context::After(form) => {
                        [self.forms.lightest_sentence(form, self.budget)?, sentence.clone()].concat()
                    }
                    Context::Before(form) => {
                        [sentence.clone(), self.forms.lightest_sentence(form, self.budget)?].concat()
                    }
                };
                self.budget.spend(candidate.len())?;
                let [left, right] = self.goals[user].pair;
                if matches!(context, Context::AfterToken(_))
                    || self.forms.derives(left, &candidate, self.budget)?
                        != self.forms.derives(right, &candidate, self.budget)?
                {
                    self.goals[user].state = State::Refuted(candidate.clone());
                    pending.push_back((user, candidate));
                } else {
                    self.goals[user].state = State::Open;
                    self.queue.push_back(user);
                }
            }
        }
        Ok(())
    }

    /// The first split that is not known to fail.
    fn split(&mut self, goal: GoalId) -> Result<Option<Premises>, Exhausted> {
        let pair @ [left, right] = self.goals[goal].pair;
        // α β = γ δ if α = γ and β = δ.
        for Cut { lengths, backs } in self.aligned_cuts(pair)? {
            let fronts = [0, 1].map(|side| self.forms.prefix(pair[side], lengths[side]));
            let premises = vec![(fronts, Context::Before(backs[0])), (backs, Context::After(fronts[0]))];
            if self.is_admissible(goal, &premises)? {
                return Ok(Some(premises));
            }
        }
        if let Some(premises) = self.split_unions(pair)?
            && self.is_admissible(goal, &premises)?
        {
            return Ok(Some(premises));
        }
        if self.forms.length(left).max(self.forms.length(right)) >= MIN_LENGTH_TO_SPLIT {
            let mut orders = [[left, right], [right, left]];
            orders.sort_by_key(|&[form, _]| self.first_block(form).1);
            for pair in orders {
                if let Some(premises) = self.split_at_first_symbol(pair)?
                    && self.is_admissible(goal, &premises)?
                {
                    return Ok(Some(premises));
                }
            }
        }
        Ok(None)
    }

    /// Whether the premises look true, and do not lead back to `goal` through splits alone.
    fn is_admissible(&mut self, goal: GoalId, premises: &Premises) -> Result<bool, Exhausted> {
        let mut pending = Vec::new();
        for &(pair @ [left, right], _) in premises {
            if self.signature(left) != self.signature(right) || self.refutation(pair).is_some() {
                return Ok(false);
            }
            pending.extend(self.ids.get(&unordered(pair)).copied());
        }
        let mut seen = FxHashSet::default();
        while let Some(premise) = pending.pop() {
            self.budget.spend(1)?;
            match &self.goals[premise].state {
                _ if premise == goal => return Ok(false),
                State::Split(further) if seen.insert(premise) => pending.extend(further),
                _ => {}
            }
        }
        Ok(true)
    }

    /// Equal languages have equal signatures.
    fn signature(&self, form: Form) -> (Norm, TokenSet) {
        (self.forms.norm(form), self.forms.first(form))
    }

    /// The ways to cut both forms in two so that the back parts have equal norms, from the left.
    fn aligned_cuts(&mut self, pair: [Form; 2]) -> Result<Vec<Cut>, Exhausted> {
        let [left, right] = pair.map(|form| {
            let backs = self.forms.walk(form).map(|(_, back)| back);
            backs.filter(|&back| back != Form::EMPTY).collect::<Vec<_>>()
        });
        let mut cuts = Vec::new();
        for (index, &back) in left.iter().enumerate() {
            let norm = self.forms.norm(back);
            let start = right.partition_point(|&other| self.forms.norm(other) > norm);
            let aligned = (start..right.len()).take_while(|&other| self.forms.norm(right[other]) == norm);
            let before = cuts.len();
            cuts.extend(
                aligned.map(|other| Cut { lengths: [index + 1, other + 1], backs: [back, right[other]] }),
            );
            self.budget.spend(1 + (cuts.len() - before) * STEPS_PER_ENTRY)?;
        }
        Ok(cuts)
    }

    /// α | β = γ | δ if α = γ and β = δ. Alternatives are paired by their norms.
    fn split_unions(&mut self, pair: [Form; 2]) -> Result<Option<Premises>, Exhausted> {
        let [Some(left), Some(right)] = pair.map(|form| self.forms.alternatives(form)) else {
            return Ok(None);
        };
        let mut groups = BTreeMap::<Norm, [Vec<Form>; 2]>::new();
        for (side, alternatives) in [left, right].iter().enumerate() {
            for &alternative in alternatives.iter() {
                groups.entry(self.forms.norm(alternative)).or_default()[side].push(alternative);
            }
        }
        if groups.len() < 2 || groups.values().flatten().any(Vec::is_empty) {
            return Ok(None);
        }
        let mut premises = Premises::new();
        for [left, right] in groups.into_values() {
            let pair = [self.forms.union(left, self.budget)?, self.forms.union(right, self.budget)?];
            premises.push((pair, Context::After(Form::EMPTY)));
        }
        Ok(Some(premises))
    }

    /// X ψ = σ β if ψ = ρ β and X ρ = σ, for any ρ.
    ///
    /// X is the first block of the left form, and x its shortest sentence. σ is a prefix of the right form
    /// that is too long to be used up by x and one more token. ρ is what σ derives after x, restricted to
    /// the tokens that start ψ. For LL(1) grammars both premises are then necessary too. The first has a
    /// smaller norm than the goal, and the size of the second depends only on the grammar.
    fn split_at_first_symbol(&mut self, [left, right]: [Form; 2]) -> Result<Option<Premises>, Exhausted> {
        let (block_length, block_norm) = self.first_block(left);
        let Some((_, psi)) = self.forms.walk(left).nth(block_length.saturating_sub(1)) else {
            return Ok(None);
        };
        let mut covered = Norm::default();
        let cut = self.forms.walk(right).enumerate().find(|&(_, (atom, _))| {
            covered = covered + self.forms.atom_norm(atom);
            covered.length > block_norm.length
        });
        let Some((last, (_, beta))) = cut.filter(|&(_, (_, beta))| !self.forms.is_nullable(beta)) else {
            return Ok(None);
        };
        let (block, sigma) = (self.forms.prefix(left, block_length), self.forms.prefix(right, last + 1));

        let x = self.forms.lightest_sentence(block, self.budget)?;
        let mut rho = self.forms.derivative_by_all(sigma, &x, self.budget)?;
        let starts = self.forms.first(psi);
        if self.forms.first(rho) != starts {
            let mut parts = Vec::new();
            for token in starts.iter() {
                let (head, rest) =
                    (self.forms.of_symbols(&[token.into()]), self.forms.derivative(rho, token, self.budget)?);
                parts.push(self.forms.concat(head, rest));
            }
            rho = self.forms.union(parts, self.budget)?;
        }
        Ok(Some(vec![
            ([psi, self.forms.concat(rho, beta)], Context::After(block)),
            ([self.forms.concat(block, rho), sigma], Context::Before(beta)),
        ]))
    }

    /// The length and the norm of the longest prefix that has at most one atom that is not nullable.
    fn first_block(&self, form: Form) -> (usize, Norm) {
        let (mut length, mut norm) = (0, Norm::default());
        for (atom, _) in self.forms.walk(form) {
            if !norm.is_nullable() && !self.forms.atom_norm(atom).is_nullable() {
                break;
            }
            (length, norm) = (length + 1, norm + self.forms.atom_norm(atom));
        }
        (length, norm)
    }
}

fn unordered([left, right]: [Form; 2]) -> [Form; 2] {
    [left.min(right), left.max(right)]
}
