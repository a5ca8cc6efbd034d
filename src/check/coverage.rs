//! Lets one cycle or capture stand in for another.
//!
//! A result may be unmeasured only because its signal was not probed, or its edge lies outside the record. Another cycle
//! that shows it then covers it. Any other result that is not a pass stays.

use std::collections::{HashMap, HashSet};

use super::{Finding, Status};
use crate::panel::{Direction, SignalId};

/// One signal of a rule, through a power-on or through a power-off.
pub(super) type RulePart = (SignalId, Direction);

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Coverage {
    /// No other cycle changes this result.
    Stays,
    /// This cycle cannot show the row.
    Missing,
    /// This cycle shows only some parts of a rule.
    Partly { shown: Vec<RulePart>, missing: Vec<RulePart> },
    /// Other cycles show what this one cannot.
    Covered,
}

pub(super) fn cover(findings: &mut [Finding]) {
    let measured = findings.iter().filter(|finding| finding.status != Status::Unmeasured);
    let mut measured: HashSet<String> = measured.map(|finding| finding.id.clone()).collect();
    let mut shown_parts: HashMap<String, HashSet<RulePart>> = HashMap::new();
    for finding in findings.iter() {
        if let Coverage::Partly { shown, .. } = &finding.coverage {
            shown_parts.entry(finding.id.clone()).or_default().extend(shown);
        }
    }
    for finding in findings.iter_mut().filter(|finding| finding.status == Status::Unmeasured) {
        match &mut finding.coverage {
            Coverage::Missing | Coverage::Partly { .. } if measured.contains(&finding.id) => {
                finding.coverage = Coverage::Covered;
            }
            Coverage::Partly { missing, .. } => {
                missing.retain(|part| !shown_parts[&finding.id].contains(part));
                if missing.is_empty() {
                    // No one cycle shows the whole rule, so the first that shows a part of it carries the pass.
                    let found = "It holds here, and other cycles show the rest of it.".to_owned();
                    (finding.status, finding.coverage) = (Status::Pass, Coverage::Stays);
                    finding.explain(|explanation| (explanation.found, explanation.advice) = (found, String::new()));
                    measured.insert(finding.id.clone());
                }
            }
            _ => {}
        }
    }
}
