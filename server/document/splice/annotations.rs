//! Spells the labels, `%as` and `%prec` of new alternatives.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::grammar::{Sequence, Term};
use crate::rewrite::terms::{group_of, symbols_in};
use crate::rewrite::{Annotations, Rewrite};
use crate::syntax::spelling::{is_name_character, quote};

/// By address in the rewrite, since equal terms in two places may have different labels.
#[derive(Default)]
pub struct AnnotationTexts {
    labels: FxHashMap<*const Term, String>,
    endings: FxHashMap<*const Sequence, String>,
}

impl AnnotationTexts {
    pub fn new(rewrite: &Rewrite) -> Self {
        let mut texts = Self::default();
        for (rule, choice) in rewrite.definitions() {
            for (&(_, index), annotations) in rewrite.annotations.range((rule, 0)..(rule, choice.len())) {
                texts.add_labels(&choice[index], &mut &annotations.labels[..]);
                texts.endings.insert(&choice[index], ending(annotations));
            }
        }
        texts
    }

    /// `label=`, or nothing.
    pub fn before(&self, term: &Term) -> &str {
        self.labels.get(&std::ptr::from_ref(term)).map_or("", String::as_str)
    }

    /// ` %as Name` and the like, or nothing.
    pub fn after(&self, sequence: &Sequence) -> &str {
        self.endings.get(&std::ptr::from_ref(sequence)).map_or("", String::as_str)
    }

    /// Takes the labels of `sequence` off `labels`. A group whose symbols agree gets their label.
    fn add_labels(&mut self, sequence: &[Term], labels: &mut &[Option<SmolStr>]) {
        for term in sequence {
            let inner = group_of(term).map(|group| &group.alternatives[..]);
            let mut own =
                labels.split_off(..inner.map_or(1, |inner| symbols_in(inner).len())).unwrap_or_default();
            if let [Some(label), others @ ..] = own
                && others.iter().all(|other| other.as_ref() == Some(label))
            {
                self.labels.insert(term, format!("{label}="));
                continue;
            }
            for sequence in inner.unwrap_or_default() {
                self.add_labels(sequence, &mut own);
            }
        }
    }
}

fn ending(Annotations { name, precedence, .. }: &Annotations) -> String {
    let mut text = String::new();
    if let Some(level) = precedence {
        let is_name = level.text.chars().all(is_name_character);
        text += &format!(" %prec {}", if is_name { level.text.to_string() } else { quote(&level.text) });
    }
    if let Some(name) = name {
        text += &format!(" %as {name}");
    }
    text
}
