//! What the user can set, in the section `llgram`.

use serde_json::Value;

use crate::ide::hints::HintFilter;
use crate::syntax::format::DEFAULT_WIDTH;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub inlay_hints: bool,
    pub hint_filter: HintFilter,
    pub code_lenses: bool,
    pub lenses_of_uses: bool,
    pub diagnostics_limit: usize,
    pub format_width: usize,
}

pub const SECTION: &str = "llgram";

impl Settings {
    /// These settings with those in `given`, which is the section or contains it. A value of the wrong type is ignored.
    pub fn with(self, given: &Value) -> Self {
        let section = given.get(SECTION).unwrap_or(given);
        let at =
            |group: &str, name: &str| section.get(format!("{group}.{name}")).unwrap_or(&section[group][name]);
        let count = |value: &Value| value.as_u64().filter(|&count| count > 0)?.try_into().ok();
        Self {
            inlay_hints: at("inlayHints", "enable").as_bool().unwrap_or(self.inlay_hints),
            hint_filter: match at("inlayHints", "show").as_str() {
                Some("informative") => HintFilter::Informative,
                Some("all") => HintFilter::All,
                _ => self.hint_filter,
            },
            code_lenses: at("codeLens", "enable").as_bool().unwrap_or(self.code_lenses),
            lenses_of_uses: at("codeLens", "uses").as_bool().unwrap_or(self.lenses_of_uses),
            diagnostics_limit: count(at("diagnostics", "limit")).unwrap_or(self.diagnostics_limit),
            format_width: count(at("format", "width")).unwrap_or(self.format_width),
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            inlay_hints: true,
            hint_filter: HintFilter::Informative,
            code_lenses: true,
            lenses_of_uses: false,
            diagnostics_limit: 200,
            format_width: DEFAULT_WIDTH,
        }
    }
}
