//! The JSON form: the facts, and the steps that have any.

use serde_json::Value;

use crate::explain::model::{Explanation, facts};
use crate::stats::harmless_json;

pub fn document(explanation: &Explanation) -> String {
    let steps = explanation.slides().filter_map(|(_, step)| {
        let mut facts = facts! { "text": step.caption };
        facts.extend(step.facts.clone()?);
        Some(facts)
    });
    let mut facts = explanation.facts.clone();
    facts.extend(facts! { "steps": steps.collect::<Vec<_>>() });
    harmless_json(&format!("{:#}\n", Value::Object(facts)))
}
