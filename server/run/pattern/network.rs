//! A recursive pattern as a recursive transition network (Woods, 1970): Thompson's NFA, with calls.
//!
//! It is run by depth-first search, which never visits a state twice with the same offset and call stack.
//! That is linear on well-nested text, and a step limit bounds the other cases. The generated lexers have
//! ports of [`Network::run`], which must count steps in the same way.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fragments::{Fragments, reference};
use super::{MAX_STATES, PatternError, Ranges, character_sets, contains, has_lazy_operator};
use crate::common::Exhausted;

const RETURN: usize = 0;

#[derive(Clone, Debug)]
pub struct Network {
    pub instructions: Vec<Instruction>,
    pub entry: usize,
    /// Whether it takes the first match in order of priority, and not the longest.
    pub is_lazy: bool,
    pub first: Ranges,
    /// For each instruction, the fewest characters up to the end of its pattern, and the instructions that
    /// this takes. `None` if it never ends.
    pub distances: Vec<Option<(usize, usize)>>,
}

#[derive(Clone, Debug)]
pub enum Instruction {
    /// Reads a character of the class, and continues at the instruction.
    Read(Ranges, usize),
    /// Tries both instructions, the first one first.
    Split(usize, usize),
    /// Runs the pattern at the first instruction, and then continues at the second.
    Call(usize, usize),
    Return,
}

impl Network {
    pub(super) fn new(hir: &Hir, fragments: &Fragments) -> Result<Self, PatternError> {
        let mut builder = Builder { instructions: vec![Instruction::Return], entries: Vec::new() };
        let (entry, mut is_lazy) = (builder.add(hir, RETURN)?, has_lazy_operator(hir));
        // Compiling one named pattern may add more to the list.
        let mut done = 0;
        while let Some((name, named_entry)) = builder.entries.get(done).cloned() {
            let named = fragments.parse_named(&name)?;
            is_lazy |= has_lazy_operator(&named);
            let body = builder.add(&named, RETURN)?;
            builder.instructions[named_entry] = builder.instructions[body].clone();
            done += 1;
        }

        let Builder { instructions, entries } = builder;
        let distances = distances(&instructions);
        let mut network = Self { instructions, entry, is_lazy, first: Vec::new(), distances };
        for (name, entry) in entries {
            if network
                .leading(entry)
                .any(|next| matches!(*next, Instruction::Call(callee, _) if callee == entry))
            {
                return Err(PatternError::LeftRecursive(name));
            }
        }
        if network.distances[entry].is_some() {
            let read = |next: &Instruction| {
                if let Instruction::Read(class, _) = next { class.clone() } else { vec![] }
            };
            let ranges = network.leading(entry).flat_map(read);
            let first = ClassUnicode::new(ranges.map(|(first, last)| ClassUnicodeRange::new(first, last)));
            network.first = first.iter().map(|range| (range.start(), range.end())).collect();
        }
        Ok(network)
    }

    /// The end of the match at `start`, which is `start` if there is none.
    pub fn run(&self, text: &str, start: usize, steps: &mut usize) -> Result<usize, Exhausted> {
        // A call stack is a number: an index here, for its return address and the stack below it.
        let (mut stacks, mut numbers) = (vec![(0, 0)], FxHashMap::default());
        let (mut pending, mut visited) = (vec![(self.entry, start, 0)], FxHashSet::default());
        let mut end = start;
        while let Some((at, offset, stack)) = pending.pop() {
            *steps = steps.checked_sub(1).ok_or(Exhausted)?;
            match self.instructions[at] {
                Instruction::Read(ref class, next) => {
                    if let Some(character) = text[offset..].chars().next().filter(|&it| contains(class, it)) {
                        pending.push((next, offset + character.len_utf8(), stack));
                    }
                }
                Instruction::Split(first, second) => {
                    if visited.insert((at, offset, stack)) {
                        pending.extend([(second, offset, stack), (first, offset, stack)]);
                    }
                }
                Instruction::Call(entry, next) => {
                    let deeper = *numbers.entry((next, stack)).or_insert_with(|| {
                        stacks.push((next, stack));
                        stacks.len() - 1
                    });
                    pending.push((entry, offset, deeper));
                }
                Instruction::Return if stack > 0 => pending.push((stacks[stack].0, offset, stacks[stack].1)),
                Instruction::Return if self.is_lazy && offset > start => return Ok(offset),
                Instruction::Return => end = end.max(offset),
            }
        }
        Ok(end)
    }

    /// The instructions that can run from `entry` before a character is read.
    fn leading(&self, entry: usize) -> impl Iterator<Item = &Instruction> {
        let (mut pending, mut seen) = (vec![entry], FxHashSet::default());
        std::iter::from_fn(move || {
            let at = std::iter::from_fn(|| pending.pop()).find(|&at| seen.insert(at))?;
            match self.instructions[at] {
                Instruction::Split(first, second) => pending.extend([first, second]),
                Instruction::Call(entry, next) if matches!(self.distances[entry], Some((0, _))) => {
                    pending.extend([entry, next]);
                }
                Instruction::Call(entry, _) => pending.push(entry),
                Instruction::Read(..) | Instruction::Return => {}
            }
            Some(&self.instructions[at])
        })
    }
}

struct Builder {
    instructions: Vec<Instruction>,
    /// The named patterns that are called, each with its first instruction.
    entries: Vec<(String, usize)>,
}

impl Builder {
    /// Adds instructions that match `hir` and continue at `next`. Returns the first of them.
    fn add(&mut self, hir: &Hir, next: usize) -> Result<usize, PatternError> {
        if let Some(name) = reference(hir.kind()) {
            let entry = self.entry(name)?;
            return self.push(Instruction::Call(entry, next));
        }
        match hir.kind() {
            HirKind::Alternation(branches) => {
                let mut entry = self.add(&branches[branches.len() - 1], next)?;
                for branch in branches.iter().rev().skip(1) {
                    let first = self.add(branch, next)?;
                    entry = self.push(Instruction::Split(first, entry))?;
                }
                Ok(entry)
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
            HirKind::Concat(_) | HirKind::Capture(_) => {
                hir.kind().subs().iter().rev().try_fold(next, |next, part| self.add(part, next))
            }
            other => {
                let mut classes = character_sets(other).into_iter().rev();
                classes.try_fold(next, |next, class| self.push(Instruction::Read(class, next)))
            }
        }
    }

    fn repetition(&mut self, repetition: &Repetition, next: usize) -> Result<usize, PatternError> {
        let &Repetition { min, max, greedy, ref sub } = repetition;
        let split =
            |body| if greedy { Instruction::Split(body, next) } else { Instruction::Split(next, body) };
        let mut entry = next;
        if max.is_none() {
            entry = self.push(Instruction::Return)?;
            self.instructions[entry] = split(self.add(sub, entry)?);
        }
        for _ in min..max.unwrap_or(min) {
            let body = self.add(sub, entry)?;
            entry = self.push(split(body))?;
        }
        (0..min).try_fold(entry, |next, _| self.add(sub, next))
    }

    /// The first instruction of a named pattern. A new one is a placeholder until that is compiled.
    fn entry(&mut self, name: String) -> Result<usize, PatternError> {
        if let Some(&(_, entry)) = self.entries.iter().find(|(known, _)| *known == name) {
            return Ok(entry);
        }
        let entry = self.push(Instruction::Return)?;
        self.entries.push((name, entry));
        Ok(entry)
    }

    fn push(&mut self, instruction: Instruction) -> Result<usize, PatternError> {
        self.instructions.push(instruction);
        if self.instructions.len() > MAX_STATES {
            Err(PatternError::TooLarge)
        } else {
            Ok(self.instructions.len() - 1)
        }
    }
}

/// By iteration to a fixed point.
fn distances(instructions: &[Instruction]) -> Vec<Option<(usize, usize)>> {
    let sum = |a: (usize, usize), b: (usize, usize)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
    let mut distances = vec![None; instructions.len()];
    loop {
        let before = distances.clone();
        for (at, instruction) in instructions.iter().enumerate() {
            let rest = match *instruction {
                Instruction::Read(ref class, _) if class.is_empty() => None,
                Instruction::Read(_, next) => distances[next].map(|rest| sum(rest, (1, 0))),
                Instruction::Split(first, second) => {
                    distances[first].into_iter().chain(distances[second]).min()
                }
                Instruction::Call(entry, next) => {
                    distances[entry].zip(distances[next]).map(|(a, b)| sum(a, b))
                }
                Instruction::Return => Some((0, 0)),
            };
            distances[at] = rest.map(|rest| sum(rest, (0, 1)));
        }
        if distances == before {
            return distances;
        }
    }
}
