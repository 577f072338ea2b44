//! The JSON form: the facts, and the steps that have any.

use serde_json::Value;

use crate::explain::model::{Explanation, facts};

pub fn document(explanation: &Explanation) -> String {
    let steps = explanation.slides().filter_map(|(_, step)| {
        let mut facts = facts! { "text": step.caption };
        facts.extend(step.facts.clone()?);
        Some(facts)
    });
    let mut facts = explanation.facts.clone();
    facts.extend(facts! { "steps": steps.collect::<Vec<_>>() });
    let json = format!("{:#}\n", Value::Object(facts));
    // JSON lets these through as they are, but a terminal would obey them.
    let escape = |it: char| format!("\\u{:04x}", u32::from(it));
    ('\x7f'..='\u{9f}')
        .fold(json, |json, it| if json.contains(it) { json.replace(it, &escape(it)) } else { json })
}
