//! The rewrites of the whole grammar that have a command and a lens.

use serde_json::json;
use tower_lsp::lsp_types::{Command, Url};

use crate::document::Document;
use crate::ide::{AssistKind, AssistResult, Progress, assists};

pub struct Repair {
    pub command: &'static str,
    pub title: &'static str,
    pub kind: AssistKind,
    pub run: fn(&Document, &mut Progress<'_>) -> AssistResult,
}

pub const MAKE_LL1: Repair = Repair {
    command: "llgram.makeLl1",
    title: "Make LL(1)",
    kind: AssistKind::MakeLl1,
    run: assists::make_ll1,
};

pub const KEEP_RULES: Repair = Repair {
    command: "llgram.keepRules",
    title: "Make Parsable, Keeping the Rules",
    kind: AssistKind::KeepRules,
    run: assists::keep_rules,
};

pub static REPAIRS: [Repair; 2] = [MAKE_LL1, KEEP_RULES];

impl Repair {
    pub fn on(&self, uri: &Url) -> Command {
        Command::new(self.title.into(), self.command.into(), Some(vec![json!(uri)]))
    }
}
