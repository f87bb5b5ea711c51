//! Lowers what a rule says beside its symbols: labels, `%as` and `%prec`.

use smol_str::SmolStr;

use super::directives::Declarations;
use crate::grammar::{Annotation, Edit, Role, RuleId, TerminalName};
use crate::syntax::{AlternativeNode, AnnotationKind, Item, TermNode, TokenKind};

/// Annotates a rule that was just defined from `items`, and its groups.
pub(super) fn lower<'a>(
    rule: RuleId,
    items: impl Iterator<Item = &'a Item> + Clone,
    declarations: &Declarations,
    edit: &mut Edit<'_>,
) {
    let mut tokens = items.clone().flat_map(|item| &item.tokens);
    let has_any = tokens.any(|token| matches!(token.kind, TokenKind::Annotation | TokenKind::Field));
    if has_any || edit.grammar().has_annotations(rule) {
        let alternatives = items.flat_map(|item| {
            item.rule().into_iter().flat_map(|node| &node.alternatives).map(move |node| (item, node))
        });
        lower_choice(rule, alternatives.collect(), None, declarations, edit);
        // No group in the text leads to the helper that repeats a `+`, but its id may have been a group's.
        for helper in edit.grammar().helpers(rule).to_vec() {
            if edit.grammar().role(helper) == Role::Again {
                edit.annotate(helper, Vec::new());
            }
        }
    }
}

fn lower_choice(
    choice: RuleId,
    alternatives: Vec<(&Item, &AlternativeNode)>,
    inherited: Option<&SmolStr>,
    declarations: &Declarations,
    edit: &mut Edit<'_>,
) {
    let mut annotations = Vec::new();
    for (production, (item, node)) in alternatives.into_iter().enumerate() {
        let mut annotation = Annotation::default();
        for written in &node.annotations {
            let argument = written.argument.value(&item.text);
            match written.kind {
                AnnotationKind::Precedence => annotation.precedence = Some(TerminalName::bare(argument)),
                AnnotationKind::Name => annotation.name = Some(argument.into()),
            }
        }
        for (position, term) in
            declarations.meaningful(node, &item.text, edit.grammar()).into_iter().enumerate()
        {
            // The operand of `label=x*` starts where its group does, and the label is the group's.
            let own = item.label_of(term).filter(|_| !node.is_operand);
            let name = own.map(|span| SmolStr::new(&item.text[span])).or_else(|| inherited.cloned());
            let symbol = edit.grammar().productions(choice)[production][position];
            if let (TermNode::Group(group), Some(helper)) = (term, symbol.nonterminal()) {
                let inner = group.alternatives.iter().map(|node| (item, node)).collect();
                lower_choice(helper, inner, name.as_ref(), declarations, edit);
            }
            if let Some(name) = name {
                annotation.add_label(position, name, own.is_none());
            }
        }
        if annotation != Annotation::default() {
            annotations.push((production, annotation));
        }
    }
    edit.annotate(choice, annotations);
}
