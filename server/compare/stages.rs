//! The order of the searches and proofs, and how the budget is divided among them.

use super::alphabet::Alphabet;
use super::bisimulation::{self, Equality};
use super::forms::{Form, Forms};
use super::joint::Joint;
use super::sampling::Sampler;
use super::shortest::ShortestSearch;
use super::{Difference, Effort, Outcome, Progress, Proof, Sentence, Side, preferences, rule_by_rule};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, TerminalId};
use crate::rewrite::Request;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    ByLength,
    Bisimulation,
    RuleByRule,
    Coverage,
    Random,
    AfterRewriting,
}

/// Each stage with its share of the budget, in thousandths. Small grammars end in one of the first three.
const STAGES: [(Stage, u64); 10] = [
    (Stage::ByLength, 1),
    (Stage::Bisimulation, 4),
    (Stage::RuleByRule, 25),
    (Stage::ByLength, 50),
    (Stage::Coverage, 200),
    (Stage::Random, 150),
    (Stage::RuleByRule, 150),
    (Stage::Bisimulation, 100),
    (Stage::AfterRewriting, 100),
    (Stage::ByLength, 100),
];

/// Which sentences count as a difference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Differences {
    OfTokens,
    /// Only those that also differ when each grammar's lexer reads them. Only `Different` then means anything.
    AlsoOfText,
}

pub fn run(
    sides: [Side; 2],
    alphabet: &Alphabet,
    wanted: Differences,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Outcome {
    let total = budget.remaining();
    let share = |thousandths: u64| (total / 1000).saturating_mul(thousandths);
    let may_lose_sentences = sides
        .map(|side| budget.share(share(20), |budget| preferences::may_lose_sentences(side.runner, budget)));
    let joint = Joint::new(sides.map(|side| side.runner.grammar), alphabet);
    let derivatives = budget.share(share(80), |budget| Derivatives::new(&joint, budget)).ok();
    let mut work = Work {
        parsers: Parsers { sides, alphabet, wanted, may_lose_sentences },
        search: derivatives.as_ref().map(|Derivatives { forms, roots }| match may_lose_sentences {
            [false, false] => ShortestSearch::of_differences(forms, *roots),
            _ => ShortestSearch::of_all_sentences(forms, *roots),
        }),
        proof: derivatives
            .as_ref()
            .and_then(|Derivatives { roots, .. }| (roots[0] == roots[1]).then_some(Proof::SameRules)),
        derivatives,
        sampler: Sampler::new(&joint),
        joint: &joint,
        difference: None,
    };

    for (done, (stage, thousandths)) in STAGES.into_iter().enumerate() {
        if let Some(proof) =
            work.proof.filter(|&proof| work.parsers.follow_rules() || proof == Proof::Exhaustive)
        {
            return Outcome::Equal(proof);
        }
        if work.is_useful(stage, done) {
            progress(Progress { activity: stage.activity(), done, total: STAGES.len() });
            // A stage that runs out of steps has found nothing, and the next one takes over.
            _ = budget.share(share(thousandths), |budget| work.run(stage, budget));
        }
    }
    work.outcome()
}

struct Work<'a> {
    parsers: Parsers<'a>,
    joint: &'a Joint,
    /// `None` if the left recursion of a grammar is too large to solve.
    derivatives: Option<Derivatives>,
    search: Option<ShortestSearch>,
    sampler: Sampler<'a>,
    /// That the rules derive the same sentences.
    proof: Option<Proof>,
    /// The shortest so far, with the side that accepts it.
    difference: Option<(usize, Vec<TerminalId>)>,
}

struct Derivatives {
    forms: Forms,
    roots: [Form; 2],
}

struct Parsers<'a> {
    sides: [Side<'a>; 2],
    alphabet: &'a Alphabet,
    wanted: Differences,
    may_lose_sentences: [bool; 2],
}

impl Work<'_> {
    fn is_useful(&self, stage: Stage, index: usize) -> bool {
        /// A longer difference is worth looking for a shorter one by coverage.
        const SHORT: usize = 8;
        match (&self.difference, stage) {
            (Some(_), _) if self.is_shortest() => false,
            (Some(_), Stage::ByLength) => index + 1 < STAGES.len(),
            (Some((_, sentence)), Stage::Coverage) => sentence.len() > SHORT,
            (Some(_), _) => false,
            (None, Stage::ByLength | Stage::Coverage | Stage::Random) => true,
            (None, Stage::Bisimulation | Stage::RuleByRule | Stage::AfterRewriting) => self.proof.is_none(),
        }
    }

    fn run(&mut self, stage: Stage, budget: &mut Budget) -> Result<(), Exhausted> {
        let Self { parsers, derivatives, sampler, .. } = self;
        let found = match stage {
            Stage::ByLength => {
                let (Some(search), Some(Derivatives { forms, .. })) = (&mut self.search, derivatives) else {
                    return Ok(());
                };
                let mut test = |sentence: &[TerminalId], budget: &mut Budget| {
                    let differs = parsers.follow_rules()
                        || parsers.accepts(0, sentence, budget)? != parsers.accepts(1, sentence, budget)?;
                    Ok(differs && parsers.is_wanted(sentence, budget)?)
                };
                let found = search.run(forms, &mut test, budget)?;
                if found.is_none() {
                    self.proof = Some(Proof::Exhaustive);
                }
                found
            }
            Stage::Coverage | Stage::Random => {
                let mut test = |side: usize, sentence: &[TerminalId], budget: &mut Budget| {
                    let is_accepted =
                        !parsers.may_lose_sentences[side] || parsers.accepts(side, sentence, budget)?;
                    Ok(is_accepted != parsers.accepts_quickly(derivatives, 1 - side, sentence, budget)?
                        && parsers.is_wanted(sentence, budget)?)
                };
                if stage == Stage::Coverage {
                    sampler.cover(&mut test, budget)?
                } else {
                    sampler.sample(&mut test, budget)?
                }
            }
            Stage::RuleByRule => {
                self.proof = rule_by_rule::prove(self.joint, budget)?.then_some(Proof::RuleByRule);
                None
            }
            Stage::Bisimulation => {
                let Some(Derivatives { forms, roots }) = derivatives else { return Ok(()) };
                let equality = bisimulation::prove(forms, *roots, budget)?;
                self.conclude(equality, Proof::Bisimulation)
            }
            Stage::AfterRewriting => {
                let grammars = parsers.sides.map(|side| rewritten(side, budget));
                if grammars.iter().all(Option::is_none) {
                    return Ok(());
                }
                let grammars =
                    [0, 1].map(|side| grammars[side].as_ref().unwrap_or(parsers.sides[side].runner.grammar));
                let Derivatives { mut forms, roots } =
                    Derivatives::new(&Joint::new(grammars, parsers.alphabet), budget)?;
                let equality = bisimulation::prove(&mut forms, roots, budget)?;
                self.conclude(equality, Proof::BisimulationAfterRewriting)
            }
        };
        if let Some(sentence) = found {
            self.record(sentence, budget);
        }
        Ok(())
    }

    fn conclude(&mut self, equality: Equality, proof: Proof) -> Option<Vec<TerminalId>> {
        match equality {
            Equality::Proved => self.proof = Some(proof),
            Equality::Refuted(sentence) => return Some(sentence),
        }
        None
    }

    /// Keeps a candidate if it is shorter than the best so far, and the two parsers confirm it.
    fn record(&mut self, sentence: Vec<TerminalId>, budget: &Budget) {
        if self.difference.as_ref().is_some_and(|(_, best)| best.len() <= sentence.len()) {
            return;
        }
        // The stage may have no steps left, and the result must not be lost for that.
        let budget = &mut Budget::new(u64::MAX, budget.cancellation());
        let verdicts =
            [0, 1].map(|side| self.parsers.accepts_quickly(&mut self.derivatives, side, &sentence, budget));
        if let [Ok(first), Ok(second)] = verdicts
            && first != second
            && self.parsers.is_wanted(&sentence, budget) == Ok(true)
        {
            self.difference = Some((usize::from(second), sentence));
        }
    }

    fn lower_bound(&self) -> u64 {
        self.search.as_ref().map_or(0, ShortestSearch::lower_bound)
    }

    fn is_shortest(&self) -> bool {
        self.difference.as_ref().is_some_and(|(_, sentence)| sentence.len() as u64 <= self.lower_bound())
    }

    fn outcome(self) -> Outcome {
        match (&self.difference, self.proof) {
            (Some((side, sentence)), _) => Outcome::Different(Difference {
                accepted_by: *side,
                sentence: self.parsers.local_ids(sentence),
                is_shortest: self.is_shortest(),
            }),
            (None, Some(proof)) if self.parsers.follow_rules() || proof == Proof::Exhaustive => {
                Outcome::Equal(proof)
            }
            (None, proof) => Outcome::Unknown(Effort {
                length: self.lower_bound().checked_sub(1),
                samples: self.sampler.count(),
                may_lose_sentences: self.parsers.may_lose_sentences,
                are_rules_equal: proof.is_some(),
            }),
        }
    }
}

impl Derivatives {
    fn new(joint: &Joint, budget: &mut Budget) -> Result<Self, Exhausted> {
        let (cfg, roots) =
            budget.share(budget.remaining() / 4, |budget| joint.cfg.merge_equal_rules(joint.roots, budget));
        let mut forms = Forms::new(cfg, budget)?;
        Ok(Self { roots: roots.map(|root| forms.of_rule(root)), forms })
    }
}

impl Parsers<'_> {
    /// Whether both parsers accept exactly what their rules derive.
    fn follow_rules(&self) -> bool {
        self.may_lose_sentences == [false; 2]
    }

    fn is_wanted(&self, sentence: &[TerminalId], budget: &mut Budget) -> Result<bool, Exhausted> {
        if self.wanted == Differences::OfTokens {
            return Ok(true);
        }
        budget.spend((4 + sentence.len()) * 2_000)?;
        Ok(!Sentence::is_text_of_both(self.sides.map(|side| side.runner), &self.local_ids(sentence)))
    }

    /// Asks the engine that `llgram parse` uses.
    fn accepts(&self, side: usize, sentence: &[TerminalId], budget: &mut Budget) -> Result<bool, Exhausted> {
        // The engines have their own budget, so this is an estimate.
        let steps_per_token = if self.may_lose_sentences[side] { 30 } else { 1_000 };
        budget.spend((4 + sentence.len()) * steps_per_token)?;
        let runners = self.sides.map(|side| side.runner);
        let sentence = Sentence::new(runners, side, &self.local_ids(sentence));
        sentence.parse(side, runners[side], None).map(|run| run.is_accepted()).map_err(|_| Exhausted)
    }

    /// Uses derivatives where it can. They are cached, so on many sentences they are much faster.
    fn accepts_quickly(
        &self,
        derivatives: &mut Option<Derivatives>,
        side: usize,
        sentence: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        const MAX_STEPS: u64 = 500_000;
        if let Some(Derivatives { forms, roots }) =
            derivatives.as_mut().filter(|_| !self.may_lose_sentences[side])
            && let Ok(is_derived) =
                budget.share(MAX_STEPS, |budget| forms.derives(roots[side], sentence, budget))
        {
            return Ok(is_derived);
        }
        self.accepts(side, sentence, budget)
    }

    fn local_ids(&self, sentence: &[TerminalId]) -> Vec<[Option<TerminalId>; 2]> {
        sentence.iter().map(|&id| [0, 1].map(|side| self.alphabet.local(side, id))).collect()
    }
}

impl Stage {
    fn activity(self) -> &'static str {
        match self {
            Self::ByLength => "Trying all sentences by length",
            Self::Bisimulation => "Looking for a proof",
            Self::RuleByRule => "Comparing rule by rule",
            Self::Coverage => "Covering each production",
            Self::Random => "Trying random sentences",
            Self::AfterRewriting => "Rewriting toward LL(1)",
        }
    }
}

/// The grammar after Make LL(1), if that changes it and keeps the start symbols. A rule that keeps its name
/// keeps its language. Any `%prefer` that the rewrite adds plays no part, since only rules are compared.
fn rewritten(side: Side, budget: &mut Budget) -> Option<Grammar> {
    budget.spend(1).ok()?;
    let rewrite = side.document.rewrite(&Request::MakeLl1, budget.cancellation(), &mut |_| {}).ok()?.rewrite;
    let starts = side.runner.grammar.starts();
    if rewrite.is_empty() || starts.iter().any(|start| rewrite.removed.contains(start)) {
        return None;
    }
    let (mut grammar, _) = rewrite.applied_to(side.document.grammar());
    grammar.directives.starts = starts.to_vec();
    Some(grammar)
}
