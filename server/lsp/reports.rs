//! Tells the user what an action did: one line at once, and the steps and a diff on request.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ropey::Rope;
use serde_json::json;
use similar::TextDiff;
use tower_lsp::lsp_types::request::ShowMessageRequest;
use tower_lsp::lsp_types::{Command, MessageActionItem, MessageType, ShowMessageRequestParams, Url};

use super::adapter::output;
use super::background::run_in_background;
use super::client::Client;
use super::context::Context;
use super::queue::lock;
use super::repairs::KEEP_RULES;
use crate::document::Document;
use crate::ide::{AssistKind, AssistResult, Outcome, hints, wording};
use crate::syntax::TextEdit;

pub const SHOW_NOTES: &str = "llgram.showNotes";

#[derive(Clone)]
pub struct Report {
    uri: Url,
    title: String,
    summary: String,
    steps: Vec<String>,
    goal: Goal,
    before: Rope,
    edits: Vec<TextEdit>,
}

/// Decides whether the report is a warning.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Reached,
    Missed,
    /// Reached if the result has no conflict. That is checked only when the report is shown.
    NoConflicts,
    /// The same for Make LL(1). If it falls short, the report offers the repair that keeps the rules.
    Ll1,
}

/// The reports of the actions that were offered last. The command of an action names its report by number,
/// so a list of actions carries no copies of the file.
#[derive(Default)]
pub struct Reports(Mutex<VecDeque<(u64, Report)>>);

impl Report {
    /// `None` if there is nothing to tell.
    pub fn of(context: &Context<'_>, title: &str, kind: AssistKind, result: AssistResult) -> Option<Self> {
        let Outcome { edits, notes: mut steps } = match result {
            Ok(outcome) => outcome,
            Err(reason) => return Some(Self::failure(context.uri, title, &reason)),
        };
        let summary = if kind.is_whole_grammar() || kind == AssistKind::Import || steps.len() == 1 {
            steps.pop()?
        } else {
            // The first step of a local rewrite is the main one, and the others tidy up after it.
            format!("{} (and {})", steps.first()?, wording::counted(steps.len() - 1, "more step"))
        };
        let (uri, title) = (context.uri.clone(), title.into());
        let goal = match kind {
            AssistKind::MakeLl1 | AssistKind::FixAll => Goal::Ll1,
            AssistKind::KeepRules => Goal::NoConflicts,
            _ => Goal::Reached,
        };
        Some(Self { uri, title, summary, steps, goal, before: context.document.rope().clone(), edits })
    }

    pub fn message(uri: &Url, title: &str, summary: String, steps: Vec<String>) -> Self {
        let (uri, title) = (uri.clone(), title.into());
        Self { uri, title, summary, steps, goal: Goal::Reached, before: Rope::new(), edits: Vec::new() }
    }

    pub fn failure(uri: &Url, title: &str, reason: &str) -> Self {
        Self {
            goal: Goal::Missed,
            ..Self::message(uri, title, format!("Nothing was changed: {reason}"), Vec::new())
        }
    }

    pub async fn show(self, client: &Arc<Client>) {
        let client = Arc::clone(client);
        _ = run_in_background(move |_| self.send(&client)).await;
    }

    fn send(self, client: &Client) {
        let before = String::from(&self.before);
        let after = TextEdit::apply_all(&self.edits, &before);
        let is_warning = match self.goal {
            Goal::NoConflicts | Goal::Ll1 => hints::first_rule_in_conflict(&Document::new(&after)).is_some(),
            goal => goal == Goal::Missed,
        };
        let diff = (!self.edits.is_empty()).then(|| unified_diff(&before, &after));
        let kind = if is_warning { MessageType::WARNING } else { MessageType::INFO };
        if client.capabilities().outcome {
            let change = diff.map(|diff| json!({ "before": before, "after": after, "diff": diff }));
            let severity = if is_warning { "warning" } else { "info" };
            let falls_short =
                self.goal == Goal::Ll1 && !hints::is_good_repair(&Document::new(&before), &after);
            let outcome = json!({
                "uri": self.uri, "title": self.title, "summary": self.summary,
                "severity": severity, "steps": self.steps, "change": change,
                "fallback": falls_short.then(|| KEEP_RULES.on(&self.uri)),
            });
            output::notify("llgram/outcome", outcome);
        } else if client.capabilities().message_buttons && !self.steps.is_empty() {
            let mut details = vec![("Steps", first_lines(&self.steps.join("\n")))];
            details.extend(diff.map(|diff| ("Diff", first_lines(&diff))));
            show_with_buttons(client, kind, self.summary, details);
        } else {
            output::show_message(kind, first_lines(&[vec![self.summary], self.steps].concat().join("\n")));
        }
    }
}

impl Reports {
    /// The command that shows `report`. A client runs it after the edit, and only if the user chose the action.
    pub fn command(&self, report: Report) -> Command {
        const MAX_KEPT: usize = 128;
        let mut kept = lock(&self.0);
        let number = kept.back().map_or(0, |(last, _)| last + 1);
        let arguments = vec![json!(report.summary), json!(number)];
        let command = Command::new(report.title.clone(), SHOW_NOTES.into(), Some(arguments));
        if kept.len() == MAX_KEPT {
            kept.pop_front();
        }
        kept.push_back((number, report));
        command
    }

    pub fn get(&self, number: u64) -> Option<Report> {
        lock(&self.0).iter().find(|(kept, _)| *kept == number).map(|(_, report)| report.clone())
    }
}

/// Each button shows its text in a second message.
fn show_with_buttons(
    client: &Client,
    kind: MessageType,
    message: String,
    details: Vec<(&'static str, String)>,
) {
    let button = |(title, _): &(&str, String)| MessageActionItem {
        title: (*title).into(),
        properties: Default::default(),
    };
    let actions = Some(details.iter().map(button).collect());
    let reply = client.connection.request::<ShowMessageRequest>(ShowMessageRequestParams {
        typ: kind,
        message,
        actions,
    });
    tokio::spawn(async move {
        if let Ok(Some(chosen)) = reply.await
            && let Some((_, text)) = details.into_iter().find(|(title, _)| *title == chosen.title)
        {
            output::show_message(MessageType::INFO, text);
        }
    });
}

fn unified_diff(before: &str, after: &str) -> String {
    // Past this time, the diff is still correct but no longer minimal.
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(before, after);
    diff.unified_diff().header("before", "after").to_string()
}

fn first_lines(text: &str) -> String {
    const MAX_LINES: usize = 30;
    let shown = text.lines().take(MAX_LINES).collect::<Vec<_>>().join("\n");
    match text.lines().count().saturating_sub(MAX_LINES) {
        0 => shown,
        more => format!("{shown}\n… and {}", wording::counted(more, "more line")),
    }
}
